# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The Linux bit-bang on the emulated Pi, beside two loops that judge nothing.

The Pi times each call, and a strict virtual chip reads the kernel's trace of the pin.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from emulated_pi import Result, boot
from tps6116x_bench import MS

UPDATES, STARTS = 200, 10
_ROWS = {  # for each speed in ns: what to call a row, whether it is root, and its sender
    1: (
        ("driver", False, "driver"),
        ("driver, as root", True, "driver"),
        ("driver, on a subclass of `DigitalInOut`", False, "wrapped"),
        ("plain Blinka loop", False, "plain"),
        ("bare loop", False, "bare"),
    ),
    2: (("driver", False, "driver"),),
    4: (("driver", False, "driver"), ("plain Blinka loop", False, "plain")),
}


def _figures(result: Result) -> str:
    if result.status:
        raise RuntimeError(result.output)
    paced, packed = json.loads(result.output)
    log = result.trace.play("TPS61163A", 18).log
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
    yield f"{UPDATES} updates 4 ms apart and {UPDATES} back to back, after {STARTS} starts:\n"
    yield (
        "| Instruction | Sender | Median, 4 ms apart | Back to back | Rise to code: first, median"
        " | Wrong | Lost | Restarts |\n|" + "---|" * 8
    )
    for nanoseconds, rows in _ROWS.items():
        steps = {
            name: f"{'' if root else 'as-pi'} python measure.py {sender} {UPDATES} {STARTS}"
            for name, root, sender in rows
        }
        for name, result in boot(steps, files, nanoseconds).items():
            yield f"| {nanoseconds} ns | {name} | {_figures(result)} |"
