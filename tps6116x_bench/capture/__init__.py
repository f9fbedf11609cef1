# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Turns samples into a verdict. Only ``formats`` knows how a file holds them."""
