# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The GPIO and UART senders on the emulated Pi, beside two loops that judge nothing.

The Pi times each call, and a strict virtual chip reads the kernel's trace of the pin.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from emulated_pi import Result, boot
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
    ),
    2: (Row("GPIO", "driver"),),
    4: (Row("GPIO", "driver"), Row("plain Blinka loop", "plain"), Row("UART", "uart")),
}


def _figures(result: Result, sender: str) -> str:
    if result.status:
        raise RuntimeError(result.output)
    paced, packed = json.loads(result.output)
    trace, is_uart = result.trace, sender == "uart"
    log = (trace.play_uart("TPS61163A", 23) if is_uart else trace.play("TPS61163A", 18)).log
    starts = [time for time in log.times("start") if time < paced[0][0]]
    waits = [
        frame.time - start
        for start, until in zip(starts, [*starts[1:], paced[0][0]], strict=True)
        for frame in [frame for frame in log.frames if start < frame.time < until][:1]
    ]
    wrong = lost = 0
    for began, ended, code in paced + packed:
        latched = {frame.code for frame in log.frames if began <= frame.time <= ended}
        wrong += bool(latched - {code})
        lost += not latched
    medians = [median(ended - began for began, ended, _ in run) for run in (paced, packed)]
    first = f"{waits[0] / MS:.2f}, {median(waits) / MS:.2f} ms" if waits else "never"
    restarts = len(log.times("start")) - len(starts)
    cells = (*(f"{time / MS:.2f} ms" for time in medians), first, wrong, lost, restarts)
    return " | ".join(map(str, cells))


def run() -> Iterator[str]:
    files = {"measure.py": (Path(__file__).with_name("on_pi") / "measure.py").read_text("utf-8")}
    yield (
        "| Instruction | Sender | Median, 4 ms apart | Back to back | Rise to code: first, median"
        " | Wrong | Lost | Restarts |\n|" + "---|" * 8
    )
    for nanoseconds, rows in _ROWS.items():
        steps = {
            row.name: f"{'' if row.is_root else 'as-pi'} python measure.py"
            f" {row.sender} {row.updates} {STARTS} {row.busy_processes}"
            for row in rows
        }
        results = boot(steps, files, nanoseconds, limit=1200)
        for row in rows:
            yield f"| {nanoseconds} ns | {row.name} | {_figures(results[row.name], row.sender)} |"
