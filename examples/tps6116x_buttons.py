# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A dimmer. Wire GP15 to EN, and a button to ground from each of GP2 (up) and GP3 (down)."""

import time

import board
import keypad

from adafruit_tps6116x import TPS61163A

STEPS = (0.1, -0.1)  # for each button: a tenth of the range, as the eye sees it

keys = keypad.Keys((board.GP2, board.GP3), value_when_pressed=False)
light = TPS61163A(board.GP15, brightness=0.25)

while True:
    event = keys.events.get()
    if event and event.pressed:
        light.step(STEPS[event.key_number])  # it stops at the dimmest and at full
        print(f"{light.brightness:.0%}")
    time.sleep(0.01)
