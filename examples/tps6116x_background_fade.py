# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Let PIO and DMA fade the backlight while Python does something else."""

import time

import board

from adafruit_tps6116x import TPS61163A

with TPS61163A(board.GP15) as light:
    for target in (1.0, 0.1):
        light.fade(target, 1.0, wait=False)
        while light.fading:
            print(f"Free for other work, at {light.brightness:.0%}")
            time.sleep(0.25)
