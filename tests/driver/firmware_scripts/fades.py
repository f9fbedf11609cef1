# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Fades and takeovers. GP0 has ack=False, GP1 acknowledges, and GP2 is a TPS61165."""

import gc
import time

import board

from adafruit_tps6116x import TPS61163A, TPS61165

lights = (
    TPS61163A(board.GP0, ack=False),
    TPS61163A(board.GP1),
    TPS61165(board.GP2, r_set=10),
)


def mark(*words):
    print(*words)
    time.sleep(0.02)


for pin, light in enumerate(lights):
    mark("begin", pin, "background")
    light.fade(1.0, 0.3, wait=False)
    time.sleep(0.25)
    was_fading = light.fading
    time.sleep(0.06)
    mark("end", was_fading, light.fading)

    gc.collect()  # or a collection could fall between two steps, and be blamed on the driver
    mark("begin", pin, "foreground")
    light.fade(0.2, 0.1)
    mark("end")

    # Codes follow each other closely in the first two, and minutes apart in the others.
    for how, duration in (("assign", 0.05), ("fade", 0.05), ("disable", 3600), ("deinit", 3600)):
        light.brightness = 0.2
        light.enabled = True
        light.fade(0.6, duration, wait=False)
        time.sleep(0.02)
        print("begin", pin, how)
        if how == "assign":
            light.code = 4
        elif how == "fade":
            light.fade(0.1, 0.01, wait=False)
        elif how == "disable":
            light.enabled = False
        else:
            light.deinit()
        mark("end")
