# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The ``tps6116xctl`` command. Only ``serve`` imports the driver, and so Blinka."""

from __future__ import annotations

import argparse
import gc
import json
import os
import re
import sys

from tps6116x_ctl import levels, wording
from tps6116x_ctl.client import Client, NoServiceError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, NoReturn

    from tps6116x_ctl.reply import Reply

STEP = 0.05  # of the range as the eye sees it, for `up` and `down`
_SOCKET_HELP = "the service's socket"
_NAME_HELP = "which light, if there is more than one"
_FOR_THE_SYSTEM = ("install", "uninstall", "status")
_COMMANDS = {
    "set": "go to a level, or move by an amount",
    "up": "a step brighter, even to the eye",
    "down": "a step dimmer, as far as the dimmest",
    "dim": "lower the light to a level, until `undim`, or a command that wakes it",
    "undim": "undo `dim`, and nothing else",
    "limit": "hold the light at or under a level; 100% lifts the limit",
    "off": "shut the chip down",
    "on": "turn the light on, at the last level",
    "toggle": "off if it is lit, and otherwise on",
    "get": "print the state",
    "watch": "print the state, and again after each change",
    "serve": "hold the pin, and take commands",
    "install": "set the service up under systemd, with the options of `serve`",
    "uninstall": "remove what `install` wrote, and keep the level",
    "status": "say how each light is set up, what it shows, and what is wrong",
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
    from tps6116x_bench import typed_values  # only now, as a hotkey must start quickly

    # A comma is always a decimal point here, as nobody means a fade of 1,500 seconds.
    return typed_values.quantity(typed_values.SECONDS, 0, 86_400)(text.replace(",", "."))


def _add_arguments(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument
    add("--socket", metavar="PATH", default=argparse.SUPPRESS, help=_SOCKET_HELP)
    add("--name", default=argparse.SUPPRESS, help=_NAME_HELP)
    if command == "set":
        add("value", type=levels.level_or_change, help=levels.SPELLINGS.replace("%", "%%"))
        add("--no-wake", action="store_true", help="neither turn the light on nor end a `dim`")
    elif command in ("dim", "limit"):
        add("value", type=levels.level, help=levels.LEVELS.replace("%", "%%"))
    if command in ("get", "watch"):
        form = parser.add_mutually_exclusive_group().add_argument
        form("--json", action="store_true", help="one line, with every key")
        form("--percent", action="store_true", help="one whole number, 0 only when dark")
    elif command in ("serve", "install"):
        from tps6116x_ctl.options.arguments import add_options

        add_options(parser)
    elif command not in _FOR_THE_SYSTEM:
        add("--fade", type=_seconds, default=0.0, metavar="SECONDS")
    if command in _FOR_THE_SYSTEM:
        add("--root", metavar="DIR", help="work under this folder, and start or stop nothing")


def _parser(first_word: str | None = None) -> argparse.ArgumentParser:
    """Build the parser. If the first word is a command, build only that one, for speed."""
    root = _Parser(prog="tps6116xctl", description="Set a backlight through its service.")
    root.add_argument("--version", action="store_true", help="print the version")
    root.add_argument("--socket", metavar="PATH", help=_SOCKET_HELP)
    root.add_argument("--name", help=_NAME_HELP)
    commands = root.add_subparsers(dest="command", parser_class=_Parser, prog=root.prog)
    for name in [first_word] if first_word in _COMMANDS else _COMMANDS:
        text = _COMMANDS[name]
        _add_arguments(
            commands.add_parser(name, help=text.replace("%", "%%"), description=text), name
        )
    return root


def _print_states(client: Client, args: argparse.Namespace) -> None:
    form = json.dumps if args.json else wording.percent if args.percent else wording.describe
    if args.command == "get":
        print(form(client.get()))
        return
    for state in client.watch():
        print(form(state), end="\n\n" if form is wording.describe else "\n", flush=True)


def _perform(args: argparse.Namespace) -> None:
    client = Client(args.socket, name=args.name)
    if args.version:
        from importlib.metadata import version

        print("tps6116xctl", version("adafruit-circuitpython-tps6116x"))
    elif args.command == "serve":
        from tps6116x_ctl.options.arguments import settings_from
        from tps6116x_ctl.service.main import serve

        serve(settings_from(args))
    elif args.command in _FOR_THE_SYSTEM:
        from tps6116x_ctl.install import command

        command.main(args)
    elif args.command in ("get", "watch"):
        _print_states(client, args)
    else:
        state = _change(client, args)
        if sys.stdout.isatty():
            print(wording.result(state))


def _change(client: Client, args: argparse.Namespace) -> Reply:
    if args.command == "set":
        return client.set(**args.value, fade=args.fade, wake=not args.no_wake)
    if args.command in ("up", "down"):
        return client.step(STEP if args.command == "up" else -STEP, fade=args.fade)
    state: Reply = getattr(client, args.command)(**getattr(args, "value", {}), fade=args.fade)
    return state


def _parse(words: list[str]) -> argparse.Namespace:
    at = 2 if words[:1] in (["--name"], ["--socket"]) else 0
    parser = _parser(words[at] if len(words) > at else None)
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
    except BrokenPipeError:  # the reader of `watch` has gone
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    return 0
