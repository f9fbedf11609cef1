# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Makes the backlight that the options of ``serve`` describe."""

import errno
from argparse import Namespace
from collections.abc import Callable
from difflib import get_close_matches
from inspect import signature
from typing import Any

import adafruit_tps6116x

Load = Callable[[str], Any]  # imports a module, from Blinka or from the bench's virtual Pi

# Each chip that the driver has, and the names of its class's arguments.
CHIPS = {
    name: set(signature(cls).parameters)
    for name, cls in vars(adafruit_tps6116x).items()
    if isinstance(cls, type) and adafruit_tps6116x.Backlight in cls.__mro__[1:]
}
_EASYSCALE = ("uart", "ack", "sense", "pwm_enable", "bit_rate")
_BUS = ("scl", "sda", "address")


def check_options(args: Namespace) -> None:
    """Refuse what makes no sense, in the command's own words. A virtual chip gets a default pin."""

    def refuse(names: tuple[str, ...], reason: str) -> None:
        for name in names:
            if getattr(args, name) not in (None, False):
                raise ValueError(f"--{name.replace('_', '-')} {reason}")

    if args.chip not in CHIPS:
        raise ValueError(f"--chip must be one of {', '.join(sorted(CHIPS))}, not {args.chip!r}")
    takes = CHIPS[args.chip]
    if "i2c" not in takes or args.pwm:
        refuse(_BUS, "is for a TPS61195 on SMBus")
    if "ack" not in takes or args.pwm:
        refuse(_EASYSCALE, "is for EasyScale")
    elif args.uart:
        refuse(("ack", "sense"), "cannot go with --uart, whose TX is push-pull: use --pin instead")
        refuse(("pin",), "cannot go with --uart, whose TX is the pin: leave one of them out")
    elif args.virtual:
        args.pin = args.pin or "D18"
    elif not args.pin:
        raise ValueError("give the pin's name in `board` with --pin, or use --uart or --pwm")
    if not args.pwm:
        refuse(("frequency",), "goes with --pwm")
    if args.minimum > args.maximum:
        raise ValueError(f"--min {100 * args.minimum:g}% is over --max {100 * args.maximum:g}%")
    if not args.state:
        refuse(("restore_off",), "needs --state, the file that remembers it")
    if args.ack and not args.sense:
        raise ValueError("--ack needs --sense: a pin on the chip's side of a 6.8k series resistor")
    if "ctrl" in takes:
        refuse(
            ("pwm_enable", "pin") if args.pwm else ("pwm_enable",),
            "is one pin too many: CTRL does both jobs",
        )
    if "r_set" in takes and not args.ohms:
        raise ValueError(f"a {args.chip} needs --r-set, the resistor on FB in ohms")
    pins = [name.upper() for name in (args.pin, args.sense, args.pwm, args.pwm_enable) if name]
    if len(set(pins)) < len(pins):
        raise ValueError("--pin, --sense, --pwm and --pwm-enable must be different pins")


def find_pin(load: Load, name: str | None) -> Any:
    if name is None:
        return None
    board = load("board")
    name = name.removeprefix("board.")
    pin = getattr(board, name, None) or getattr(board, name.upper(), None)
    if not hasattr(pin, "id"):
        names = [each for each, member in vars(board).items() if hasattr(member, "id")]
        alike = get_close_matches(name.upper(), names, n=3, cutoff=0) if names else []
        advice = f"its names include {', '.join(alike)}" if alike else "it has none: try --virtual"
        raise ValueError(f"{name!r} is not a pin in this computer's `board`; {advice}")
    return pin


def _open_bus(load: Load, scl: str, sda: str) -> Any:
    pins = find_pin(load, scl), find_pin(load, sda)
    try:
        return load("busio").I2C(*pins)
    except ValueError as error:
        raise RuntimeError(  # and not a bad value: at boot, the driver may be still to load
            f"there is no I2C bus on {scl} and {sda}: turn I2C on with"
            " `sudo raspi-config nonint do_i2c 0`, or check --scl and --sda"
        ) from error


def _open_uart(load: Load, path: str) -> Any:
    try:
        load("tps6116x_linux.uart").check_device(path)  # first, as pyserial changes its speed
        return load("serial").Serial(path, exclusive=True)
    except OSError as error:
        cure = {
            errno.EACCES: "join the group dialout",
            errno.EAGAIN: "another program has it",
        }.get(error.errno or 0, "turn the UART on in config.txt, or check --uart")
        # This is not a bad value: at boot, the port may be still to come.
        raise RuntimeError(f"cannot open {path} ({error.strerror or error}): {cure}") from error


def warning_about_the_wiring(args: Namespace) -> str | None:
    if not args.uart or args.pwm_enable:
        return None
    if "pwm_enable" in CHIPS[args.chip]:
        cure = "wire the chip's PWM pin to a GPIO, and pass that as --pwm-enable"
    else:
        cure = f"a {args.chip} has no pin for --pwm-enable, so use --pin if that matters"
    return f"TX idles high, so the panel can be at full scale while no service runs: {cure}"


def make_light(args: Namespace, pi: Any, **options: Any) -> Any:
    load, takes = pi.load, CHIPS[args.chip]
    pin = _open_uart(load, args.uart) if args.uart else find_pin(load, args.pin)
    options["ctrl" if "ctrl" in takes else "en"] = pin
    if args.ohms:
        options["r_set" if "r_set" in takes else "r_iset"] = args.ohms
    if args.pwm:
        frequency = round(args.frequency or (1_000 if "i2c" in takes else 25_000))
        options["pwm"] = pi.open_pwm(find_pin(load, args.pwm), frequency)
    elif "i2c" in takes:
        options["i2c"] = _open_bus(load, args.scl or "SCL", args.sda or "SDA")
    if args.address is not None:
        options["address"] = args.address
    if args.sense:
        options.update(ack=True, sense=find_pin(load, args.sense))
    if args.pwm_enable:
        options["pwm_enable"] = find_pin(load, args.pwm_enable)
    if args.bit_rate:
        options["bit_rate"] = round(args.bit_rate)
    return getattr(load("adafruit_tps6116x"), args.chip)(**options)
