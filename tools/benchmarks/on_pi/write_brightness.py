# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Runs on the emulated Pi. It prints the time and the value of each write, as JSON."""

import json
import os
import time

writes = []
for count in range(100):
    time.sleep(0.05)
    value = 10 + count * 370 % 990
    descriptor = os.open("/sys/class/backlight/panel/brightness", os.O_WRONLY)
    writes.append((time.monotonic_ns(), value))
    os.write(descriptor, b"%d" % value)
    os.close(descriptor)
time.sleep(0.05)
print(json.dumps(writes))
