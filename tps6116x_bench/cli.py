# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The ``tps6116x`` command's arguments. Each command's work is in ``commands``."""

import argparse
import math
import os
import re
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from tps6116x_bench import BenchError
from tps6116x_bench.chips.specs import SPECS, Protocol
from tps6116x_bench.design import BOOSTS

_EXTRA = ("rp2040py", "matplotlib", "rich", "vcd", "fatfs", "numpy")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def _number(least: float, most: float, kind: type = float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not least <= value <= most:
            noun = "a whole number" if kind is int else "a number"
            raise argparse.ArgumentTypeError(f"{text!r} is not {noun} from {least:g} to {most:g}")
        return kind(value)  # type: ignore[no-any-return]

    return parse


def _pin(text: str) -> int:
    match = re.fullmatch(r"(?:board\.)?(?:GPIO|GP|D)?(\d+)", text, re.IGNORECASE)
    if not match or int(match[1]) > 28:
        raise argparse.ArgumentTypeError(f"{text!r} is not a pin such as GP15 or D18")
    return int(match[1])


def _en_pin(text: str) -> int | str:
    return "VIN" if text.upper() == "VIN" else _pin(text)


def _add_chip(parser: argparse.ArgumentParser, names: list[str], **options: object) -> None:
    parser.add_argument("--chip", type=str.upper, choices=names, **options)  # type: ignore[arg-type]


def _add_report(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--r-iset",
        "--r-set",
        dest="ohms",
        type=_number(0.1, 1e7),
        help="the current-setting resistor",
    )
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw a .png, .svg or .pdf")


def _add_run(run: argparse.ArgumentParser) -> None:
    add = run.add_argument
    add("script", type=Path)
    _add_chip(run, list(SPECS), default="TPS61163A", help="default: TPS61163A")
    add("--board", choices=("pico", "pi"), default="pico")
    add("--firmware", type=Path, metavar="FILE.uf2", help="run on CircuitPython for the Pico")
    add("--pin", type=_en_pin, help="EN or CTRL, or VIN (default: GP15; Pi: D18; TPS61195: VIN)")
    add("--pwm-pin", type=_pin, help="the PWM or DPWM pin (default: the first to carry PWM)")
    add("--sense-pin", type=_pin, help="reads EN behind a series resistor")
    add(
        "--seconds", type=_number(0.001, 1e5), default=10.0, help="virtual time limit (default: 10)"
    )
    add("--vcd", type=Path, metavar="FILE", help="save the waveforms")
    _add_report(run)
    add = run.add_argument_group("faults").add_argument
    add("--absent", action="store_true", help="there is no chip")
    add("--shorted", action="store_true", help="EN is shorted to ground")
    add("--rise-time", type=_number(0, 1e4), default=0.0, metavar="US", help="EN rises slowly")
    add("--ack-time", type=_number(1, 1e5), metavar="US", help="default: the longest")
    add("--brown-out", type=_number(0, 1e5), metavar="SECONDS", help="VIN dips at that time")
    for flag, kind, metavar, text in (
        ("--lose-frame", _number(1, 1e9, int), "N", "the chip misses its Nth frame; repeatable"),
        ("--open-string", _number(0, 1e5), "SECONDS", "a TPS61195's string opens; repeatable"),
    ):
        add(flag, type=kind, metavar=metavar, help=text, action="append", default=[])


def _add_decode(decode: argparse.ArgumentParser) -> None:
    add = decode.add_argument
    add("capture", type=Path, help="VCD, sigrok .sr, or CSV from sigrok or Saleae Logic")
    names = [name for name, spec in SPECS.items() if spec.protocol is not Protocol.SMBUS]
    _add_chip(decode, names, help="default: TPS61163A, or TPS61165 for two-byte frames")
    add("--channel", help="by name or position (default: the only active one)")
    add("--sample-rate", type=_number(1, 1e11), metavar="HZ", help="if the file does not say")
    add("--json", action="store_true")
    _add_report(decode)


def _add_design(design: argparse.ArgumentParser) -> None:
    add = design.add_argument
    _add_chip(design, list(BOOSTS), required=True)
    add("--leds", type=_number(1, 100, int), required=True, help="in each string")
    add("--vf", type=_number(0.1, 50), required=True, metavar="V", help="highest, of one LED")
    add("--current", type=_number(0.01, 1000), required=True, metavar="MA", help="in each string")
    add("--vin", type=_number(0.1, 100), required=True, metavar="V", help="the lowest input")
    add("--strings", type=_number(1, 100, int), help="default: all that the chip has")
    add("--inductor", type=_number(0.1, 1000), default=10.0, metavar="UH", help="default: 10")
    add("--cout", type=_number(0.01, 1000), metavar="UF", help="default: 1; TPS61195: 4.7")
    add("--efficiency", type=_number(0.1, 1), help="default: 0.8; TPS61195: 0.9")
    add("--json", action="store_true")
    add = design.add_argument_group("TPS61195 only").add_argument
    add("--fsw", type=_number(1e3, 1e8), metavar="HZ", help="switching frequency (default: 1e6)")
    add("--fdim", type=_number(1, 1e6), metavar="HZ", help="dimming frequency (default: 210)")
    add("--ovp", type=_number(2, 100), metavar="V", help="output clamp (default: from the LEDs)")


def parser() -> argparse.ArgumentParser:
    root = _Parser(prog="tps6116x", description="A bench for TPS6116x and TPS61195 backlights.")
    commands = root.add_subparsers(dest="command", required=True)
    for name, add, text in (
        ("run", _add_run, "run a CircuitPython script against a virtual chip"),
        ("decode", _add_decode, "explain a logic analyser's capture of EasyScale"),
        ("design", _add_design, "size the circuit round a chip"),
    ):
        add(commands.add_parser(name, help=text, description=text))
    return root


def main(arguments: Sequence[str] | None = None) -> int:
    """Return 0 when all is well, 1 for a broken rule or a failed script, and 2 for bad input."""
    options = parser().parse_args(arguments)
    try:
        if options.command != "design" and not all(map(find_spec, _EXTRA)):
            raise BenchError(
                "this command needs the bench extra, adafruit-circuitpython-tps6116x[bench]:"
                " in a clone, run pip install '.[bench]'"
            )
        status: int = import_module(f"tps6116x_bench.commands.{options.command}").main(options)
        sys.stdout.flush()
        return status
    except BenchError as error:
        print(f"tps6116x: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
