# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Keeps Python itself from pausing a frame."""

import gc
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.RLock()  # one frame at a time, as each changes and restores global settings
_ROUNDING = 5e-7  # setting the switch interval rounds it down to a microsecond
_SOON = 200e-6  # seconds: longer than a phase, and well short of a low that costs a restart
_HAND_OVER = 150_000  # ns


@contextmanager
def undisturbed(switch_interval: float) -> Iterator[None]:
    """Turn garbage collection off, and make other threads wait ``switch_interval`` for the GIL."""
    with _lock:
        interval, collecting = sys.getswitchinterval(), gc.isenabled()
        try:
            sys.setswitchinterval(switch_interval)
            gc.disable()
            yield
        finally:
            sys.setswitchinterval(interval + _ROUNDING)
            if collecting:
                gc.enable()


def demand_the_gil_soon() -> None:
    """Shorten the switch interval, in an ``undisturbed`` block whose writes release the GIL.

    A thread reads the switch interval as it begins to wait. So one that has just lost the GIL is
    first given time to begin its long wait, in which it stays unless a write does wake it.
    """
    if threading.active_count() > 1:
        settled = time.perf_counter_ns() + _HAND_OVER
        while time.perf_counter_ns() < settled:
            pass
    sys.setswitchinterval(_SOON)
