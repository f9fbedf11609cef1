# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Reads an analyser's or a scope's file as a stream of edges, and feeds them to a virtual chip."""
