# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The ``tps6116xctl`` command. Only ``serve`` imports the driver, and so Blinka."""

from __future__ import annotations

import argparse
import gc
import json
import re
import sys

from tps6116x_ctl.client import Client, NoServiceError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, NoReturn

STEP = 0.05  # of the range as the eye sees it, for `up` and `down`
_SPELLINGS = "50%, a code such as 307, +10% or 10%-"
_LEVELS = "10%, or a code such as 51"
_COMMANDS = {
    "set": "go to a level, or move by an amount",
    "up": "a step brighter, even to the eye",
    "down": "a step dimmer, as far as the dimmest",
    "dim": "lower the light to a level, until `on`",
    "off": "shut the chip down",
    "on": "turn the light on, at the last level",
    "toggle": "off if it is lit, and otherwise on",
    "get": "print the state",
    "serve": "hold the pin, and take commands",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # With a width given, argparse does not import shutil to find the terminal's.
        super().__init__(
            **options, formatter_class=lambda prog: argparse.HelpFormatter(prog, width=99)
        )

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def _value(text: str) -> dict[str, Any]:
    """Parse a value, spelled as for brightnessctl, into arguments for ``Client.set``."""
    match = re.fullmatch(r"(\+?)(\d{1,9}(?:[.,]\d*)?|[.,]\d+)(%?)([-+]?)", text.strip(), re.ASCII)
    if not match or (match[1] and match[4]) or not (match[3] or match[2].isdigit()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a value such as {_SPELLINGS}")
    sign = match[1] or match[4]
    number = float(match[2].replace(",", ".")) * (-1 if sign == "-" else 1)
    if not match[3]:
        return {"code": int(number), "relative": bool(sign)}
    if number > 100 and not sign:
        raise argparse.ArgumentTypeError(f"{text!r} is over 100%")
    return {"brightness": number / 100, "relative": bool(sign)}


def _level(text: str) -> dict[str, Any]:
    """Parse a level or a code, but not a relative change, into arguments for ``Client.dim``."""
    if not re.fullmatch(r"\d+|[\d.,]+%", text.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a level such as {_LEVELS}")
    return {name: value for name, value in _value(text).items() if name != "relative"}


def _percentage(text: str) -> float:
    if not re.fullmatch(r"[\d.,]+%", text.strip()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a percentage such as 5%")
    return round(float(_value(text)["brightness"]), 12)  # so that 5.5% is exactly 0.055


def _seconds(text: str) -> float:
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(ms|s|)", text.replace(",", "."), re.ASCII)
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time such as 0.5 or 500ms")
    return float(match[1]) / (1000 if match[2] == "ms" else 1)


def _kilo(text: str) -> float:
    match = re.fullmatch(r"(\d[\d_]*\.?\d*) ?(k?)(?:hz|ohms?)?", text.lower(), re.ASCII)
    if not match or not float(match[1]):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 63400 or 63.4k")
    return float(match[1]) * (1000 if match[2] else 1)


def _address(text: str) -> int:
    try:
        return int(text, 0)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not an address such as 0x2C") from None


def _add_serve(serve: argparse.ArgumentParser) -> None:
    add = serve.add_argument
    add("--chip", required=True, type=str.upper, help="its part number, such as TPS61163A")
    add("--pin", help="EN or CTRL, by its name in `board`, such as D18")
    add("--r-iset", "--r-set", dest="ohms", type=_kilo, help="the current-setting resistor")
    add("--state", metavar="FILE", help="keep the level in this file, across restarts")
    add("--restore-off", action="store_true", help="stay off after a restart, if it was off")
    add("--min", dest="minimum", type=_percentage, default=0.0, help="the least lit level, as 5%%")
    add("--max", dest="maximum", type=_percentage, default=1.0, help="the greatest level, as 70%%")
    add("--virtual", action="store_true", help="serve a virtual chip, and print what it latches")
    add = serve.add_argument_group("EasyScale").add_argument
    add("--uart", metavar="PORT", help="in place of --pin, send from that UART, as /dev/ttyAMA0")
    add("--ack", action="store_true", help="have the chip confirm each level; needs --sense")
    add("--sense", "--sense-pin", metavar="PIN", help="reads EN behind a 6.8k series resistor")
    add("--pwm-enable", metavar="PIN", help="holds the chip's PWM pin high")
    add("--bit-rate", type=_kilo, help="a ceiling, in bits a second")
    add = serve.add_argument_group("PWM").add_argument
    add("--pwm", "--pwm-pin", metavar="PIN", help="dim by PWM on this pin")
    add("--frequency", type=_kilo, metavar="HZ", help="default: 25k; TPS61195: 1k")
    add = serve.add_argument_group("the TPS61195's bus").add_argument
    add("--scl", metavar="PIN", help="default: SCL")
    add("--sda", metavar="PIN", help="default: SDA")
    add("--address", type=_address, help="default: 0x2C")


def _parser(first_word: str | None = None) -> argparse.ArgumentParser:
    """Build the parser. If the first word is a command, build only that one, for speed."""
    root = _Parser(prog="tps6116xctl", description="Set a backlight through its service.")
    root.add_argument("--version", action="store_true", help="print the version")
    root.add_argument("--socket", metavar="PATH", help="the service's socket")
    commands = root.add_subparsers(dest="command", parser_class=_Parser, prog=root.prog)
    for name in [first_word] if first_word in _COMMANDS else _COMMANDS:
        parser = commands.add_parser(name, help=_COMMANDS[name], description=_COMMANDS[name])
        parser.add_argument("--socket", metavar="PATH", default=argparse.SUPPRESS)
        if name == "set":
            parser.add_argument("value", type=_value, help=_SPELLINGS.replace("%", "%%"))
        elif name == "dim":
            parser.add_argument("value", type=_level, help=_LEVELS.replace("%", "%%"))
        if name == "get":
            form = parser.add_mutually_exclusive_group().add_argument
            form("--json", action="store_true")
            form("--percent", action="store_true", help="one whole number, 0 only when dark")
        elif name == "serve":
            _add_serve(parser)
        else:
            parser.add_argument("--fade", type=_seconds, default=0.0, metavar="SECONDS")
    return root


def _describe(state: dict[str, Any]) -> str:
    return (
        f"brightness {100 * state['brightness']:.3g}%\n"
        f"code       {state['code']}\n"
        f"current    {state['current']:.2f} mA\n"
        f"enabled    {'yes' if state['enabled'] else 'no'}\n"
        f"restarts   {state['restarts']}"
    )


def _percent(state: dict[str, Any]) -> str:
    lit = state["enabled"] and state["code"]
    return str(max(1, round(100 * state["brightness"])) if lit else 0)


def _perform(args: argparse.Namespace) -> None:
    client = Client(args.socket)
    if args.version:
        from importlib.metadata import version

        print("tps6116xctl", version("adafruit-circuitpython-tps6116x"))
    elif args.command == "serve":
        from tps6116x_ctl.serve import serve

        serve(args)
    elif args.command == "get":
        print((json.dumps if args.json else _percent if args.percent else _describe)(client.get()))
    elif args.command in ("set", "dim"):
        getattr(client, args.command)(**args.value, fade=args.fade)
    elif args.command in ("up", "down"):
        client.step(STEP if args.command == "up" else -STEP, fade=args.fade)
    else:
        getattr(client, args.command)(fade=args.fade)


def _parse(words: list[str]) -> argparse.Namespace:
    parser = _parser(words[0] if words else None)
    for word in words:
        if re.fullmatch(r"-[\d.]+%?", word) and "set" in words and "--fade" not in words[:-1]:
            parser.error(f"a step down is spelled {word[1:]}-")
    args = parser.parse_args(words)
    if not (args.command or args.version):
        parser.error("give a command, such as `set 50%`")
    return args


def main(arguments: Sequence[str] | None = None) -> int:
    """Return 0 when it is done, 1 for no service, hardware or link, and 2 for a bad value."""
    if arguments is None:
        gc.freeze()  # or the exit would search all that was imported for garbage
    try:
        _perform(_parse(list(sys.argv[1:] if arguments is None else arguments)))
    except (ValueError, RuntimeError, NoServiceError) as error:
        print(f"tps6116xctl: {error}", file=sys.stderr)
        return 2 if isinstance(error, ValueError) else 1
    except KeyboardInterrupt:
        return 130
    return 0
