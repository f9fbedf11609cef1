# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Runs on the firmware: the time to import the driver and light the panel, and the heap left."""

import gc
import sys
import time

import board

began = time.monotonic_ns()
from adafruit_tps6116x import TPS61163A  # noqa: E402

light = TPS61163A(board.GP15, brightness=0.25)
print(f"import and first light: {(time.monotonic_ns() - began) / 1e6:.0f} ms")

fits, too_large = 0, 264_000  # bytes; the second is all of the RAM
while too_large - fits > 500:
    size = (fits + too_large) // 2
    gc.collect()
    try:
        bytearray(size)
        fits = size
    except MemoryError:
        too_large = size
print(f"largest free block: {fits // 1000} KB")
print("on CircuitPython", sys.implementation.version[0])
