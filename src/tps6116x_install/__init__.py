# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The installer, which puts the driver on a board's drive. The scripts in ``tools/`` start it.

It must run from a clone with nothing installed, so it imports only the standard library at first.
"""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]  # of the clone
SOURCE = ROOT / "adafruit_tps6116x.py"
