# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A handheld that sleeps when it is left alone, and wakes at the level that it had.

Wire GP15 to EN, and a button to ground from each of GP2 (wake) and GP3 (next level).
A Pico 2 has no `alarm`, so this needs a Pico, or another board that has it.
"""

import time

import alarm.pin
import board
import keypad
import microcontroller

from adafruit_tps6116x import TPS61163A

LEVELS = (0.2, 0.5, 1.0, 0.05)
# A Pico does not sleep, or hear its wake button, until 5 s after each boot. So stay lit that long.
IDLE_SECONDS = 5

nvm = microcontroller.nvm
if nvm is None:
    raise RuntimeError("This board has no memory that keeps the level")
choice = nvm[0] if nvm[0] < len(LEVELS) else 0  # erased memory reads 255
keys = keypad.Keys((board.GP2, board.GP3), value_when_pressed=False)

with TPS61163A(board.GP15, brightness=LEVELS[choice]) as light:
    print(f"Awake at {light.brightness:.0%}")
    last_press = time.monotonic()
    while time.monotonic() - last_press < IDLE_SECONDS:
        event = keys.events.get()
        if event and event.pressed:
            if event.key_number == 1:
                choice = (choice + 1) % len(LEVELS)
            light.brightness = LEVELS[choice]
            last_press = time.monotonic()
        time.sleep(0.05)

keys.deinit()  # which frees GP2 for the alarm
if nvm[0] != choice:  # each write wears the flash
    nvm[0] = choice
print("Going to sleep")
alarm.exit_and_deep_sleep_until_alarms(alarm.pin.PinAlarm(board.GP2, value=False, pull=True))
