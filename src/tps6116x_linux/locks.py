# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The lock with which threads take turns at a light."""

import os
import threading
import weakref
from collections.abc import Sized
from contextlib import suppress
from typing import Any

_LOOK_FOR_SIGNALS = 0.02  # seconds between two looks, while a call waits for another thread
_lights: "weakref.WeakValueDictionary[int, Any]" = weakref.WeakValueDictionary()  # with a lock


class FairLock:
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


def lock_of(light: Any) -> FairLock:
    if "_lock" not in vars(light):
        vars(light).setdefault("_lock", FairLock())
        _lights[id(light)] = light
    lock: FairLock = light._lock
    return lock


def free_the_bus(light: Any) -> None:
    """Unlock the I2C bus of a light whose call will never end, as its thread is gone."""
    if lock_of(light).is_taken():
        with suppress(AttributeError, ValueError):  # it has no I2C bus, or the bus is free
            light._transport.i2c.unlock()


def _free_the_locks_in_a_child() -> None:
    """A fork copies the locks that other threads hold, and not those threads."""
    for light in list(_lights.values()):
        free_the_bus(light)
        light._lock = FairLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_free_the_locks_in_a_child)
