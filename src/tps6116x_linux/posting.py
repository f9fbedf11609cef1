# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Tells a controller whose writes are posted: the call returns, and the edge comes later."""

from glob import glob
from operator import attrgetter

from tps6116x_linux.hardware_types import DigitalPin

_RP1 = "pinctrl-rp1"  # a Pi 5's, behind a PCIe link that takes up to 2 us to wake


def is_posted(pin: DigitalPin) -> bool:
    """Whether a write to this pin can return before the edge is out, as on a Pi 5.

    The label of the pin's own controller decides. If the label cannot be read, it is enough that
    the computer has a Pi 5's controller.
    """
    try:
        return bool(attrgetter("_pin._chip")(pin).get_info().label == _RP1)
    except Exception:  # another back end, or a wrapper
        return bool(glob(f"/sys/bus/platform/drivers/{_RP1}/*/of_node"))
