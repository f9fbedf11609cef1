# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Finds who has each pin and PWM channel, and where that clashes with a light."""
