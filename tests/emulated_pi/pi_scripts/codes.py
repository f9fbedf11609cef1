# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""On the Pi: codes.py CHIP KIND-OF-PIN CODE... Each code follows a start, and then all in a row."""

import os
import sys
import threading
import time

import board
import digitalio

import adafruit_tps6116x

chip, kind, *codes = sys.argv[1:]
writes = []


class Subclass(digitalio.DigitalInOut):
    @digitalio.DigitalInOut.value.setter
    def value(self, level):
        writes.append(level)
        digitalio.DigitalInOut.value.fset(self, level)


def spin():
    while True:
        pass


pin = {"subclass": Subclass, "object": digitalio.DigitalInOut}.get(kind, lambda pin: pin)(board.D18)
options = {} if chip.startswith("TPS61163") else {"r_set": 10}
light = getattr(adafruit_tps6116x, chip)(pin, **options)
for code in map(int, codes):
    light.enabled = False
    light.code = code
    light.enabled = True
if kind == "thread":
    threading.Thread(target=spin, daemon=True).start()
if kind == "object":
    write = pin._pin.value
    pin._pin.value = lambda level: writes.append(write(level))
writes.clear()
for code in map(int, codes):
    time.sleep(0.004)
    light.code = code
print(len(writes), "writes through .value", flush=True)
os._exit(0)
