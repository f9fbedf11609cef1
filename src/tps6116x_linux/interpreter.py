# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Keeps Python itself from pausing a frame."""

import gc
import os
import sys
import threading
import time

_lock = threading.RLock()  # one frame at a time, as each changes and restores global settings
_ROUNDING = 5e-7  # setting the switch interval rounds it down to a microsecond
_SOON = 200e-6  # seconds: longer than a phase, and well short of a low that costs a restart
_HAND_OVER = 150_000  # ns

# A fork waits for the end of a frame, or the child would keep that frame's settings and its lock.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


class Undisturbed:
    """Turns garbage collection off, and makes other threads wait ``switch_interval`` for the GIL.

    This context manager is a class, as a generator would add 1% to the time of an update.
    """

    def __init__(self, switch_interval: float) -> None:
        self._switch_interval = switch_interval

    def __enter__(self) -> None:
        # At exit, a thread that has been stopped for good may hold the lock.
        self._has_the_lock = _lock.acquire(not sys.is_finalizing())
        self._interval_before, self._was_collecting = sys.getswitchinterval(), gc.isenabled()
        sys.setswitchinterval(self._switch_interval)
        gc.disable()

    def __exit__(self, *_: object) -> None:
        sys.setswitchinterval(self._interval_before + _ROUNDING)
        if self._was_collecting:
            gc.enable()
        if self._has_the_lock:
            _lock.release()


def demand_the_gil_soon() -> None:
    """Shorten the switch interval, in an ``Undisturbed`` block whose writes release the GIL.

    A thread reads the switch interval as it begins to wait. So one that has just lost the GIL is
    first given time to begin its long wait, in which it stays unless a write does wake it.
    """
    if threading.active_count() > 1:
        settled = time.perf_counter_ns() + _HAND_OVER
        while time.perf_counter_ns() < settled:
            pass
    sys.setswitchinterval(_SOON)
