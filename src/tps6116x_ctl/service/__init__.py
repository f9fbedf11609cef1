# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The running service: its event loop, its socket, its sysfs device and its state file."""
