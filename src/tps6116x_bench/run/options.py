# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What ``run`` knows before the script runs: the board, the buttons, and what the flags say."""

import re
from argparse import Namespace
from dataclasses import dataclass
from pathlib import Path

from tps6116x_bench import SECOND, US, BenchError
from tps6116x_bench.run.desktop.platforms import PLATFORMS, Platform
from tps6116x_bench.run.hardware.rp2040 import Press
from tps6116x_bench.run.source import Findings, read_source
from tps6116x_bench.shared.chips import Options

TIED_HIGH = "VIN"
_PICO_PINS = 30
_ON_A_PICO = re.compile(  # the names in its `board`, and in `microcontroller.pin`
    r"GP(1?\d|2[0-8])|GPIO[12]?\d|A[0-3]|GP26_A0|GP27_A1|GP28_A2"
    r"|LED|SMPS_MODE|VBUS_SENSE|VOLTAGE_MONITOR|STEMMA_I2C"
)


@dataclass(frozen=True)
class Faults:
    """They apply to every light that is judged."""

    of_the_chip: Options
    shorted: bool = False
    pulled_down: bool = False
    pulled_up: bool = False
    rise_time: float = 0.0

    @property
    def prevent_a_start(self) -> bool:
        return self.of_the_chip.absent or self.shorted


@dataclass(frozen=True)
class Setup:
    """The command line, checked and joined with what the script's source shows."""

    script: Path
    arguments: list[str]
    firmware: Path | None
    seconds: float
    start_time: float | None
    board: str  # a key of PLATFORMS
    is_board_flagged: bool
    chip: str | None  # from --chip
    ohms: float | None
    flagged_pins: dict[str, int | None]  # by the fields of `Light`; None is tied high
    presses: list[Press]
    faults: Faults
    source: Findings
    not_on_a_pico: list[str]  # what the script needs from `board`
    needs_edges: bool  # for a plot or a VCD
    needs_json: bool

    @property
    def platform(self) -> Platform:
        return PLATFORMS[self.board]

    def name_of(self, pin: int | None) -> str:
        """A pin's name, as the script spells it if it does."""
        if pin is None:
            return TIED_HIGH
        spellings = (name for name in self.source.pins if _number(name, self.platform) == pin)
        return next(spellings, self.platform.name_of(pin))


def set_up(args: Namespace) -> Setup:
    if args.firmware and args.board == "pi":
        raise BenchError("--firmware runs on a Pico: leave out --board")
    source = read_source(args.script)
    needed = [] if source.adapts else source.pins
    lacked = [f"board.{pin}" for pin in needed if not _ON_A_PICO.fullmatch(pin)]
    if args.firmware and lacked:
        raise BenchError(
            f"--firmware runs on a Pico, which has no {', '.join(lacked)}: use its names, such as"
            " board.GP15, or leave out --firmware"
        )
    is_a_pi = source.is_for_a_pi and not args.firmware
    board = args.board or ("pi" if is_a_pi else "other" if lacked else "pico")

    def number(flag: str, name: str) -> int:
        found = _number(name, PLATFORMS[board])
        if found is None or (args.firmware and found >= _PICO_PINS):
            raise BenchError(f"{flag}: {name!r} is not a pin such as GP15 or D18")
        return found

    pins: dict[str, int | None] = {}
    for role in ("pin", "pwm_pin", "sense_pin"):
        if name := getattr(args, role):
            is_tied = role == "pin" and name.upper() == TIED_HIGH
            pins[role] = None if is_tied else number(f"--{role.replace('_', '-')}", name)
    presses = [
        Press(number("--press", name), at * SECOND, hold * SECOND) for name, at, hold in args.press
    ]
    return Setup(
        script=args.script,
        arguments=args.arguments,
        firmware=args.firmware,
        seconds=args.seconds,
        start_time=args.start_time,
        board=board,
        is_board_flagged=bool(args.board),
        chip=args.chip,
        ohms=args.ohms,
        flagged_pins=pins,
        presses=presses,
        faults=_faults(args),
        source=source,
        not_on_a_pico=lacked,
        needs_edges=bool(args.plot or args.vcd),
        needs_json=args.json,
    )


def _faults(args: Namespace) -> Faults:
    of_the_chip = Options(
        absent=args.absent,
        lost_frames=frozenset(args.lose_frame),
        brown_outs=tuple((at * SECOND, length * SECOND) for at, length in args.brown_out),
        open_strings=tuple(seconds * SECOND for seconds in args.open_string),
        ack_time=args.ack_time and args.ack_time * US,
    )
    return Faults(of_the_chip, args.shorted, args.pulled_down, args.pulled_up, args.rise_time * US)


def _number(name: str, platform: Platform) -> int | None:
    """The GPIO number for any of a pin's names, or for its bare number."""
    name = name.upper().removeprefix("BOARD.")
    match = re.fullmatch(r"(?:GPIO|GP|D)?(\d{1,3})", name)
    if match and (int(match[1]) < _PICO_PINS or name in platform.pins):
        return int(match[1])
    return platform.pins.get(name)
