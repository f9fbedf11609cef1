# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Compiles the driver to ``build/mpy/adafruit_tps6116x.mpy``."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "src"))

from tps6116x_install.build_mpy import main

if __name__ == "__main__":
    main()
