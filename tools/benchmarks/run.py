# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x run` on the desktop, for the busiest script that people write."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from tools.benchmarks.targets import at_most

_POTENTIOMETER = """\
import analogio
import board

from adafruit_tps6116x import TPS61163A

knob = analogio.AnalogIn(board.A0)
light = TPS61163A(board.GP15)
while True:
    light.brightness = knob.value / 65535
"""


def run() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "code.py")
        script.write_text(_POTENTIOMETER)
        command = [sys.executable, "-m", "tps6116x_bench", "run", str(script)]
        began = time.perf_counter()
        report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        took = time.perf_counter() - began
    yield f"10 virtual seconds of a loop with no sleep: {took:.1f} s ({report.splitlines()[-1]})"
    yield from at_most("the time of the run", took, 20, " s")
