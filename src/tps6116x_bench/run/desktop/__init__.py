# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Runs a CircuitPython or Blinka script on desktop Python, in virtual time."""
