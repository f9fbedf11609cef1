# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Dimmers, with the firmware's floats: TPS61163A on GP0, TPS61165 on GP1, TPS61158 on GP2 and 3."""

import time

import board
import digitalio

from adafruit_tps6116x import TPS61158, TPS61163A, TPS61165

light = TPS61163A(board.GP0, r_iset=63_400, brightness=0.5, ack=False)
small = TPS61165(board.GP1, r_set=10, brightness=1, ack=False)
print("reads", light.brightness == 0.5, light.code)

light.current = 20
print("over", light.code)
try:
    light.current = 20.2
except ValueError as error:
    print(error)
for level in (1.0002, 0.5, 1e-6, -6.6e-07):
    light.brightness = level
    print("ends", light.code)

for _ in range(49):
    small.brightness -= 0.02
print("dimmest", small.code, f"{small.brightness:.3f}")
small.brightness -= 0.02
print("off", small.code)

light.enabled = small.enabled = False  # so that the loops need no time on the wire
wrong = []
for dimmer, counts in ((light, range(1, 21)), (light, (25, 33, 50, 100, 255)), (small, (3, 7, 10))):
    dimmer.brightness = 0
    for count in counts:
        steps = 0
        while dimmer.brightness < 1:
            dimmer.brightness += 1 / count
            steps += 1
        while dimmer.brightness > 0:
            dimmer.brightness -= 1 / count
            steps += 1
        if steps != 2 * count:
            wrong.append(count)
for count in (19, 20, 25, 37, 200, 1000):  # whose last steps are under the dimmest
    small.brightness, steps = 1, 0
    while small.brightness > 0 and steps <= count:
        small.brightness -= 1 / count
        steps += 1
    if steps != count:
        wrong.append(-count)
for step in (0.2, 0.1, 0.05, 0.01):
    light.brightness = 1
    for _ in range(round(1 / step) + 2):
        light.brightness = max(light.brightness - step, 0.0001)
        if not light.code:
            wrong.append(step)
for step, floor in ((0.01, 0.02), (0.005, 0.05), (0.01, 0.001)):
    small.brightness = 0.2
    for _ in range(50):
        small.brightness = max(small.brightness - step, floor)
        if not small.code:
            wrong.append(floor)
small.brightness = 0
for _ in range(100):
    small.brightness += 0.01
while small.brightness > 0:
    small.brightness -= 0.03
while small.brightness < 1:
    small.fade(small.brightness + 0.1, 0)
light.brightness = 0
print("wrong", wrong)

codes = []
for amount in (-0.25, 0.25, 0.25, 0.0001, 1, -0.25, -1, -1):
    light.step(amount)
    codes.append(light.code)
print("steps", codes)

with TPS61158(board.GP2, r_set=10, brightness=0.5, ack=True) as other:
    other.code = 13
with TPS61158(digitalio.DigitalInOut(board.GP3), r_set=10, brightness=0.19) as other:
    for seconds in other.fade_steps(0.22, 0.03):
        time.sleep(seconds)
    print("faded", other.brightness == 0.22, other.restarts)
