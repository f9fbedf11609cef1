# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""On the Pi: a start and two updates, each after long enough for a kernel to suspend the port."""

import time

import serial

from adafruit_tps6116x import TPS61165

with TPS61165(serial.Serial("/dev/ttyAMA0"), r_set=10) as light:
    for code in (5, 20, 11):
        time.sleep(1)
        light.code = code
    print(light.restarts)
