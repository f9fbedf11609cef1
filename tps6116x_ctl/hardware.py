# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Makes the backlight that the options of ``serve`` describe."""

from argparse import Namespace
from collections.abc import Callable
from typing import Any

Load = Callable[[str], Any]  # imports a module, from Blinka or from the bench's virtual Pi

_ONE_PIN = ("TPS61158", "TPS61160", "TPS61161", "TPS61165")
_PANEL = "TPS61195"
_EASYSCALE = ("ack", "sense", "pwm_enable", "bit_rate")
_BUS = ("scl", "sda", "address")


def check_options(args: Namespace) -> None:
    """Refuse what makes no sense, in the command's own words."""
    chip = args.chip

    def refuse(names: tuple[str, ...], reason: str) -> None:
        for name in names:
            if getattr(args, name) not in (None, False):
                raise ValueError(f"--{name.replace('_', '-')} {reason}")

    if chip != _PANEL or args.pwm:
        refuse(_BUS, "is for a TPS61195 on SMBus")
    if chip == _PANEL or args.pwm:
        refuse(_EASYSCALE, "is for EasyScale")
    elif not args.pin:
        raise ValueError("give the pin with --pin, such as --pin D18, or dim with --pwm")
    if not args.pwm:
        refuse(("frequency",), "goes with --pwm")
    if args.ack and not args.sense:
        raise ValueError("--ack needs --sense: a pin on the chip's side of a 6.8k series resistor")
    if chip in _ONE_PIN:
        refuse(
            ("pwm_enable", "pin") if args.pwm else ("pwm_enable",),
            "is one pin too many: CTRL does both jobs",
        )
        if not args.ohms:
            raise ValueError(f"a {chip} needs --r-set, the resistor on FB in ohms")
    pins = [name.upper() for name in (args.pin, args.sense, args.pwm, args.pwm_enable) if name]
    if len(set(pins)) < len(pins):
        raise ValueError("--pin, --sense, --pwm and --pwm-enable must be different pins")


def find_pin(load: Load, name: str | None) -> Any:
    if name is None:
        return None
    board = load("board")
    pin = getattr(board, name.removeprefix("board.").upper(), None)
    if not hasattr(pin, "id"):
        has_pins = any(hasattr(member, "id") for member in vars(board).values())
        advice = "give a name such as D18" if has_pins else "it has none, so try --virtual"
        raise ValueError(f"{name!r} is not a pin in this computer's `board`: {advice}")
    return pin


def _open_bus(load: Load, scl: str, sda: str) -> Any:
    pins = find_pin(load, scl), find_pin(load, sda)
    try:
        return load("busio").I2C(*pins)
    except ValueError as error:
        raise ValueError(
            f"there is no I2C bus on {scl} and {sda}: turn I2C on with"
            " `sudo raspi-config nonint do_i2c 0`, or check --scl and --sda"
        ) from error


def make_light(args: Namespace, pi: Any, brightness: float) -> Any:
    load = pi.load
    options: dict[str, Any] = {"brightness": brightness}
    if args.ohms:
        options["r_set" if args.chip in _ONE_PIN else "r_iset"] = args.ohms
    pin, make = find_pin(load, args.pin), getattr(load("adafruit_tps6116x"), args.chip)
    if args.pwm:
        frequency = round(args.frequency or (1_000 if args.chip == _PANEL else 25_000))
        options["pwm"] = pi.open_pwm(find_pin(load, args.pwm), frequency)
    elif args.chip == _PANEL:
        options["i2c"] = _open_bus(load, args.scl or "SCL", args.sda or "SDA")
    if args.address is not None:
        options["address"] = args.address
    if args.sense:
        options.update(ack=True, sense=find_pin(load, args.sense))
    if args.pwm_enable:
        options["pwm_enable"] = find_pin(load, args.pwm_enable)
    if args.bit_rate:
        options["bit_rate"] = round(args.bit_rate)
    return make(en=pin, **options) if args.chip == _PANEL else make(pin, **options)
