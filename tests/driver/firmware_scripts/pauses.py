# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A pin on GP0 that pauses in a frame: for 200 us while high, and then for 2.6 ms while low."""

import board
import digitalio
import microcontroller

from adafruit_tps6116x import TPS61163A


class PausingPin:
    def __init__(self):
        self.pin = digitalio.DigitalInOut(board.GP0)
        self.switch_to_output = self.pin.switch_to_output
        self.writes = self.pause = 0

    def write(self, level):
        self.pin.value = level
        self.writes -= 1
        if self.writes == 0:
            microcontroller.delay_us(self.pause)

    value = property(None, write)


pin = PausingPin()
light = TPS61163A(pin)
for writes, pause in ((4, 200), (5, 2600)):
    pin.writes, pin.pause = writes, pause
    light.code = 260
