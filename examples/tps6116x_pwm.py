# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Dim by PWM. Wire GP15 to EN, and GP14 to the chip's PWM pin, which is not on VIN."""

import time

import board
import pwmio

from adafruit_tps6116x import TPS61163A

# pwmio's default of 500 Hz is too slow for this chip.
pwm = pwmio.PWMOut(board.GP14, frequency=40_000)

with TPS61163A(board.GP15, pwm=pwm, brightness=0.25) as light:
    time.sleep(0.5)
    light.fade(1.0, 0.5)
    light.brightness = 0.001
    print(f"The dimmest level is {light.brightness:.0%}")
    time.sleep(0.5)

pwm.deinit()
