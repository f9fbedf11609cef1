# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Stands in for libgpiod under Blinka, with a virtual chip on the lines of a Pi 4.

The environment says where to log what the chip latches (FAKE_PI_LOG), and names a file whose
existence makes the chip deaf (FAKE_PI_DEAF). Time in a frame is virtual, so no load can break one.
Each call takes as long as on the emulated Pi. A request has no descriptor, unless FAKE_PI_FD gives
one, so the driver writes through Blinka.
"""

import enum
import os
import time
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

from tps6116x_bench.shared.chips import make_chip

EN, SENSE = 18, 23
Value = enum.Enum("Value", "INACTIVE ACTIVE")
Direction = enum.Enum("Direction", "INPUT OUTPUT")
line = SimpleNamespace(Value=Value, Direction=Direction, Bias=mock.Mock())
LineSettings = SimpleNamespace
__version__ = "2.2.2"

_chip = make_chip("TPS61163A")
_state = SimpleNamespace(now=0, level=False, seen=time.monotonic_ns())
_sleep, _glob = time.sleep, Path.glob


def _spend(nanos):
    _state.now += int(nanos)
    return _state.now


def _sleep_both(seconds):
    _sleep(seconds)
    _spend(seconds * 1e9)


def _monotonic_ns(real=time.monotonic_ns):
    """The driver reads this between frames, so it is where the chip's time catches up."""
    now = real()
    _spend(now - _state.seen)
    _state.seen = now
    return now


def _say(text):
    with open(os.environ["FAKE_PI_LOG"], "a", encoding="utf-8") as file:
        print(text, file=file)


def _report():
    log = _chip.log
    for _ in log.times("start"):
        _say("start")
    for code in log.codes:
        _say(f"code {code}")
    for violation in log.violations:
        _say(f"violation {violation.rule}")
    log.forget()


class _Request:
    def __init__(self, config, consumer):
        (self._line,) = config
        assert self._line in (EN, SENSE)
        if "FAKE_PI_FD" in os.environ:
            self.fd, self.num_lines = int(os.environ["FAKE_PI_FD"]), 1

    def reconfigure_lines(self, config):
        if config[self._line].direction is Direction.OUTPUT:
            self.set_value(self._line, config[self._line].output_value)

    def set_value(self, number, value):
        assert number == EN
        level = value is Value.ACTIVE
        _spend(15_000)
        if level != _state.level:
            _state.level = level
            _chip.en(_state.now, level)
            _report()

    def get_value(self, number):
        _spend(20_000)
        deaf = os.path.exists(os.environ.get("FAKE_PI_DEAF", ""))
        acking = _chip.ack and _state.now < _chip.ack[1] and not deaf
        return Value.ACTIVE if _state.level and not acking else Value.INACTIVE

    def release(self):
        _say(f"released {'high' if _state.level else 'low'}")


def Chip(path):
    info = SimpleNamespace(label="pinctrl-bcm2711", num_lines=58)
    return SimpleNamespace(get_info=lambda: info, request_lines=_Request, close=lambda: None)


time.perf_counter_ns = lambda: _spend(600)
time.sleep, time.monotonic_ns = _sleep_both, _monotonic_ns
Path.glob = lambda self, pattern: (
    [Path("/dev/gpiochip0")] if self == Path("/dev") else _glob(self, pattern)
)
