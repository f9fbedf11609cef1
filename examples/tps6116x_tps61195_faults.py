# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Watch a TPS61195 for faults. Wire GP4 to SDA, GP5 to SCL, and the board's 3.3 V to EN."""

import time

import board
import busio

from adafruit_tps6116x import TPS61195

i2c = busio.I2C(board.GP5, board.GP4)
light = TPS61195(i2c, brightness=0.5)
print("Found a TPS61195, revision", light.revision)

failed = 0
while True:
    status = light.status
    if status.thermal_shutdown:
        print("Too hot: the light comes back when the chip cools")
    if status.over_current:
        print("Over-current: look for a short on the output")
    if not (status.backlight_on or status.fault):
        print("The chip has reset, as after a dip in its supply: lighting it again")
        light.enabled = True
    if status.failed_strings > failed:
        light.clear_faults()  # it may only have been a loose connector
        print("Failed strings after a retry:", light.status.failed_strings)
    failed = light.status.failed_strings
    time.sleep(0.5)
