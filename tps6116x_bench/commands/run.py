# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116x run``."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tps6116x_bench.commands.bench_setup import Setup, set_up
from tps6116x_bench.commands.output import check_outputs, progress_bar, save, save_plot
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
    chip.log.notes.update(_notes(args, setup, outcome))
    where = "on firmware" if args.firmware else "on the desktop"
    wiring = f"{next(iter(chip.log.traces))} on {setup.pin_name}"
    title = f"{args.script.name} {where}: virtual {chip.spec.name}, {wiring}"
    taken = f"Taken from the script: {', '.join(setup.taken)}" if setup.taken else ""
    verdict = "" if chip.log.times("start") else "the chip never started"
    print(f"\n{render(chip, title, taken, verdict)}", end="")
    if args.vcd:
        save(args.vcd, lambda path: write_vcd(chip, path))
    save_plot(chip, title, args.plot)
    return 1 if outcome.error or chip.log.violations else 0


def _run(args: Namespace, setup: Setup) -> Outcome:
    circuits, given = [setup.circuit], (setup.presses, args.arguments)
    with _watching(args) as (show, progress):
        if args.firmware:
            return run_on_firmware(
                args.script, args.firmware, circuits, args.seconds, show, progress, *given
            )
        return run_on_desktop(
            args.script, circuits, args.seconds, show, setup.board, progress, *given
        )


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


def _notes(args: Namespace, setup: Setup, outcome: Outcome) -> Iterator[tuple[str, str]]:
    circuit, log = setup.circuit, setup.circuit.chip.log
    started = bool(log.times("start"))
    if not (started or args.absent or args.shorted):
        pins = ", ".join(map(str, sorted(circuit.unwired)))
        cause = f"The script drove GPIO {pins}: see --pin." if pins else "No pin enabled it."
        yield "idle", f"The chip never started. {cause}"
    if setup.unwired:
        yield "others", "The script makes more lights, which have no chip: choose one with --pin."
    if outcome.error:
        yield "error", "The script had an error."
    if outcome.timed_out:
        yield "end", f"The script was stopped at {args.seconds:g} s (--seconds)."
        return
    if outcome.restarts:
        yield (
            "restart",
            "The script asked to start again (a reload, reset or deep sleep): the run ends.",
        )
    if started:
        yield "end", _aftermath(setup)


def _aftermath(setup: Setup) -> str:
    log = setup.circuit.chip.log
    (ended,) = log.times("end")
    was_lit = next((current for time, current in reversed(log.currents) if time <= ended), 0)
    board = (
        "a Raspberry Pi leaves its pins as they are"
        if setup.board == "pi"
        else "the board releases its pins"
    )
    if log.current:
        return f"When the script ends, {board}, and the light stays on at {log.current:.2f} mA."
    if was_lit:
        board = "its PWM stops" if setup.board == "pi" else board
        return (
            f"When the script ends, {board}, and the light goes off. Keep it running to stay lit."
        )
    return f"When the script ends, {board}, and the light stays off."
