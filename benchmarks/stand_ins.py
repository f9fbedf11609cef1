# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What the bit-bang benchmark drives, and the loads that it runs under."""

import ctypes
import os
import random
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

WRITE = 3_000  # ns
PAUSE_CHANCE = 0.004  # for each write, so about one frame in five is hit
_libc = ctypes.CDLL(None)  # a call through this lets go of the GIL, as a GPIO library's write may


def _spin(until: float) -> None:
    while time.perf_counter_ns() < until:
        pass


class Pin:
    """A write takes 3 us."""

    def __init__(self, pauses: bool, frees_gil: bool) -> None:
        self.edges: list[tuple[int, bool]] = []
        self._level = False
        self._random = random.Random(1) if pauses else None
        self._frees_gil = frees_gil

    def switch_to_output(self, value: bool) -> None:
        self.value = value

    @property
    def value(self) -> bool:
        return self._level

    @value.setter
    def value(self, level: bool) -> None:
        self._pause()
        began = time.perf_counter_ns()
        if level != self._level:
            self._level = level
            self.edges.append((began, level))
        if self._frees_gil:
            _libc.getppid()
        _spin(began + WRITE)
        self._pause()

    def _pause(self) -> None:
        if self._random and self._random.random() < PAUSE_CHANCE / 2:
            _spin(time.perf_counter_ns() + 50_000 * 100 ** self._random.random())  # to 5 ms


class PlainLoop:
    """Phases of 10 and 50 us, spun on the clock and never checked."""

    def __init__(self, pin: Pin) -> None:
        self._pin = pin
        self.restart()

    def _hold(self, level: bool, micros: int) -> None:
        self._pin.value = level
        _spin(time.perf_counter_ns() + 1000 * micros)

    def restart(self) -> None:
        for level, micros in ((False, 4000), (True, 120), (False, 290), (True, 10)):
            self._hold(level, micros)

    def send(self, code: int) -> None:
        for index in range(24):
            one = (0x8F0000 | code) >> index & 1
            self._hold(False, 10 if one else 50)
            self._hold(True, 50 if one else 10)
        self._hold(False, 10)
        self._hold(True, 10)


@contextmanager
def loaded() -> Iterator[None]:
    command = [sys.executable, "-c", "while True: pass"]
    others = [subprocess.Popen(command) for _ in range(os.cpu_count() or 2)]
    try:
        yield
    finally:
        for other in others:
            other.kill()
            other.wait()


@contextmanager
def busy_thread() -> Iterator[None]:
    running = True

    def work() -> None:
        while running:
            pass

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    try:
        yield
    finally:
        running = False
        thread.join()
