# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Step through a TPS61165's levels, or a TPS61160's or TPS61161's. Wire GP15 to CTRL."""

import time

import board

from adafruit_tps6116x import TPS61165

# 200 mV across the 10 ohm resistor on FB gives 20 mA at full scale.
with TPS61165(board.GP15, r_set=10) as light:
    # Codes 1 and 2 are refused: rising from them can damage the chip.
    for code in range(3, light.max_code + 1, 4):
        light.code = code
        print(f"Code {code} is {light.current:.1f} mA")
        time.sleep(0.25)
