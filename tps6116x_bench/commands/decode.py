# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116x decode``."""

import sys
from argparse import Namespace
from functools import partial

from tps6116x_bench.capture.analog import window
from tps6116x_bench.capture.channel import Channel
from tps6116x_bench.capture.decode import decode
from tps6116x_bench.capture.formats import open_capture
from tps6116x_bench.capture.source import Floats
from tps6116x_bench.commands.output import check_outputs, progress_bar, save_plot
from tps6116x_bench.report.export import to_json
from tps6116x_bench.report.text import render, reservation


def main(args: Namespace) -> int:
    check_outputs(args.capture, args.plot)
    with open_capture(args.capture) as source, progress_bar() as bar:
        source.sample_rate = args.sample_rate or source.sample_rate
        channel, task = Channel(source, args.channel), bar.add_task("decoding", total=1)
        chip = decode(
            source,
            channel,
            args.chip,
            args.ohms,
            traced=bool(args.plot),
            progress=lambda done: bar.update(task, completed=done),
        )
    log = chip.log
    title = f"{args.capture.name}, channel {channel.name[:60]}, as a {chip.spec.name} would take it"
    report = to_json(chip, channel.name) if args.json else render(chip, title, "", reservation(log))
    print(report.rstrip())
    save_plot(chip, title, args.plot, partial(_volts, args, channel) if channel.slicer else None)
    if (log.excused or log.missing) and not log.violations:
        print(f"tps6116x: {args.capture}: {reservation(log)}", file=sys.stderr)
        return 2
    return 1 if log.violations else 0


def _volts(args: Namespace, channel: Channel, begin: float, end: float) -> tuple[Floats, Floats]:
    """Read the capture again, now that the stretch to draw is known."""
    with open_capture(args.capture) as source:
        source.sample_rate = args.sample_rate or source.sample_rate
        return window(source, channel.index, begin, end)
