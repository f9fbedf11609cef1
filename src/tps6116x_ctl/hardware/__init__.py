# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Opens the pins, buses and ports of a real or a virtual Pi, and makes the light."""
