# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The ``tps6116x`` command's arguments. Each command's work is in the folder of its name."""

import argparse
import os
import re
import sys
import traceback
from collections.abc import Callable, Sequence
from functools import cache, partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NoReturn

from tps6116x_bench import BenchError, typed_values
from tps6116x_bench.design.boosts import BOOSTS
from tps6116x_bench.shared.chips.specs import SPECS, Protocol
from tps6116x_install.console import print_any_path

_EXTRA = ("rp2040py", "matplotlib", "rich", "vcd", "fatfs", "numpy", "charset_normalizer")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        from importlib.metadata import version

        print("tps6116x", version("adafruit-circuitpython-tps6116x"))
        parser.exit()


def _seconds(least: float = 0) -> Callable[[str], float]:
    return typed_values.quantity(typed_values.SECONDS, least, 1e5)


def _press(text: str) -> tuple[str, float, float]:
    match = re.fullmatch(r"([\w.]+)@([^:]+)(?::(.+))?", text)
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not PIN@SECONDS[:HOLD], such as GP2@1.5")
    return match[1], _seconds()(match[2]), _seconds(1e-6)(match[3] or "0.1")


def _dip(text: str) -> tuple[float, float]:
    at, has_a_length, length = text.partition(":")
    return _seconds()(at), _seconds()(length) if has_a_length else 0.0


def _time_of_day(text: str) -> float:
    match = re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?", text.strip(), re.ASCII)
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time of day such as 21:59 or 21:59:55")
    return 3600 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0)


def _volts_range(text: str) -> tuple[float, float | None]:
    """The lowest voltage, and the highest if two are given."""
    volts = typed_values.quantity(typed_values.VOLTS, 0.1, 100)
    ends = re.split(r"\.{2,3}|(?<=[\dVv ])(?:-|\N{EN DASH}|to)", text, maxsplit=1)
    lowest, *highest = sorted(map(volts, ends))
    return lowest, next(iter(highest), None)


def _board(text: str) -> str:
    name = re.sub(r"[\s_-]|raspberry", "", text.lower())
    return "pico" if re.fullmatch(r"(r?pi)?pico2?w?", name) else re.sub(r"^r?pi\d?$", "pi", name)


def _add_chip(parser: argparse.ArgumentParser, names: list[str], **options: Any) -> None:
    parser.add_argument("--chip", type=typed_values.part_number(names), choices=names, **options)


def _add_report(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--r-iset",
        "--r-set",
        dest="ohms",
        type=typed_values.RESISTOR,
        help="the current-setting resistor",
    )
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw a .png, .svg or .pdf")
    parser.add_argument(
        "--json", action="store_true", help="print one object in place of the report"
    )


def _add_run(run: argparse.ArgumentParser) -> None:
    add = run.add_argument
    add("script", type=Path, help="its folder is the drive; arguments after -- reach its sys.argv")
    _add_chip(run, list(SPECS), help="default: the script's, or TPS61163A")
    add("--board", type=_board, choices=("pico", "pi"), help="default: the script's, or pico")
    add("--firmware", type=Path, metavar="FILE.uf2", help="run on CircuitPython for the Pico")
    add("--pin", help="EN or CTRL, or VIN (default: the script's, or GP15; Pi: D18; TPS61195: VIN)")
    add("--pwm-pin", help="the PWM or DPWM pin (default: the script's, or the first to carry PWM)")
    add("--sense-pin", help="reads EN behind a series resistor")
    add("--seconds", type=_seconds(0.001), default=10.0, help="virtual time limit (default: 10)")
    add(
        "--press",
        type=_press,
        action="append",
        default=[],
        metavar="PIN@SECONDS[:HOLD]",
        help="ground a pin, by default for 0.1 s; repeatable",
    )
    add(
        "--start-time",
        type=_time_of_day,
        metavar="HH:MM[:SS]",
        help="the time of day at which the script begins",
    )
    add("--vcd", type=Path, metavar="FILE", help="save the waveforms")
    _add_report(run)
    add = run.add_argument_group("faults").add_argument
    add("--absent", action="store_true", help="there is no chip")
    add("--shorted", action="store_true", help="EN is shorted to ground")
    add("--pulled-down", action="store_true", help="EN has a resistor to ground, such as 4.7k")
    add("--pulled-up", action="store_true", help="EN has a resistor to a supply, such as 10k")
    add(
        "--rise-time",
        type=typed_values.quantity(typed_values.MICROSECONDS, 0, 1e4),
        default=0.0,
        metavar="US",
        help="a pull-up takes this long to raise EN",
    )
    add(
        "--ack-time",
        type=typed_values.quantity(typed_values.MICROSECONDS, 1, 1e5),
        metavar="US",
        help="default: the longest",
    )
    for flag, kind, metavar, text in (
        ("--brown-out", _dip, "SECONDS[:LENGTH]", "VIN dips, by default for a moment; repeatable"),
        (
            "--lose-frame",
            typed_values.count(1, 10**9),
            "N",
            "the chip misses its Nth frame; repeatable",
        ),
        ("--open-string", _seconds(), "SECONDS", "a TPS61195's string opens; repeatable"),
    ):
        add(flag, type=kind, metavar=metavar, help=text, action="append", default=[])


def _add_decode(decode: argparse.ArgumentParser) -> None:
    add = decode.add_argument
    add("capture", type=Path, help="VCD, sigrok .sr, or CSV from a logic analyser or a scope")
    names = [name for name, spec in SPECS.items() if spec.protocol is not Protocol.SMBUS]
    _add_chip(decode, names, help="default: the one that the frames fit")
    add("--channel", help="by name or position (default: the only active one)")
    add(
        "--sample-rate",
        type=typed_values.quantity(typed_values.HERTZ, 1, 1e11),
        metavar="HZ",
        help="if the file does not say",
    )
    add(
        "--scale",
        type=typed_values.quantity(typed_values.FACTOR, 1e-9, 1e9),
        help="multiplies the file's volts; if it states no unit, the volts in one of its units",
    )
    _add_report(decode)


def _add_design(design: argparse.ArgumentParser) -> None:
    add = design.add_argument
    _add_chip(design, list(BOOSTS), required=True)
    volts, count = partial(typed_values.quantity, typed_values.VOLTS), typed_values.count(1, 100)
    milliamps = typed_values.quantity(typed_values.MILLIAMPS, 1e-6, 1e5)
    add("--leds", type=count, required=True, help="in each string")
    add(
        "--vf",
        type=_volts_range,
        required=True,
        metavar="[V..]V",
        help="of one LED: its highest, or its range",
    )
    either = design.add_mutually_exclusive_group(required=True).add_argument
    either("--current", type=milliamps, metavar="MA", help="in each string")
    either(
        "--r-iset",
        "--r-set",
        dest="ohms",
        type=typed_values.RESISTOR,
        help="the current-setting resistor on your board, in place of --current",
    )
    add("--vin", type=_volts_range, required=True, metavar="V[..V]", help="such as 3V..4.2V")
    add("--strings", type=count, help="in parallel (default: one for each of the chip's sinks)")
    add("--diode", type=volts(0, 2), metavar="V", help="its drop (default: 0.5)")
    for flag, unit, least, text in (
        ("--inductor", typed_values.MICROHENRIES, 0.1, "default: 10; TPS61158 to TPS61161: 22"),
        ("--cout", typed_values.MICROFARADS, 0.01, "default: 1; TPS61195: 4.7"),
    ):
        add(
            flag,
            type=typed_values.quantity(unit, least, 1000),
            metavar=unit.bare.upper(),
            help=text,
        )
    add(
        "--efficiency",
        type=typed_values.quantity(typed_values.SHARE, 0.1, 1),
        help="default: 0.8; TPS61195: 0.9",
    )
    add("--json", action="store_true")
    add = design.add_argument_group("TPS61195 only").add_argument
    hertz = partial(typed_values.quantity, typed_values.HERTZ)
    add("--fsw", type=hertz(1e3, 1e8), metavar="HZ", help="switching frequency (default: 1MHz)")
    add("--fdim", type=hertz(1, 1e6), metavar="HZ", help="dimming frequency (default: 210)")
    add("--ovp", type=volts(2, 100), metavar="V", help="output clamp (default: from the LEDs)")


@cache
def parser() -> argparse.ArgumentParser:
    root = _Parser(prog="tps6116x", description="A bench for TPS6116x and TPS61195 backlights.")
    root.add_argument("--version", action=_Version, nargs=0, help="print the version")
    commands = root.add_subparsers(dest="command", required=True)
    for name, add, text in (
        ("run", _add_run, "run a CircuitPython script against a virtual chip"),
        ("decode", _add_decode, "explain a capture of EasyScale from an analyser or a scope"),
        ("design", _add_design, "work out the values of the parts around a chip"),
    ):
        add(commands.add_parser(name, help=text, description=text))
    return root


def _parse(words: list[str]) -> argparse.Namespace:
    """What follows ``--`` is the script's, unless the script's own name is yet to come."""
    root = parser()
    if words[:1] != ["run"] or "--" not in words:
        return root.parse_args(words, argparse.Namespace(arguments=[]))
    at = words.index("--")
    ours, theirs = words[:at], words[at + 1 :]
    if theirs and not any(word.endswith((".py", ".txt")) or os.path.isfile(word) for word in ours):
        ours += ["--", theirs.pop(0)]
    return root.parse_args(ours, argparse.Namespace(arguments=theirs))


def main(arguments: Sequence[str] | None = None) -> int:
    """Return 0 when all is well, 1 for a broken rule or a failed script, and 2 for no verdict."""
    print_any_path()
    options = _parse(list(sys.argv[1:] if arguments is None else arguments))
    try:
        if options.command != "design" and not all(map(find_spec, _EXTRA)):
            raise BenchError(
                "this command needs the bench extra, adafruit-circuitpython-tps6116x[bench]:"
                " in a clone, run pip install '.[bench]'"
            )
        status: int = import_module(f"tps6116x_bench.{options.command}.command").main(options)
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
    except MemoryError:
        print("tps6116x: this computer ran out of memory, so nothing was judged", file=sys.stderr)
        return 2
    except Exception as error:  # Python's own status for it would be 1, which means a violation
        traceback.print_exc()
        print(
            f"tps6116x: the bench itself failed ({error!r}), so nothing was judged", file=sys.stderr
        )
        return 2
