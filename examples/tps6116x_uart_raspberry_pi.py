# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""On a Raspberry Pi's UART. TX and GPIO 23 drive EN through an AND gate, and RX reads EN."""

import os
import time

# This stops `import board` from asking whether to install a NeoPixel package.
os.environ["BLINKA_SKIP_DEPENDENCY_CHECK"] = "1"

import board
import serial

from adafruit_tps6116x import TPS61163A

# TX idles high, so only the gate keeps the panel dark while no program holds the port.
with (
    serial.Serial("/dev/ttyAMA0") as port,
    TPS61163A(port, gate=board.D23, ack=True, brightness=0.25) as light,
):
    print("Using", light.interface)
    for brightness in (0.5, 1.0, 0.1):
        time.sleep(0.5)
        light.brightness = brightness  # when this returns, the chip has confirmed it
    light.fade(0.0, 0.25)
