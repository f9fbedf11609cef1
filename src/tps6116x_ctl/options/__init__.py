# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The options of ``serve`` and ``install``: their spellings, and their checked values."""
