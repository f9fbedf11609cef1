# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""With no `ack` argument: a chip that browns out, a pull-down, two slow lines, and no chip."""

import time

import board

from adafruit_tps6116x import TPS61163A

lights = [TPS61163A(getattr(board, f"GP{number}"), brightness=0.2) for number in range(4)]
try:
    TPS61163A(board.GP4, brightness=0.2)
except RuntimeError as error:
    print(str(error).split(":")[0])
time.sleep(3)
for light in lights:
    light.duty_cycle = 19_661
print([light.restarts for light in lights], light.duty_cycle)
try:
    light.value = False
except AttributeError as error:
    print(error)
time.sleep(0.01)
