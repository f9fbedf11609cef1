# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116x run``."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tps6116x_bench import BenchError
from tps6116x_bench.commands.bench_setup import Setup, set_up
from tps6116x_bench.commands.output import check_outputs, progress_bar, save, save_plot
from tps6116x_bench.commands.run_notes import blame_the_status_led, notes
from tps6116x_bench.desktop.lacking import SERVICE, Lacking, LackingThread
from tps6116x_bench.desktop.runner import run_on_desktop
from tps6116x_bench.firmware.runner import run_on_firmware
from tps6116x_bench.report.export import write_vcd
from tps6116x_bench.report.text import render
from tps6116x_bench.script import Outcome

_REPORT_EVERY = 4.0  # real seconds, where there is no terminal for a bar


def main(args: Namespace) -> int:
    check_outputs(args.script, args.plot, args.vcd)
    setup = set_up(args)
    outcome = _run(args, setup)
    chip = setup.circuit.chip
    if outcome.error:
        print(outcome.error, end="", file=sys.stderr)
    if args.firmware:
        blame_the_status_led(setup)
    chip.log.notes.update(notes(args, setup, outcome))
    where = "on firmware" if args.firmware else "on the desktop"
    wiring = f"{next(iter(chip.log.traces))} on {setup.pin_name}"
    title = f"{args.script.name} {where}: virtual {chip.spec.name}, {wiring}"
    taken = f"Taken from the script: {', '.join(setup.taken)}" if setup.taken else ""
    verdict = "" if chip.log.times("start") else "the chip never started"
    print(f"\n{render(chip, title, taken, verdict)}", end="")
    if args.vcd:
        save(args.vcd, lambda path: write_vcd(chip, path))
    save_plot(chip, title, args.plot)
    return 1 if outcome.failed or chip.log.violations else 0


def _run(args: Namespace, setup: Setup) -> Outcome:
    circuits, given = [setup.circuit], (setup.presses, args.arguments)
    with _watching(args) as (show, progress):
        if args.firmware:
            return run_on_firmware(
                args.script, args.firmware, circuits, args.seconds, show, progress, *given
            )
        try:
            return run_on_desktop(
                args.script, circuits, args.seconds, show, setup.board, progress, *given
            )
        except Lacking as error:
            raise BenchError(f"{error}: {_way_round(error, setup)}") from error


def _way_round(error: Lacking, setup: Setup) -> str:
    """Only advice that can work. The firmware is a Pico's."""
    if isinstance(error, LackingThread):
        return "to try it here, do that work in the main loop or in an asyncio task"
    if error.what == SERVICE:
        return (
            "start `tps6116xctl serve --chip TPS61163A --virtual`, and run the script with python"
        )
    if setup.board == "pi" and error.what.endswith(".mpy"):
        return "a Pi needs the library's .py files"
    if setup.board == "pi":
        return "the bench's Pi has only the backlight, so leave that part out to try the rest"
    if error.what.startswith("board."):
        return "nor has a Pico with --firmware, so leave that part out to try the rest"
    advice = "run the script on CircuitPython, with --firmware FILE.uf2"
    lacked = ", ".join(setup.not_on_a_pico)
    return f"change {lacked} to what a Pico has, and {advice}" if lacked else advice


@contextmanager
def _watching(
    args: Namespace,
) -> Iterator[tuple[Callable[[str], None], Callable[[float | None], None]]]:
    """Functions that show the script's output, and how far it has got, as they come."""
    with progress_bar() as bar:
        task, reported = bar.add_task("booting", total=args.seconds), time.monotonic()

        def progress(seconds: float | None) -> None:
            nonlocal reported
            if seconds is None:
                return
            kind = "emulated" if args.firmware else "virtual"
            text = f"{kind} {seconds:.2f} s of at most {args.seconds:g} s"
            bar.update(task, completed=seconds, description=text)
            if bar.disable and time.monotonic() >= reported + _REPORT_EVERY:
                reported = time.monotonic()
                print(text, file=sys.stderr)

        def show(text: str) -> None:
            if bar.disable or not sys.stdout.isatty():
                print(text, end="", flush=True)
            else:
                bar.console.out(text, end="", highlight=False)  # above the bar

        yield show, progress
