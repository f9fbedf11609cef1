# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The measurements behind docs/figures.md. ``python -m tools.benchmarks [NAME...]`` runs them."""
