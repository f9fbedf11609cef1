# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The Linux bit-bang on this machine's real clock, beside a plain loop of delays.

The pin records when each write happened. A virtual chip that takes an illegal bit for what it is
nearer to, which is the least forgiving kind, reads the record after each update.
"""

import ctypes
import os
import random
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial

from adafruit_tps6116x import TPS61163A
from tps6116x_bench.chips import Options, make_chip

UPDATES = int(os.environ.get("UPDATES", "10000"))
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
def _loaded() -> Iterator[None]:
    command = [sys.executable, "-c", "while True: pass"]
    others = [subprocess.Popen(command) for _ in range(os.cpu_count() or 2)]
    try:
        yield
    finally:
        for other in others:
            other.kill()
            other.wait()


@contextmanager
def _busy_thread() -> Iterator[None]:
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


def _trial(pin: Pin, send: Callable[[int], None], restart: Callable[[], None], count: int) -> str:
    chip = make_chip("TPS61163A", Options(lenient=True))

    def catch_up() -> None:
        for moment, level in pin.edges:
            chip.en(moment, level)
        pin.edges.clear()

    catch_up()
    starts = len(chip.log.times("start"))
    codes, times = random.Random(2), []
    wrong = lost = refused = 0
    for _ in range(count):
        code, seen = (chip.code + codes.randrange(1, 511)) % 511, len(chip.log.frames)
        began, accepted = time.perf_counter(), True
        try:
            send(code)
        except RuntimeError:
            accepted = False
        times.append(time.perf_counter() - began)
        catch_up()
        latched = {frame.code for frame in chip.log.frames[seen:]}
        refused += not accepted
        wrong += bool(latched - {code})
        lost += accepted and chip.code != code and not latched - {code}
        if accepted and chip.code != code:
            restart()  # or one stall would lose every later update
    restarts = len(chip.log.times("start")) - starts
    return f"{statistics.median(times) * 1000:.2f} ms | {wrong} | {lost} | {refused} | {restarts}"


def run() -> Iterator[str]:
    yield "| Host | Sender | Updates | Median | Wrong | Lost | Refused | Restarts |"
    yield "|---|---|---|---|---|---|---|---|"
    conditions: list[tuple[str, Callable[[], AbstractContextManager[None]], bool, bool, int]] = [
        ("idle", nullcontext, False, True, UPDATES),
        ("both cores loaded", _loaded, False, True, UPDATES),
        ("injected pauses", nullcontext, True, True, UPDATES),
        ("busy thread, writes keep the GIL", _busy_thread, False, False, UPDATES),
        ("busy thread, writes free the GIL", _busy_thread, False, True, UPDATES),
    ]
    for name, load, pauses, frees_gil, count in conditions:
        pin = Pin(pauses, frees_gil)
        with TPS61163A(pin, brightness=1.0) as light, load():
            result = _trial(pin, partial(setattr, light, "code"), lambda: None, count)
        yield f"| {name} | driver | {count} | {result} |"
        pin = Pin(pauses, frees_gil)
        plain = PlainLoop(pin)
        with load():
            result = _trial(pin, plain.send, plain.restart, count)
        yield f"| {name} | plain loop | {count} | {result} |"
