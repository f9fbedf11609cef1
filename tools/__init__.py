# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Scripts that build the driver, check the packages, and keep the manual current."""
