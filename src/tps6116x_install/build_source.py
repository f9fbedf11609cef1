# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Writes the split source, ``build/source/adafruit_tps6116x/``, for a user with no compiler.

It needs only the standard library.
"""

import shutil
import sys
from pathlib import Path

from tps6116x_install import ROOT, SOURCE
from tps6116x_install.split_source import split

TARGET = ROOT / "build" / "source" / "adafruit_tps6116x"


def build(target: Path | None = None) -> Path:
    """Write the package in place of any earlier one, and return its folder."""
    files, target = split(SOURCE.read_text("utf-8")), target or TARGET
    if target.exists():
        shutil.rmtree(target)
    target.mkdir(parents=True)
    for name, text in files.items():
        (target / name).write_bytes(text.encode())
    return target


def main() -> None:
    try:
        folder = build()
    except (OSError, SyntaxError) as error:
        sys.exit(f"build_source: {error}")
    print(f"Copy the folder {folder.relative_to(ROOT)} into CIRCUITPY/lib.")
    print("Then delete any adafruit_tps6116x.py or adafruit_tps6116x.mpy from the drive.")
