# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The lock with which threads take turns at a light."""

import os
import threading
from collections.abc import Sized

_LOOK_FOR_SIGNALS = 0.02  # seconds between two looks, while a call waits for another thread


class Turns:
    """A lock that is handed to a thread that is waiting, however soon its holder asks again."""

    def __init__(self) -> None:
        self._next_in_line = threading.Lock()
        self._lock = threading.Lock()
        self.release, self.is_taken = self._lock.release, self._lock.locked

    def take(self, arrived: Sized) -> bool:
        """Wait for the lock. If a signal arrives first, leave the line and return False."""
        if not _acquire(self._next_in_line, arrived):
            return False
        try:
            return _acquire(self._lock, arrived)
        finally:
            self._next_in_line.release()


def _acquire(lock: threading.Lock, arrived: Sized) -> bool:
    while not lock.acquire(True, _LOOK_FOR_SIGNALS):
        if arrived:
            return False
    return True


def turns_at(light: object) -> Turns:
    """Each process has its own, because a fork can copy a lock that another thread holds."""
    attributes, name = vars(light), f"_turns_in_{os.getpid()}"
    turns: Turns = attributes.get(name) or attributes.setdefault(name, Turns())
    return turns
