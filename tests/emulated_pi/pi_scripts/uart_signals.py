# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""On the Pi: starts and shutdowns beside a quick timer, whose handler reads the light."""

import os
import signal

import serial

from adafruit_tps6116x import TPS61165

light = TPS61165(serial.Serial("/dev/ttyAMA0"), r_set=10)
seen = set()
signal.signal(signal.SIGALRM, lambda *_: seen.add(light.code))
signal.setitimer(signal.ITIMER_REAL, 0.0007, 0.0007)
for code in range(3, 32):
    light.code = code
    light.code = 0
signal.setitimer(signal.ITIMER_REAL, 0)
light.deinit()
print(len(seen), flush=True)
os._exit(0)
