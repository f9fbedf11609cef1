# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Writes straight to the descriptor of a line that Blinka has claimed and configured.

Blinka's own write is nine Python calls round one ioctl, and gives the GIL away. The same ioctl
through ``ctypes.PyDLL`` takes a quarter of the time, and keeps it.
"""

import ctypes
import sys
from collections.abc import Callable
from functools import lru_cache, partial

from tps6116x_linux.hardware_types import DigitalPin

_Writes = tuple[Callable[[], int], Callable[[], int]]
_SET_VALUES = 0xC010B40F  # GPIO_V2_LINE_SET_VALUES_IOCTL, in linux/gpio.h


def direct_writes(pin: DigitalPin) -> _Writes | None:
    """The calls that write low and high, each of which gives 0 if it worked.

    There are none for anything but Blinka's own ``DigitalInOut`` on libgpiod 2. Ask again for each
    frame: once the pin is released, its descriptor's number can be another's.
    """
    try:
        if type(pin) is not sys.modules["digitalio"].DigitalInOut:
            return None
        request = pin._pin._line_request  # type: ignore[attr-defined]
        return _writes_to(request.fd) if request.num_lines == 1 else None
    except Exception:  # these are Blinka's insides, which may be laid out in any other way
        return None


@lru_cache
def _writes_to(descriptor: int) -> _Writes:
    call = partial(
        ctypes.PyDLL(None).ioctl,
        ctypes.c_int.from_param(descriptor),
        ctypes.c_ulong.from_param(_SET_VALUES),
    )
    values = ctypes.c_uint64 * 2  # a gpio_v2_line_values: the states, and a mask of lines
    return partial(call, ctypes.byref(values(0, 1))), partial(call, ctypes.byref(values(1, 1)))
