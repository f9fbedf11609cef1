# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Runs a script on official CircuitPython firmware in an emulated Raspberry Pi Pico."""
