# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What either runner is asked to do."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from tps6116x_bench.run.hardware.circuit import Circuit
from tps6116x_bench.run.hardware.rp2040 import Press
from tps6116x_bench.run.lights import LightListener


@dataclass(frozen=True)
class Job:
    script: Path
    seconds: float  # of the script's time, after which it is stopped
    output: Callable[[str], None]  # takes what the script prints
    circuits: Sequence[Circuit] = ()  # that are wired from the start
    listener: LightListener | None = None  # which may wire more
    presses: Sequence[Press] = ()
    arguments: Sequence[str] = ()  # for `sys.argv`
    start_time: float | None = None  # the time of day at which it begins, in seconds from midnight
    # Takes the script's time in seconds, or None while the firmware boots.
    progress: Callable[[float | None], None] = lambda _: None
