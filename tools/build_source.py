# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Writes the split source, ``build/source/adafruit_tps6116x/``, for a user with no compiler."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "src"))

from tps6116x_install.build_source import main

if __name__ == "__main__":
    main()
