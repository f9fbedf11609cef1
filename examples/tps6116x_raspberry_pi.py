# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""On a Raspberry Pi with Blinka. Wire GPIO 18 to EN, and tie the chip's PWM pin to VIN."""

import os
import time

# This stops `import board` from asking whether to install a NeoPixel package.
os.environ["BLINKA_SKIP_DEPENDENCY_CHECK"] = "1"

import board

from adafruit_tps6116x import TPS61163A

with TPS61163A(board.D18, brightness=0.25) as light:
    print("Using", light.interface)
    for level in (0.5, 1.0, 0.1):
        time.sleep(0.5)
        light.brightness = level  # when this returns, the chip has it
    light.fade(0.0, 0.25)
