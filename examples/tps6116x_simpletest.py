# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Set a few levels, then fade out. Wire GP15 to EN, and tie the chip's PWM pin to VIN."""

import time

import board

from adafruit_tps6116x import TPS61163A

# r_iset is the resistor on the chip's ISET pin, in ohms. Only milliamps need it.
with TPS61163A(board.GP15, r_iset=63_400, brightness=0.25) as light:
    time.sleep(0.5)

    light.brightness = 0.5  # a share of full scale...
    print(f"Half brightness is code {light.code}, {light.current:.1f} mA")
    time.sleep(0.5)

    light.current = 15  # ...or milliamps in each string
    print(f"15 mA is a brightness of {light.brightness:.2f}")
    time.sleep(0.5)

    light.fade(0.0, 1.0)
