# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The CPU's clock changes under PIO on GP0, and under a bit-banged light on GP1."""

import board
import digitalio
import microcontroller

from adafruit_tps6116x import TPS61163A

lights = [TPS61163A(pin, brightness=0.25) for pin in (board.GP0, digitalio.DigitalInOut(board.GP1))]
for megahertz in (200, 64):
    microcontroller.cpu.frequency = megahertz * 1_000_000
    for light in lights:
        light.code = megahertz
        light.enabled = False
        light.enabled = True
print([light.restarts for light in lights])
