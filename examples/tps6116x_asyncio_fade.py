# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Fade while other tasks run, on any board and any transport. Wire GP15 to EN."""

import asyncio

import board

from adafruit_tps6116x import TPS61163A

light = TPS61163A(board.GP15, brightness=0.05)


async def fade(brightness: float, duration: float) -> None:
    for seconds in light.fade_steps(brightness, duration):
        await asyncio.sleep(seconds)


async def main() -> None:
    task = asyncio.create_task(fade(0.5, 1))
    while not task.done():
        print(f"Free for other work, at {light.brightness:.0%}")
        await asyncio.sleep(0.3)
    print(f"Arrived at {light.brightness:.0%}")


asyncio.run(main())
