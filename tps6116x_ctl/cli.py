# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The ``tps6116xctl`` command. Only ``serve`` imports the driver, and so Blinka."""

from __future__ import annotations

import argparse
import gc
import json
import re
import sys

from tps6116x_ctl import levels
from tps6116x_ctl.client import Client, NoServiceError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, NoReturn

    from tps6116x_ctl.reply import LightState

STEP = 0.05  # of the range as the eye sees it, for `up` and `down`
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


def _seconds(text: str) -> float:
    from tps6116x_ctl import typed_values  # only now, as a hotkey must start quickly

    # A comma is always a decimal point here, as nobody means a fade of 1,500 seconds.
    return typed_values.quantity(typed_values.SECONDS, 0, 86_400)(text.replace(",", "."))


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
            parser.add_argument(
                "value", type=levels.level_or_change, help=levels.SPELLINGS.replace("%", "%%")
            )
        elif name == "dim":
            parser.add_argument("value", type=levels.level, help=levels.LEVELS.replace("%", "%%"))
        if name == "get":
            form = parser.add_mutually_exclusive_group().add_argument
            form("--json", action="store_true")
            form("--percent", action="store_true", help="one whole number, 0 only when dark")
        elif name == "serve":
            from tps6116x_ctl.serve_options import add_options

            add_options(parser)
        else:
            parser.add_argument("--fade", type=_seconds, default=0.0, metavar="SECONDS")
    return root


def _describe(state: LightState) -> str:
    return (
        f"brightness {100 * state['brightness']:.3g}%\n"
        f"code       {state['code']}\n"
        f"current    {state['current']:.2f} mA\n"
        f"enabled    {'yes' if state['enabled'] else 'no'}\n"
        f"restarts   {state['restarts']}"
    )


def _percent(state: LightState) -> str:
    lit = state["enabled"] and state["code"]
    return str(max(1, round(100 * state["brightness"])) if lit else 0)


def _perform(args: argparse.Namespace) -> None:
    client = Client(args.socket)
    if args.version:
        from importlib.metadata import version

        print("tps6116xctl", version("adafruit-circuitpython-tps6116x"))
    elif args.command == "serve":
        from tps6116x_ctl.serve import serve
        from tps6116x_ctl.serve_options import settings_from

        serve(settings_from(args))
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
