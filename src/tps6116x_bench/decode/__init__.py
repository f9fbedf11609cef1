# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116x decode``: explains a capture from a scope or a logic analyser.

``formats`` reads the file, and ``edges`` finds a channel's edges. ``reading`` decides whether they
are EasyScale, and ``judging`` plays them to a virtual chip.
"""
