# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Decides whether edges are EasyScale, for which chip, and where its frames lie."""
