# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116x decode``."""

import json
import sys
from argparse import Namespace
from functools import partial

from tps6116x_bench.decode.edges.analog import window
from tps6116x_bench.decode.edges.channel import Channel
from tps6116x_bench.decode.formats import open_capture
from tps6116x_bench.decode.judging.verdict import decode
from tps6116x_bench.shared.report.export import for_json
from tps6116x_bench.shared.report.output import check_outputs, progress_bar, save_plot
from tps6116x_bench.shared.report.text import render, reservation

_TAKEN_FOR_VOLTS = (
    "The file states no unit. Its numbers look like logic voltages, so they are treated as volts."
)


def main(args: Namespace) -> int:
    check_outputs(args.capture, args.plot)
    with open_capture(args.capture) as source:
        source.sample_rate, source.scale = args.sample_rate or source.sample_rate, args.scale
        channel = Channel(source, args.channel)
        with progress_bar() as bar:
            task = bar.add_task("decoding", total=1)
            chip = decode(
                source,
                channel,
                args.chip,
                args.ohms,
                traced=bool(args.plot),
                progress=lambda done: bar.update(task, completed=done),
            )
        name, log = channel.name, chip.log
        title = f"{args.capture.name}, channel {name[:60]}, as a {chip.spec.name} would take it"
        save_plot(
            {title: chip}, args.plot, partial(window, channel.slicer) if channel.slicer else None
        )
    unit = _TAKEN_FOR_VOLTS if channel.is_unitless else ""
    print(
        json.dumps(for_json(chip, name))
        if args.json
        else render(chip, title, unit, reservation(log)).rstrip()
    )
    if (log.excused or log.missing) and not log.violations:
        print(f"tps6116x: {args.capture}: {reservation(log)}", file=sys.stderr)
        return 2
    return 1 if log.violations else 0
