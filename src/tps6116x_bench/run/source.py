# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Reads from a script's source what must be known before it runs, such as the kind of board."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from tps6116x_bench.run.desktop import lacking
from tps6116x_bench.run.desktop.platforms import PLATFORMS
from tps6116x_bench.run.script import files_of, imported, look_in, parse, read_script, search_path
from tps6116x_bench.shared.chips.specs import SPECS

_ON_BOARDS = lacking.MODULES - lacking.ON_A_PI | {
    "alarm",
    "rtc",
    "supervisor",
    "rp2pio",
    "analogio",
    "sleep_ms",
    "wait=False",
}
_ON_LINUX = lacking.BYPASS_BLINKA | {
    "argparse",
    "pathlib",
    "serial",
    "signal",
    "subprocess",
    "threading",
}
_ADAPTS = frozenset(("hasattr", "AttributeError", "board_id"))  # signs that it suits any board
_PI_ONLY = range(14, 28)  # an Arduino-style header stops at D13


@dataclass
class Findings:
    is_for_a_pi: bool
    pins: list[str]  # the names in `board` that it uses
    adapts: bool  # it checks what the board has, so it may not need every pin that it names
    called_chips: list[str]  # the classes that it calls by their own names
    chips: list[str]  # the chips that it makes, and then any other that it names
    passes_en: bool  # to a TPS61195, which then cannot answer on its bus until the light is made


def read_source(script: Path) -> Findings:
    """Look through the script and the project's own modules."""

    def find(name: str) -> Path | None:
        return None if name.startswith("adafruit_") else look_in(search_path(script), name)

    modules = imported(script, find)
    paths = [script, *(file for path in modules.values() if path for file in files_of(path))]
    trees = [parse(path) for path in paths]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    words = set(modules) | {word for node in nodes if (word := _telling_word(node))}
    pins = sorted({pin for tree in trees for pin in _pin_names(tree)})
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    called = [name for call in calls if (name := _name(call.func)) in SPECS]
    named = [name for node in nodes if (name := _name(node)) in SPECS]
    panels = [call for call in calls if _name(call.func) == "TPS61195"]
    return Findings(
        is_for_a_pi=_is_for_a_pi(words, pins, read_script(script).startswith("#!")),
        pins=pins,
        adapts=bool(words & _ADAPTS),
        called_chips=called,
        chips=list(dict.fromkeys(called + named)),
        passes_en=any(keyword.arg == "en" for call in panels for keyword in call.keywords),
    )


def _name(node: ast.AST) -> str:
    """The last word of a name, an attribute or an import."""
    if isinstance(node, ast.alias):
        return node.name
    return str(getattr(node, "attr", None) or getattr(node, "id", ""))


def _pin_names(tree: ast.AST) -> Iterator[str]:
    boards, takes_all = {"board"}, False  # the file's names for `board`
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            boards |= {it.asname for it in node.names if it.name == "board" and it.asname}
        elif isinstance(node, ast.ImportFrom) and node.module == "board":
            takes_all |= node.names[0].name == "*"
            yield from (alias.name for alias in node.names if alias.name[0].isupper())
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and node.attr[0].isupper():
            if _name(node.value) in boards or ast.unparse(node.value) == "microcontroller.pin":
                yield node.attr
        elif takes_all and isinstance(node, ast.Name) and node.id in PLATFORMS["pico"].pins:
            yield node.id


def _is_for_a_pi(words: set[str], pins: list[str], is_a_program: bool) -> bool:
    """A Raspberry Pi if something says so and nothing says otherwise."""
    if words & _ON_BOARDS or any(re.match(r"GP\d|IO\d|A\d|LED", pin) for pin in pins):
        return False
    has_a_pis_pin = any(f"D{number}" in pins for number in _PI_ONLY)
    return has_a_pis_pin or is_a_program or bool(words & _ON_LINUX)


def _telling_word(node: ast.AST) -> str | None:
    """A word that shows a script to be for a microcontroller, or to check which board it has."""
    if isinstance(node, ast.keyword):
        return "wait=False" if node.arg == "wait" and ast.unparse(node.value) == "False" else None
    if isinstance(node, ast.ExceptHandler) and not node.type:
        return "AttributeError"
    return _name(node) if _name(node) in ("sleep_ms", *_ADAPTS) else None
