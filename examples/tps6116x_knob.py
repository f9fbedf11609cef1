# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A knob. Wire GP15 to EN, and a potentiometer across 3.3 V and ground with its wiper on A0."""

import time

import analogio
import board

from adafruit_tps6116x import TPS61163A

knob = analogio.AnalogIn(board.A0)
light = TPS61163A(board.GP15)

while True:
    # The eye sees 22% of the current as half as bright, so this power makes the travel look even.
    light.brightness = (knob.value / 65535) ** 2.2
    time.sleep(0.02)
