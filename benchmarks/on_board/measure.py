# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Runs on the firmware. The clock moves in steps of 30.5 us, so short calls are averaged."""

import gc
import os
import time

import board
import digitalio

CALLS = 100


def heap() -> int:
    gc.collect()
    return gc.mem_alloc()


def assignments(light: "TPS61163A", count: int) -> str:
    began = time.monotonic_ns()
    for code in range(count):
        light.code = code
    micros = (time.monotonic_ns() - began) / 1000 / count
    before = heap()
    for code in range(5):
        light.code = code
    allocated = gc.mem_alloc() - before
    return f"{micros:.0f} us, allocating {allocated // 5} bytes"


def levels(light: "TPS61163A") -> str:
    values = [index / (CALLS - 1) for index in range(CALLS)]  # from 0.0 to 1.0
    began = time.monotonic_ns()
    for value in values:
        light.brightness = value
    return f"{(time.monotonic_ns() - began) / 1000 / CALLS:.0f} us"


print("CircuitPython", os.uname().release)
empty = heap()
from adafruit_tps6116x import TPS61163A, TPS61165  # noqa: E402

light = TPS61163A(board.GP15)
print(f"heap after import and construction: {(heap() - empty) / 1024:.2f} KiB")
print("light.code = n on PIO:", assignments(light, CALLS))
print("light.brightness = x on PIO:", levels(light))
for duration in (2, 60, 3600):
    light.code = 0
    began = time.monotonic_ns()
    light.fade(1.0, duration, wait=False)
    millis = (time.monotonic_ns() - began) / 1e6
    size = 4 * len(light._transport.buffer)
    began = time.monotonic_ns()
    light.code = 0
    takeover = (time.monotonic_ns() - began) / 1e6
    print(f"full fade of {duration} s: {millis:.0f} ms, {size} bytes; takeover {takeover:.1f} ms")
print("light.brightness = x on a TPS61165:", levels(TPS61165(board.GP13, r_set=10)))
print("light.code = n bit-banged:", assignments(TPS61163A(digitalio.DigitalInOut(board.GP14)), 10))
