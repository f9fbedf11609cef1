# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116x run``."""

import os
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout

from tps6116x_bench import BenchError
from tps6116x_bench.run import report
from tps6116x_bench.run.desktop.lacking import SERVICE, Lacking, LackingThread
from tps6116x_bench.run.desktop.runner import run_on_desktop
from tps6116x_bench.run.firmware.runner import run_on_firmware
from tps6116x_bench.run.job import Job
from tps6116x_bench.run.notes import notes_on_a_light, notes_on_the_script
from tps6116x_bench.run.options import Setup, set_up
from tps6116x_bench.run.script import Outcome
from tps6116x_bench.run.wiring import Wiring
from tps6116x_bench.shared.chips.log import Log
from tps6116x_bench.shared.report.export import write_vcd
from tps6116x_bench.shared.report.output import check_outputs, progress_bar, save, save_plot

_REPORT_EVERY = 4.0  # real seconds, where there is no terminal for a bar
_MOST_EDGES, _MOST_LINES = 20_000_000, 500_000


def main(args: Namespace) -> int:
    check_outputs(args.script, args.plot, args.vcd)
    setup = set_up(args)
    wiring = Wiring(setup)
    with _output_on_standard_error() if args.json else nullcontext():
        outcome = _run(setup, wiring)
    if outcome.error:
        print(outcome.error, end="", file=sys.stderr)
    wired = wiring.judged()
    chips = [it.circuit.chip for it in wired]
    chips[-1].log.notes.update(notes_on_the_script(setup, wiring, chips, outcome))
    for light, chip in zip(wired, chips, strict=True):
        chip.log.notes.update(notes_on_a_light(setup, wiring, light, outcome))

    lights, status = report.sections(setup, wired), report.exit_status(setup, chips, outcome)
    print(report.as_json(lights, outcome, status) if args.json else report.as_text(lights), end="")
    if args.vcd:
        scopes = {it.chip.spec.name + f"_{it.pin}" * (len(lights) > 1): it.chip for it in lights}
        save(args.vcd, lambda path: write_vcd(scopes, path))
    save_plot({it.title: it.chip for it in lights}, args.plot)
    if status == 2:
        raise BenchError("no chip started, so nothing was judged")
    return status


@contextmanager
def _output_on_standard_error() -> Iterator[None]:
    """For the script, and for any program that it starts."""
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)


def _check_the_size(logs: list[Log]) -> None:
    edges = sum(len(trace.changes) for log in logs for trace in log.traces.values())
    if edges > _MOST_EDGES or sum(len(log.events) + len(log.frames) for log in logs) > _MOST_LINES:
        raise BenchError(
            f"--plot, --vcd and --json keep up to {_MOST_EDGES:,} edges and {_MOST_LINES:,} lines"
            " of timeline: lower --seconds, or leave them out"
        )


def _run(setup: Setup, wiring: Wiring) -> Outcome:
    with _watching(setup) as (show, show_progress):

        def progress(seconds: float | None) -> None:
            if seconds is not None:
                _check_the_size(wiring.logs())
                show_progress(seconds)

        job = Job(
            setup.script,
            setup.seconds,
            show,
            listener=wiring,
            presses=setup.presses,
            arguments=setup.arguments,
            start_time=setup.start_time,
            progress=progress,
        )
        if setup.firmware:
            return run_on_firmware(job, setup.firmware)
        try:
            return run_on_desktop(job, setup.board)
        except Lacking as error:
            raise BenchError(f"{error}: {_way_round(error, setup)}") from error


def _way_round(error: Lacking, setup: Setup) -> str:
    """Advice for a script that needs what the bench lacks. The firmware helps only a Pico's."""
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
    setup: Setup,
) -> Iterator[tuple[Callable[[str], None], Callable[[float], None]]]:
    """Functions that show the script's output, and how far it has got, as they come."""
    with progress_bar() as bar:
        task, reported = bar.add_task("booting", total=setup.seconds), time.monotonic()

        def progress(seconds: float) -> None:
            nonlocal reported
            kind = "emulated" if setup.firmware else "virtual"
            text = f"{kind} {seconds:.2f} s of at most {setup.seconds:g} s"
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
