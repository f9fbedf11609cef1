# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Tries `busio` and `pwmio` on every pair of a Pico's pins, and prints a row for each first pin.

An outcome is printed in full when it first occurs, and by its number in the rows.
"""

import board
import busio
import digitalio
import pwmio

PINS = [getattr(board, f"GP{number}") for number in range(29)] + [board.A3]
outcomes = []


def attempt(make, *pins, **options):
    try:
        make(*pins, **options).deinit()
        outcome = "made"
    except (ValueError, TypeError, RuntimeError) as error:
        outcome = f"{type(error).__name__}: {error}"
    if outcome not in outcomes:
        print(len(outcomes), outcome)
        outcomes.append(outcome)
    return outcomes.index(outcome)


for number, first in enumerate(PINS):
    print("I2C", number, [attempt(busio.I2C, first, sda) for sda in PINS])
    with pwmio.PWMOut(first, frequency=440):
        for frequency in (440, 20_000):
            print("PWM", number, [attempt(pwmio.PWMOut, it, frequency=frequency) for it in PINS])

for hold in (
    lambda: busio.I2C(board.GP9, board.GP0),
    lambda: busio.I2C(board.GP27, board.GP26),
    lambda: digitalio.DigitalInOut(board.GP12),
    board.STEMMA_I2C,
):
    with hold():
        for scl in PINS[1::2]:
            print("a second I2C", [attempt(busio.I2C, scl, sda) for sda in PINS[::2]])

for frequency in (400_000, 1_000_000, 1_000_001):
    print(attempt(busio.I2C, board.GP3, board.GP2, frequency=frequency))
for frequency in (0, 1e4, 62_500_000, 62_500_001):
    print(attempt(pwmio.PWMOut, board.GP3, frequency=frequency))
print(attempt(busio.I2C, 5, 4), attempt(busio.I2C, board.GP5, None), attempt(pwmio.PWMOut, 5))
