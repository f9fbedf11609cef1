# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116x decode``: explains a capture from a scope or a logic analyser.

``formats`` reads the file, and ``channel`` turns it into edges. ``reading`` decides whether they
are EasyScale, and ``verdict`` plays them to a virtual chip.
"""
