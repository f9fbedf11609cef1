# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""On a Raspberry Pi's UART. Wire TX, which is GPIO 14, to EN, and GPIO 23 to the chip's PWM pin."""

import os
import time

# This stops `import board` from asking whether to install a NeoPixel package.
os.environ["BLINKA_SKIP_DEPENDENCY_CHECK"] = "1"

import board
import serial

from adafruit_tps6116x import TPS61163A

# TX idles high, so only the PWM pin keeps the panel dark while no program holds the port.
with (
    serial.Serial("/dev/ttyAMA0") as port,
    TPS61163A(port, pwm_enable=board.D23, brightness=0.25) as light,
):
    print("Using", light.interface)
    for brightness in (0.5, 1.0, 0.1):
        time.sleep(0.5)
        light.brightness = brightness  # when this returns, the frame is out
    light.fade(0.0, 0.25)
