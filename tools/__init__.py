# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The scripts that start the installer, check the packages, and keep the manual current."""
