# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Stands in for Blinka's PWM with no overlay: software PWM, logged beside the chip."""

from gpiod import _say


class PWMOut:
    def __init__(self, pin, *, frequency):
        if frequency > 10_000:
            raise ValueError("frequency must be between 1 and 10000")
        self.frequency, self.duty_cycle = frequency, 0

    def __setattr__(self, name, value):
        super().__setattr__(name, value)
        if name == "duty_cycle":
            _say(f"duty {value}")

    def deinit(self):
        _say("stopped low")
