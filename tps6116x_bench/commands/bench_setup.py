# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The circuit for ``run``: from the flags, or else from the script, or else the defaults."""

import re
from argparse import Namespace
from dataclasses import dataclass

from tps6116x_bench import SECOND, US, BenchError
from tps6116x_bench.chips import SPECS, Options, Protocol, make_chip
from tps6116x_bench.circuit import Circuit
from tps6116x_bench.desktop.platforms import PLATFORMS, Platform
from tps6116x_bench.inference import TIED_HIGH, Findings, Wanted, infer
from tps6116x_bench.rp2040 import Press

_DEFAULT_CHIP = "TPS61163A"
_PICO_PINS = 30
_ON_A_PICO = re.compile(  # the names in its `board`, and in `microcontroller.pin`
    r"GP(1?\d|2[0-8])|GPIO[12]?\d|A[0-3]|GP26_A0|GP27_A1|GP28_A2"
    r"|LED|SMPS_MODE|VBUS_SENSE|VOLTAGE_MONITOR|STEMMA_I2C"
)


@dataclass
class Setup:
    circuit: Circuit
    board: str
    presses: list[Press]
    pin_name: str
    taken: list[str]  # from the script, in words
    unwired: int  # how many more lights the script makes
    not_on_a_pico: list[str]  # what the script needs from `board`


def _number(name: str, platform: Platform) -> int | None:
    """Any of a pin's names, or its bare number."""
    name = name.upper().removeprefix("BOARD.")
    match = re.fullmatch(r"(?:GPIO|GP|D)?(\d{1,3})", name)
    if match and (int(match[1]) < _PICO_PINS or name in platform.pins):
        return int(match[1])
    return platform.pins.get(name)


def _flagged(flag: str, name: str, platform: Platform, on_firmware: bool) -> int:
    number = _number(name, platform)
    if number is None or (on_firmware and number >= _PICO_PINS):
        raise BenchError(f"{flag}: {name!r} is not a pin such as GP15 or D18")
    return number


def _choose(findings: Findings, args: Namespace, platform: Platform) -> Wanted | None:
    """The script's first light, or the first that the flags describe."""
    pin = args.pin and _number(args.pin, platform)

    def mismatch(light: Wanted) -> tuple[bool, bool]:
        other_pin = bool(args.pin) and _number(light.pin or "", platform) != pin
        return other_pin, args.chip not in (None, light.chip)

    return min(findings.lights, key=mismatch, default=None)


def set_up(args: Namespace) -> Setup:
    if args.firmware and args.board == "pi":
        raise BenchError("--firmware runs on a Pico: leave out --board")
    findings = infer(args.script)
    lacked = [f"board.{pin}" for pin in findings.pins if not _ON_A_PICO.fullmatch(pin)]
    if args.firmware and lacked:
        raise BenchError(
            f"--firmware runs on a Pico, which has no {', '.join(lacked)}: use its names, such as"
            " board.GP15, or leave out --firmware"
        )
    board = args.board or (None if args.firmware else findings.board) or "pico"
    if board == "pico" and lacked and not args.board:
        board = "other"
    platform = PLATFORMS[board]
    light = _choose(findings, args, platform)
    chip = args.chip or (light.chip if light else _DEFAULT_CHIP)
    protocol = SPECS[chip].protocol
    taken = [chip] if light and not args.chip else []
    if not light or SPECS[light.chip].protocol is not protocol:  # only its pin can carry over
        light = Wanted(chip, light.pin if light and protocol is not Protocol.SMBUS else None)
    _check(args, chip)

    pins, pin_name = _wire(args, light, platform, taken)
    if light.ohms and not args.ohms:
        taken.append(f"{light.ohms:g} ohms")
    if board == "pi" and not args.board:
        taken.append("a Raspberry Pi")

    presses = [
        Press(_flagged("--press", name, platform, bool(args.firmware)), at * SECOND, hold * SECOND)
        for name, at, hold in args.press
    ]
    if any(press.pin in pins.values() for press in presses):
        raise BenchError("--press is for a button's pin: to ground the chip's own, use --shorted")
    circuit = Circuit(
        make_chip(chip, _options(args, args.ohms or light.ohms)),
        pins["--pin"],
        pins.get("--pwm-pin"),
        pins.get("--sense-pin"),
        args.rise_time * US,
        args.shorted,
        finds_pwm=True,
    )
    others = {(each.chip, each.pin) for each in findings.lights}
    return Setup(circuit, board, presses, pin_name, taken, max(len(others) - 1, 0), lacked)


def _wire(
    args: Namespace, light: Wanted, platform: Platform, taken: list[str]
) -> tuple[dict[str, int | None], str]:
    """The pin for each flag, of which None is tied high, and the name of the first."""
    protocol = SPECS[light.chip].protocol
    roles = {
        "--pin": ("CTRL" if protocol is Protocol.TWO_BYTES else "EN", args.pin, light.pin),
        "--pwm-pin": ("PWM", args.pwm_pin, light.pwm_pin),
        "--sense-pin": ("sense", args.sense_pin, light.sense_pin),
    }
    pins: dict[str, int | None] = {}
    for flag, (_, given, _) in roles.items():
        if given:
            tied = flag == "--pin" and given.upper() == TIED_HIGH
            pins[flag] = None if tied else _flagged(flag, given, platform, bool(args.firmware))
    for flag, (role, given, found) in roles.items():
        number = _number(found or "", platform)
        if not given and (found == TIED_HIGH or number not in (None, *pins.values())):
            pins[flag] = number
            taken.append(f"{role} on {found}")
    pin = pins.setdefault("--pin", None if protocol is Protocol.SMBUS else platform.default_pin)
    if len(set(pins.values())) < len(pins):
        raise BenchError("--pin, --pwm-pin and --sense-pin must be different pins")
    if pin is None:
        return pins, TIED_HIGH
    if light.pin and platform.pins.get(light.pin) == pin:
        return pins, light.pin  # as the script spells it
    return pins, platform.name_of(pin)


def _check(args: Namespace, chip: str) -> None:
    protocol = SPECS[chip].protocol
    if protocol is Protocol.TWO_BYTES and args.pwm_pin:
        raise BenchError(f"the {chip} takes PWM on CTRL: use --pin, not --pwm-pin")
    if protocol is not Protocol.SMBUS and args.open_string:
        raise BenchError("only the TPS61195 reports an open string: add --chip TPS61195")


def _options(args: Namespace, ohms: float | None) -> Options:
    return Options(
        ohms=ohms,
        absent=args.absent,
        lost_frames=frozenset(args.lose_frame),
        brown_out=None if args.brown_out is None else args.brown_out * SECOND,
        open_strings=tuple(seconds * SECOND for seconds in args.open_string),
        ack_time=args.ack_time and args.ack_time * US,
    )
