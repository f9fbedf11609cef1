# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The lock with which threads take turns at a light."""

import os
import threading
from collections.abc import Sized

_LOOK_FOR_SIGNALS = 0.02  # seconds between two looks, while a call waits for another thread
_attribute = "_turns"  # of a light, which holds its lock in this process


class Turns:
    """A lock that is handed to a thread that is waiting, however soon its holder asks again."""

    def __init__(self) -> None:
        self._next_in_line = threading.Lock()
        self._lock = threading.Lock()
        self.release, self.is_taken = self._lock.release, self._lock.locked

    def take(self, arrived: Sized) -> bool:
        """Wait for the lock. If a signal arrives first, leave the line and return False."""
        if not (self._next_in_line.acquire(False) or _wait_for(self._next_in_line, arrived)):
            return False
        try:
            return self._lock.acquire(False) or _wait_for(self._lock, arrived)
        finally:
            self._next_in_line.release()


def _wait_for(lock: threading.Lock, arrived: Sized) -> bool:
    while not lock.acquire(True, _LOOK_FOR_SIGNALS):
        if arrived:
            return False
    return True


def turns_at(light: object) -> Turns:
    """Each process has its own, because a fork can copy a lock that another thread holds."""
    turns: Turns = vars(light).get(_attribute) or vars(light).setdefault(_attribute, Turns())
    return turns


def _leave_the_parents_locks() -> None:
    global _attribute
    _attribute += "_in_a_child"


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_the_parents_locks)
