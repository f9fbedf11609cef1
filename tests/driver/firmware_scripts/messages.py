# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A hobbyist's mistakes, and what each one says. A TPS61163A is on GP0."""

import board
import digitalio

from adafruit_tps6116x import TPS61163A, TPS61165, TPS61195


def attempt(call, *arguments, **options):
    try:
        call(*arguments, **options)
    except (TypeError, ValueError, RuntimeError) as error:
        print(f"{type(error).__name__}: {error}")


attempt(TPS61165, board.GP2)
attempt(TPS61165, board.GP2, r_set=0.1)
for ohms in (63.4, 100, 10_000, "63k"):
    attempt(TPS61163A, board.GP2, r_iset=ohms)
attempt(TPS61195)
with digitalio.DigitalInOut(board.GP2) as plain:
    attempt(TPS61163A, plain, ack=True)
    attempt(TPS61163A, plain, sense=board.GP3)
attempt(TPS61163A, board.GP2, ack=True, sense=board.GP3)
attempt(TPS61163A, board.GP2, brightness=1.5)

others = [TPS61165(getattr(board, f"GP{number}"), r_set=10) for number in range(4, 12)]
attempt(TPS61163A, board.GP0)
light = TPS61163A(digitalio.DigitalInOut(board.GP0), brightness=1)
for level in (light.brightness + 0.1, -0.05, 50, 12.5, 128, 255, 256):
    attempt(setattr, light, "brightness", level)
attempt(light.fade, 100, 1)
