# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116x run``."""

import sys
from argparse import Namespace

from tps6116x_bench import SECOND, US, BenchError
from tps6116x_bench.chips import SPECS, Options, Protocol, make_chip
from tps6116x_bench.circuit import Circuit
from tps6116x_bench.commands.output import check_outputs, progress_bar, save, save_plot
from tps6116x_bench.desktop.platforms import PLATFORMS
from tps6116x_bench.desktop.runner import run_on_desktop
from tps6116x_bench.firmware.runner import run_on_firmware
from tps6116x_bench.report.export import write_vcd
from tps6116x_bench.report.text import render
from tps6116x_bench.script import Outcome

_REPORT_EVERY = 0.5  # emulated seconds, where there is no terminal for a bar


def main(args: Namespace) -> int:
    if args.firmware and args.board != "pico":
        raise BenchError("--firmware runs on a Pico: leave out --board")
    check_outputs(args.script, args.plot, args.vcd)
    circuit = _circuit(args)
    chip = circuit.chip
    if args.firmware:
        outcome = _on_firmware(args, circuit)
    else:
        outcome = run_on_desktop(args.script, [circuit], args.seconds, _show, args.board)
    if outcome.error:
        print(outcome.error, end="", file=sys.stderr)
        chip.log.notes["end"] = "The script ended with an error."
    elif outcome.timed_out:
        chip.log.notes["end"] = f"The script was stopped at {args.seconds:g} s (--seconds)."
    pin = "VIN" if circuit.pin is None else f"{PLATFORMS[args.board].prefix}{circuit.pin}"
    where = "on firmware" if args.firmware else "on the desktop"
    wiring = f"{next(iter(chip.log.traces))} on {pin}"
    title = f"{args.script.name} {where}: virtual {chip.spec.name}, {wiring}"
    print(f"\n{render(chip, title)}", end="")
    if args.vcd:
        save(args.vcd, lambda path: write_vcd(chip, path))
    save_plot(chip, title, args.plot)
    return 1 if outcome.error or chip.log.violations else 0


def _show(text: str) -> None:
    print(text, end="", flush=True)


def _circuit(args: Namespace) -> Circuit:
    protocol = SPECS[args.chip].protocol
    pin = args.pin
    if pin is None:
        pin = "VIN" if protocol is Protocol.SMBUS else 18 if args.board == "pi" else 15
    if protocol is Protocol.TWO_BYTES and args.pwm_pin is not None:
        raise BenchError(f"the {args.chip} takes PWM on CTRL: use --pin, not --pwm-pin")
    if protocol is not Protocol.SMBUS and args.open_string:
        raise BenchError("only the TPS61195 reports an open string: add --chip TPS61195")
    wired = [number for number in (pin, args.pwm_pin, args.sense_pin) if number is not None]
    if len(set(wired)) < len(wired):
        raise BenchError("--pin, --pwm-pin and --sense-pin must be different pins")
    options = Options(
        ohms=args.ohms,
        absent=args.absent,
        lost_frames=frozenset(args.lose_frame),
        brown_out=None if args.brown_out is None else args.brown_out * SECOND,
        open_strings=tuple(seconds * SECOND for seconds in args.open_string),
        ack_time=args.ack_time and args.ack_time * US,
    )
    return Circuit(
        make_chip(args.chip, options),
        None if pin == "VIN" else pin,
        args.pwm_pin,
        args.sense_pin,
        args.rise_time * US,
        args.shorted,
        finds_pwm=True,
    )


def _on_firmware(args: Namespace, circuit: Circuit) -> Outcome:
    with progress_bar() as bar:
        task, reported = bar.add_task("booting", total=args.seconds), -_REPORT_EVERY

        def update(seconds: float | None) -> None:
            nonlocal reported
            if seconds is None:
                return
            text = f"emulated {seconds:.2f} s of at most {args.seconds:g} s"
            bar.update(task, completed=seconds, description=text)
            if bar.disable and seconds >= reported + _REPORT_EVERY:
                reported += _REPORT_EVERY
                print(text, file=sys.stderr)

        def show(text: str) -> None:
            if bar.disable or not sys.stdout.isatty():
                _show(text)
            else:
                bar.console.out(text, end="", highlight=False)  # above the bar

        return run_on_firmware(args.script, args.firmware, [circuit], args.seconds, show, update)
