# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Keeps other processes from preempting a frame."""

import os
import threading
import time
from functools import cache

_PRIORITY = 1  # the lowest that is real-time: over every ordinary task, and under the kernel's own
_FRESH = 500_000  # ns: a time slice lasts a few times this long
_NAP = 0.0001  # seconds


class TimeSlice:
    """A thread that has just had to wait has a whole time slice, and is preempted last."""

    def __init__(self) -> None:
        self.mark()

    def mark(self) -> None:
        """Note the end of a frame."""
        self._wall, self._worked = time.perf_counter_ns(), time.thread_time_ns()

    def renew(self) -> None:
        """Let others go first, unless the thread has rested since the mark and done little else."""
        worked = time.thread_time_ns() - self._worked
        rested = time.perf_counter_ns() - self._wall - worked
        if 0 <= worked < _FRESH < rested:  # another thread's clock can make it negative
            return
        if threading.active_count() == 1 and hasattr(os, "sched_yield"):
            os.sched_yield()  # which takes no time on an idle core
        else:
            time.sleep(_NAP)  # which hands over the GIL too


def _ordinary_policy() -> int | None:
    """The calling thread's policy, unless it is real-time already or there are no policies."""
    try:
        policy = os.sched_getscheduler(0)
    except (AttributeError, OSError):
        return None
    ordinary = (os.SCHED_OTHER, os.SCHED_BATCH, os.SCHED_IDLE)
    return policy if policy & ~os.SCHED_RESET_ON_FORK in ordinary else None


@cache
def _parameters(priority: int) -> "os.sched_param":
    return os.sched_param(priority)


def _switch(policy: int, priority: int) -> bool:
    try:
        os.sched_setscheduler(0, policy, _parameters(priority))
    except OSError:
        return False
    return True


class RealTime:
    """Gives the calling thread real-time priority for a block, and says whether that worked.

    The thread's nice value is kept. Like ``Undisturbed``, this is a class for speed.
    """

    _policy_before: int | None = None

    def __enter__(self) -> bool:
        policy = _ordinary_policy()
        if policy is None:
            return False
        flag = policy & os.SCHED_RESET_ON_FORK  # which an ordinary user may not clear
        if _switch(os.SCHED_FIFO | flag, _PRIORITY):
            self._policy_before = policy
        return self._policy_before is not None

    def __exit__(self, *_: object) -> None:
        if self._policy_before is not None:
            _switch(self._policy_before, 0)
