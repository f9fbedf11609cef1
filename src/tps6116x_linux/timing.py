# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Edges that are timed by the computer's clock. Times are in nanoseconds."""

import time
from collections.abc import Callable
from itertools import pairwise

from tps6116x_linux.protocol import Limits

Write = Callable[[], int | None]  # moves the line, and returns something true if it failed

US = 1_000
SECOND = 1_000_000_000
_DETECTION_MARGIN = 1.15
_COARSEST_CLOCK = 2 * US  # the shortest phase
_CLOCK_READINGS = 200


class WriteRefused(Exception):
    """The kernel did not take a write."""


def check_clock() -> None:
    """Refuse a clock that cannot time a phase, such as one that counts the kernel's ticks."""
    readings = [time.perf_counter_ns() for _ in range(_CLOCK_READINGS)]
    changes = [later - earlier for earlier, later in pairwise(readings)]
    step = min(filter(None, changes), default=SECOND)
    if step < 0 or (0 in changes and step > _COARSEST_CLOCK):
        raise RuntimeError(
            "This computer's clock is too coarse to time EasyScale, or runs backwards: use pwm="
        )


def spin_until(moment: int) -> int:
    """Wait without sleeping, and return the time at which the wait ended."""
    while (now := time.perf_counter_ns()) < moment:
        pass
    return now


def timed_write(write: Write, due: int, deadline: int = 0) -> tuple[int, int]:
    """Write when it is due, unless that is past a deadline. Return the times before and after."""
    before = spin_until(due)
    if (not deadline or before <= deadline) and write():
        raise WriteRefused
    return before, time.perf_counter_ns()


def send_detection(low: Write, high: Write, limits: Limits, rise_delay: int = 0) -> bool:
    """Start the chip, and send the detection pulse. Return whether it ended within t_es_win.

    The line may rise at any time up to ``rise_delay`` after ``high`` returns.
    """
    margin = _DETECTION_MARGIN * US
    rising, rose = timed_write(high, 0)
    rise_by = rising + int(0.98 * limits.t_es_win_us * US) - rise_delay  # with 2% to spare
    fell = timed_write(low, rose + rise_delay + int(margin * limits.t_es_delay_us))[1]
    return timed_write(high, fell + int(margin * limits.t_es_det_us), rise_by)[1] <= rise_by
