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
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

DIRECT_WRITE, BLINKA_WRITE = 3_500, 15_000  # ns, as on the emulated Pi
PAUSE_CHANCE = 0.004  # for each write, so about one frame in five is hit
_libc = ctypes.CDLL(None)  # a call through this lets go of the GIL, as Blinka's write does


def _spin(until: float) -> None:
    while time.perf_counter_ns() < until:
        pass


class Pin:
    """A direct write keeps the GIL. Blinka's takes longer, and gives it away."""

    def __init__(self, pauses: bool, direct: bool) -> None:
        self.edges: list[tuple[int, bool]] = []
        self._level = False
        self._random = random.Random(1) if pauses else None
        self._direct = direct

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
        if not self._direct:
            _libc.getppid()
        _spin(began + (DIRECT_WRITE if self._direct else BLINKA_WRITE))
        self._pause()

    def direct_writes(self) -> tuple[Callable[[], None], ...] | None:
        """As the sender's function of that name."""
        writes = (partial(setattr, self, "value", level) for level in (False, True))
        return tuple(writes) if self._direct else None

    def _pause(self) -> None:
        if self._random and self._random.random() < PAUSE_CHANCE / 2:
            _spin(time.perf_counter_ns() + 50_000 * 100 ** self._random.random())  # to 5 ms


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
