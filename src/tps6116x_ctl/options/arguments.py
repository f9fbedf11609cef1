# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The options of ``serve`` on the command line."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from pathlib import Path
from typing import NoReturn

from tps6116x_bench import typed_values
from tps6116x_ctl.client import service_name
from tps6116x_ctl.hardware.raspberry_pi import pin_name
from tps6116x_ctl.levels import percentage
from tps6116x_ctl.options.chips import CHIPS
from tps6116x_ctl.options.settings import Settings, Wiring

_VIRTUAL_PIN = "D18"


def add_options(parser: ArgumentParser) -> None:
    chip, ohms = typed_values.part_number(CHIPS), typed_values.RESISTOR
    bit_rate = typed_values.quantity(typed_values.BIT_RATE, 1, 1e8)
    hertz = typed_values.quantity(typed_values.HERTZ, 1, 1e8)
    add = parser.add_argument
    add("--chip", required=True, type=chip, help="its part number, such as TPS61163A")
    add("--pin", type=pin_name, help="EN or CTRL, as D18, GPIO18 or 18")
    add("--r-iset", "--r-set", dest="ohms", type=ohms, help="the current-setting resistor")
    add("--state", metavar="FILE", help="keep the level in this file, across restarts")
    add("--restore-off", action="store_true", help="stay off after a restart, if it was off")
    add("--min", dest="minimum", type=percentage, default=0.0, help="the least lit level, as 5%%")
    add("--max", dest="maximum", type=percentage, default=1.0, help="the greatest level, as 70%%")
    add(
        "--backlight",
        nargs="?",
        const=True,
        metavar="NAME",
        help="keep /sys/class/backlight/NAME in step; default: the service's name",
    )
    add("--virtual", action="store_true", help="serve a virtual chip, and print what it latches")
    add = parser.add_argument_group("EasyScale").add_argument
    add("--uart", metavar="PORT", help="in place of --pin, send from that UART, as /dev/ttyAMA0")
    add("--ack", action="store_true", help="have the chip confirm each level; a GPIO needs --sense")
    add(
        "--gate",
        type=pin_name,
        metavar="PIN",
        help="with --uart, holds the line low through an AND gate",
    )
    add("--sense", type=pin_name, metavar="PIN", help="reads EN behind a 6.8k series resistor")
    add("--pwm-enable", type=pin_name, metavar="PIN", help="holds the chip's PWM pin high")
    add("--bit-rate", type=bit_rate, help="a ceiling, in bits a second")
    add = parser.add_argument_group("PWM").add_argument
    add("--pwm", type=pin_name, metavar="PIN", help="dim by PWM on this pin")
    add("--frequency", type=hertz, metavar="HZ", help="default: 25k; TPS61195: 1k")
    add = parser.add_argument_group("the TPS61195's bus").add_argument
    add("--scl", type=pin_name, metavar="PIN", help="default: SCL")
    add("--sda", type=pin_name, metavar="PIN", help="default: SDA")
    add("--address", type=typed_values.i2c_address, help="default: 0x2C")


def settings_from(args: Namespace, default_state: str | None = None) -> Settings:
    """Check the options. A virtual chip that needs a pin, and was given none, gets one."""
    wiring = {field.name: getattr(args, field.name) for field in fields(Wiring)}
    has_easyscale = args.chip in CHIPS and CHIPS[args.chip].has_easyscale
    if args.virtual and has_easyscale and not (args.pin or args.uart or args.pwm):
        wiring["pin"] = _VIRTUAL_PIN
    return Settings(
        Wiring(**wiring),
        socket=Path(args.socket) if args.socket else None,
        state=Path(state) if (state := args.state or default_state) else None,
        restore_off=args.restore_off,
        minimum=args.minimum,
        maximum=args.maximum,
        virtual=args.virtual,
        name=args.name,
        backlight=service_name(args.name) if args.backlight is True else args.backlight,
    )


class _RaisingParser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(message)


def settings_from_words(words: list[str]) -> Settings:
    parser = _RaisingParser(add_help=False)
    parser.add_argument("--socket")
    parser.add_argument("--name")
    add_options(parser)
    return settings_from(parser.parse_args(words))


def words_for(settings: Settings) -> list[str]:
    """The options from which `settings_from` would make these settings."""
    values = {**vars(settings.wiring), **vars(settings)}
    flags = {
        "ohms": settings.wiring.features.resistor_argument,
        "minimum": "min",
        "maximum": "max",
    }
    for name, default in (("minimum", 0), ("maximum", 1)):
        percent = f"{100 * values[name]:.10f}".rstrip("0").rstrip(".")
        values[name] = None if values[name] == default else f"{percent}%"
    del values["wiring"]
    return [
        f"--{flags.get(name, name).replace('_', '-')}" + ("" if value is True else f"={value}")
        for name, value in values.items()
        if value is not None and value is not False
    ]
