# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116x run``."""

import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tps6116x_bench import BenchError
from tps6116x_bench.run.desktop.lacking import SERVICE, Lacking, LackingThread
from tps6116x_bench.run.desktop.runner import run_on_desktop
from tps6116x_bench.run.firmware.runner import run_on_firmware
from tps6116x_bench.run.hardware.circuit import Circuit
from tps6116x_bench.run.job import Job
from tps6116x_bench.run.notes import notes_on_a_light, notes_on_the_script
from tps6116x_bench.run.options import Setup, set_up
from tps6116x_bench.run.script import Outcome
from tps6116x_bench.run.wiring import Wiring
from tps6116x_bench.shared.report.export import write_vcd
from tps6116x_bench.shared.report.output import check_outputs, progress_bar, save, save_plot
from tps6116x_bench.shared.report.text import render, summary_of_all

_REPORT_EVERY = 4.0  # real seconds, where there is no terminal for a bar


def main(args: Namespace) -> int:
    check_outputs(args.script, args.plot, args.vcd)
    setup = set_up(args)
    wiring = Wiring(setup)
    outcome = _run(setup, wiring)
    lights = wiring.judged()
    chips = [wired.circuit.chip for wired in lights]
    if outcome.error:
        print(outcome.error, end="", file=sys.stderr)
    chips[-1].log.notes.update(notes_on_the_script(setup, wiring, chips, outcome))

    where = "on firmware" if setup.firmware else "on the desktop"
    by_title, by_scope = {}, {}
    for wired, chip in zip(lights, chips, strict=True):
        chip.log.notes.update(notes_on_a_light(setup, wiring, wired, outcome))
        wires = _wires(setup, wired.circuit, len(lights) > 1)
        title = f"{setup.script.name} {where}: virtual {chip.spec.name}, {', '.join(wires)}"
        taken = f"Taken from the script: {', '.join(wired.taken)}" if wired.taken else ""
        verdict = "" if chip.log.times("start") else "the chip never started"
        print(f"\n{render(chip, title, taken, verdict)}", end="")
        suffix = f"_{wires[-1].split()[-1]}" if len(lights) > 1 else ""
        by_title[title] = by_scope[chip.spec.name + suffix] = chip
    if len(lights) > 1:
        print(f"\n{summary_of_all(chips)}")
    if args.vcd:
        save(args.vcd, lambda path: write_vcd(by_scope, path))
    save_plot(by_title, args.plot)
    return 1 if outcome.failed or any(chip.log.violations for chip in chips) else 0


def _wires(setup: Setup, circuit: Circuit, has_company: bool) -> list[str]:
    """Where a chip is wired. Among several lights, "EN on VIN" is not enough to tell which."""
    wires = [f"{next(iter(circuit.chip.log.traces))} on {setup.name_of(circuit.pin)}"]
    if has_company and circuit.pin is None:
        if circuit.bus is not None and setup.firmware:  # which numbers a bus by its block
            wires.append(f"SMBus on I2C{circuit.bus}")
        elif circuit.bus is not None:
            wires.append(f"SCL on {setup.name_of(circuit.bus)}")
        elif circuit.pwm_pin is not None:
            wires.append(f"PWM on {setup.name_of(circuit.pwm_pin)}")
    return wires


def _run(setup: Setup, wiring: Wiring) -> Outcome:
    with _watching(setup) as (show, progress):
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
) -> Iterator[tuple[Callable[[str], None], Callable[[float | None], None]]]:
    """Functions that show the script's output, and how far it has got, as they come."""
    with progress_bar() as bar:
        task, reported = bar.add_task("booting", total=setup.seconds), time.monotonic()

        def progress(seconds: float | None) -> None:
            nonlocal reported
            if seconds is None:
                return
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
