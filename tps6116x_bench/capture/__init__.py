# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Reads a logic analyser's file as a stream of edges, and feeds them to a virtual chip."""
