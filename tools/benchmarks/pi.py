# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The GPIO and UART senders on the emulated Pi, beside two loops that judge nothing.

The Pi times each call, and a strict virtual chip reads the kernel's trace of the pin.
"""

import json
from collections.abc import Iterator
from itertools import groupby
from math import inf
from pathlib import Path
from statistics import median
from typing import NamedTuple

from tools.benchmarks.targets import at_most
from tools.emulated_pi import Result, boot
from tps6116x_bench import MS

STARTS = 10


class Row(NamedTuple):
    name: str
    sender: str  # as measure.py knows it
    is_root: bool = False
    busy_processes: int = 0
    updates: int = 200  # 4 ms apart, and as many again back to back


_ROWS = {  # for each speed, in ns an instruction
    1: (
        Row("GPIO", "driver"),
        Row("GPIO, as root", "driver", is_root=True),
        Row("GPIO, on a subclass of `DigitalInOut`", "wrapped"),
        Row("plain Blinka loop", "plain"),
        Row("bare loop", "bare"),
        Row("UART", "uart"),
        Row("UART, under load", "uart", busy_processes=2, updates=500),
        Row("UART with the acknowledge", "ack"),
        Row("UART with the acknowledge, under load", "ack", busy_processes=2, updates=500),
    ),
    2: (Row("GPIO", "driver"),),
    4: (Row("GPIO", "driver"), Row("plain Blinka loop", "plain"), Row("UART", "uart")),
}


# In ms, for the driver at each speed: the median update, and from EN's rise to the first code.
_TARGETS = {
    (1, "driver"): (1.0, 2.0),
    (1, "uart"): (0.44, 1.0),
    (1, "ack"): (inf, 1.0),
    (4, "driver"): (4.0, inf),
}


def _figures(result: Result, row: Row, nanoseconds: int) -> Iterator[str]:
    if result.status:
        raise RuntimeError(result.output)
    paced, packed = json.loads(result.output)
    guard = {"uart": {"pwm_gpio": 23}, "ack": {"gate_gpio": 23}}.get(row.sender)
    trace = result.trace
    log = (trace.play_uart("TPS61163A", **guard) if guard else trace.play("TPS61163A", 18)).log
    starts = [time for time in log.times("start") if time < paced[0][0]]
    waits = [
        frame.time - start
        for start, until in zip(starts, [*starts[1:], paced[0][0]], strict=True)
        for frame in [frame for frame in log.frames if start < frame.time < until][:1]
    ]
    wrong = lost = 0
    repeats = len([it for it in log.frames if it.time > paced[0][0]]) - len(paced + packed)
    for began, ended, code in paced + packed:
        latched = {frame.code for frame in log.frames if began <= frame.time <= ended}
        wrong += bool(latched - {code})
        lost += not latched
    medians = [median(ended - began for began, ended, _ in run) for run in (paced, packed)]
    first = f"{waits[0] / MS:.2f}, {median(waits) / MS:.2f} ms" if waits else "never"
    restarts = len(log.times("start")) - len(starts)
    cells = (*(f"{time / MS:.2f} ms" for time in medians), first, wrong, lost, restarts)
    yield f"| {nanoseconds} ns | {row.name} | {' | '.join(map(str, cells))} |"
    where = f"({row.name}, at {nanoseconds} ns)"
    if row.sender in ("driver", "uart", "ack"):
        update, start = _TARGETS.get((nanoseconds, row.sender), (inf, inf))
        yield from at_most(f"an update {where}", max(medians) / MS, update, " ms")
        yield from at_most(f"the first code {where}", max(waits, default=inf) / MS, start, " ms")
        yield from at_most(f"wrong codes, losses and restarts {where}", wrong + lost + restarts, 0)
        yield from at_most(f"frames that were sent again {where}", repeats if guard else 0, 0)


def run() -> Iterator[str]:
    files = {"measure.py": (Path(__file__).with_name("on_pi") / "measure.py").read_text("utf-8")}
    yield (
        "| Instruction | Sender | Median, 4 ms apart | Back to back | Rise to code: first, median"
        " | Wrong | Lost | Restarts |\n|" + "---|" * 8
    )
    for nanoseconds, rows in _ROWS.items():
        for has_echo, group in groupby(rows, lambda row: row.sender == "ack"):
            commands = {
                row: f"{'' if row.is_root else 'as-pi'} python measure.py"
                f" {row.sender} {row.updates} {STARTS} {row.busy_processes}"
                for row in group
            }
            steps = {row.name: command for row, command in commands.items()}
            results = boot(steps, files, nanoseconds, limit=1200, has_echo=has_echo)
            for row in commands:
                yield from _figures(results[row.name], row, nanoseconds)
