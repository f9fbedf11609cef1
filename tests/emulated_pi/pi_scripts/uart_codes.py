# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""On the Pi: uart_codes.py CHIP BIT-RATE CODE... Each follows a start, and then all in a row.

A thread and a process spin meanwhile.
"""

import os
import subprocess
import sys
import threading

import serial

import adafruit_tps6116x

chip, bit_rate, *codes = sys.argv[1:]


def spin():
    while True:
        pass


options = {} if chip.startswith("TPS61163") else {"r_set": 10}
port = serial.Serial("/dev/ttyAMA0", 1200, parity="E", rtscts=True)  # which the driver must change
light = getattr(adafruit_tps6116x, chip)(port, bit_rate=int(bit_rate), enabled=False, **options)
for code in map(int, codes[:2]):
    light.enabled = False
    light.code = code
    light.enabled = True
load = subprocess.Popen(["sh", "-c", "while :; do :; done"])
threading.Thread(target=spin, daemon=True).start()
for code in map(int, codes):
    light.code = code
load.kill()
print(light.interface, light.restarts, flush=True)
os._exit(0)
