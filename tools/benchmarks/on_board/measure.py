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
print("light.code = n, confirmed:", assignments(light, CALLS))
print("light.brightness = x, confirmed:", levels(light))
first, one_string = light, TPS61165(board.GP12, r_set=10)
for light, duration in [(it, n) for it in (first, one_string) for n in (0.3, 2, 60, 3600)]:
    light.brightness = light.min_brightness
    gc.collect()
    began = time.monotonic_ns()
    light.fade(1.0, duration, wait=False)
    millis = (time.monotonic_ns() - began) / 1e6
    size = 4 * len(light._transport.buffer)
    began = time.monotonic_ns()
    light.code = 3
    takeover = (time.monotonic_ns() - began) / 1e6
    print(
        f"{type(light).__name__}, full fade of {duration} s: {millis:.1f} ms, {size} bytes;",
        f"takeover {takeover:.1f} ms",
    )
light = TPS61163A(board.GP13, ack=False)
print("light.code = n with ack=False:", assignments(light, CALLS))
print("light.brightness = x with ack=False:", levels(light))
print("light.code = n bit-banged:", assignments(TPS61163A(digitalio.DigitalInOut(board.GP14)), 10))
