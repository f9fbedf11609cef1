# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Have the chip confirm every level, and find out when it is not there."""

import time

import board

from adafruit_tps6116x import TPS61163A

try:
    # Without ack=True, a line with a pull-down or a capacitor on it would go unconfirmed.
    with TPS61163A(board.GP15, brightness=0.1, ack=True) as light:
        for code in (1, 170, 341, 511):
            light.code = code
            print("The chip confirmed code", code)
            time.sleep(0.5)
except RuntimeError as error:
    print("No backlight:", error)
