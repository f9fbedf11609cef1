# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""One module for each command. Its ``main`` takes the parsed arguments and returns the status."""
