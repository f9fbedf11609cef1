# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Runs on the emulated Pi: measure.py SENDER UPDATES STARTS BUSY-PROCESSES. It prints JSON."""

import json
import os
import random
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

import board
import digitalio
import serial

from adafruit_tps6116x import TPS61163A
from tps6116x_linux.descriptor import direct_writes

PACE = 0.004  # seconds between two updates, as in a fade
clock = time.perf_counter_ns


class Wrapped(digitalio.DigitalInOut):
    """The driver writes to a subclass through its ``value``."""


class Loop:
    """Phases that are spun on the clock and never checked."""

    def __init__(self, low: Callable, high: Callable, short_us: int, long_us: int) -> None:
        self.low, self.high, self.short, self.long = low, high, 1000 * short_us, 1000 * long_us

    def start(self, code: int) -> None:
        self.low()
        time.sleep(0.11)
        for write, seconds in ((self.high, 115e-6), (self.low, 300e-6), (self.high, 0)):
            write()
            due = clock() + seconds * 1e9
            while clock() < due:
                pass
        self.send(code)

    def send(self, code: int) -> None:
        low, high, short, long = self.low, self.high, self.short, self.long
        for index in range(25):
            one = (0x18F0000 | code) >> index & 1
            low()
            due = clock() + (short if one else long)
            while clock() < due:
                pass
            high()
            due = clock() + (long if one and index < 24 else short)
            while clock() < due:
                pass


class Driver:
    def __init__(self, pin: object, **options: object) -> None:
        self.light = TPS61163A(pin, brightness=1.0, **options)
        self.send = partial(setattr, self.light, "code")

    def start(self, code: int) -> None:
        self.light.enabled = False
        self.light.code = code
        self.light.enabled = True


def make(name: str) -> Driver | Loop:
    if name == "uart":
        return Driver(serial.Serial("/dev/ttyAMA0"), pwm_enable=board.D23)
    if name == "ack":
        return Driver(serial.Serial("/dev/ttyAMA0"), ack=True, gate=board.D23)
    if name in ("driver", "wrapped"):
        return Driver(Wrapped(board.D18) if name == "wrapped" else board.D18)
    pin = digitalio.DigitalInOut(board.D18)
    pin.switch_to_output()
    kept.append(pin)
    if name == "bare":
        return Loop(*direct_writes(pin), 2, 14)
    return Loop(partial(setattr, pin, "value", False), partial(setattr, pin, "value", True), 10, 50)


def update(pace: float) -> tuple[int, int, int]:
    """When it began and ended, and a code that is not the one before."""
    if pace:
        time.sleep(pace)
    codes.append((codes[-1] + dice.randrange(1, 511)) % 511)
    code, began = codes[-1], clock()
    sender.send(code)
    return began, clock(), code


kept, codes, dice = [], [511], random.Random(2)
sender, updates, starts = make(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
for _ in range(starts):
    sender.start(511)
busy = [subprocess.Popen(["sh", "-c", "while :; do :; done"]) for _ in range(int(sys.argv[4]))]
print(json.dumps([[update(pace) for _ in range(updates)] for pace in (PACE, 0)]), flush=True)
for process in busy:
    process.kill()
os._exit(0)
