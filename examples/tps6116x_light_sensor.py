# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Follow the room's light. Put a photocell from 3.3 V to A0, and 10k from A0 to ground."""

import time

import analogio
import board

from adafruit_tps6116x import TPS61163A

DIMMEST = 0.02  # still readable in the dark

sensor = analogio.AnalogIn(board.A0)
light = TPS61163A(board.GP15, brightness=DIMMEST)

while True:
    wanted = max(DIMMEST, sensor.value / 65535)
    if abs(wanted - light.brightness) > 0.02:  # ignore the sensor's noise
        light.fade(wanted, 0.2)
    time.sleep(0.05)
