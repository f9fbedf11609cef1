# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A virtual chip's log as text, JSON, VCD or a plot."""
