# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The modules that a script finds on the virtual computer.

Each file's ``modules(computer)`` gives the members of one or more of them, by name.
"""
