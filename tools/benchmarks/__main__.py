# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Runs the benchmarks that are named, or all of them, and lists each target that was missed."""

import subprocess
import sys
from importlib import import_module

from tools.benchmarks.targets import Miss

NAMES = ("pio", "pi", "backlight", "run", "decode", "ctl", "bitbang")

if len(sys.argv) == 1:
    for name in NAMES:  # each in a fresh process, so that none inherits another's memory
        subprocess.run([sys.executable, "-m", "tools.benchmarks", name], check=True)
for name in sys.argv[1:]:
    if name not in NAMES:
        sys.exit(f"choose from {', '.join(NAMES)}")
    print(f"\n## {name}\n", flush=True)
    misses: list[str] = []
    for line in import_module(f"tools.benchmarks.{name}").run():
        if isinstance(line, Miss):
            misses.append(line)
        else:
            print(line, flush=True)
    print("", *misses or ["No target was missed."], sep="\n")
