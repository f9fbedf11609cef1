# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116x decode``."""

from argparse import Namespace

from tps6116x_bench.capture.decode import decode
from tps6116x_bench.capture.reader import Channel, open_capture
from tps6116x_bench.commands.output import check_outputs, progress_bar, save_plot
from tps6116x_bench.report.export import to_json
from tps6116x_bench.report.text import render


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
    title = f"{args.capture.name}, channel {channel.name[:60]}, as a {chip.spec.name} would take it"
    print(to_json(chip, channel.name) if args.json else render(chip, title).rstrip())
    save_plot(chip, title, args.plot)
    return 1 if chip.log.violations else 0
