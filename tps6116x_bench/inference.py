# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Reads the chip, its pins, its resistor and the board from a script, where they are plain."""

import ast
import operator
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from tps6116x_bench.chips.specs import SPECS, Protocol
from tps6116x_bench.desktop import lacking
from tps6116x_bench.script import files_of, imported, look_in, parse, read_script, search_path

TIED_HIGH = "VIN"
_WRAPPERS = ("DigitalInOut", "PWMOut", "const", "int", "float")  # that stand for their argument
_ARITHMETIC: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_DEEPEST = 20  # names that stand for names
_ON_BOARDS = lacking.MODULES - lacking.ON_A_PI | {
    "supervisor",
    "rp2pio",
    "analogio",
    "sleep_ms",
    "wait=False",
}
_ON_LINUX = lacking.ROUND_BLINKA | {"argparse", "pathlib", "signal", "subprocess", "threading"}
_ADAPTS = frozenset(("hasattr", "AttributeError", "board_id"))  # to its board
_PI_ONLY = range(14, 28)  # an Arduino-style header stops at D13


@dataclass
class Wanted:
    """One light, as the script makes it. Pins are names in ``board``, and None is unknown."""

    chip: str
    pin: str | None = None
    pwm_pin: str | None = None
    sense_pin: str | None = None
    ohms: float | None = None


@dataclass
class Findings:
    lights: list[Wanted]
    board: str | None
    pins: list[str]  # that it needs, by their names in `board`


class _Module:
    """The names in one file. One that is bound in two ways is not plain, and has no value."""

    def __init__(self, path: Path, project: "_Project") -> None:
        self.tree = parse(path)
        self._path, self._project = path, project
        self._bound: dict[str, list[ast.expr | str | None]] = defaultdict(list)
        self._stars: list[str] = []
        given: dict[ast.AST, ast.expr] = {}
        for node in ast.walk(self.tree):  # a statement comes before its targets
            given.update(_assignments(node))
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                self._bound[node.id].append(given.get(node))
            elif isinstance(node, ast.arg):
                self._bound[node.arg].append(None)
            elif isinstance(node, ast.Import | ast.ImportFrom):
                self._bind_imports(node)

    def _bind_imports(self, node: ast.Import | ast.ImportFrom) -> None:
        for alias in node.names:
            if isinstance(node, ast.Import):
                top = alias.name.partition(".")[0]
                self._bound[alias.asname or top].append(alias.name if alias.asname else top)
                continue
            package = self._project.name_of(self._path)[: -node.level] if node.level else ()
            source = ".".join(filter(None, (*package, node.module)))
            if alias.name == "*":
                self._stars.append(source)
            else:
                self._bound[alias.asname or alias.name].append(f"{source}.{alias.name}")

    def lookup(self, name: str, depth: int) -> Any:
        if name not in self._bound:
            values = [self._project.follow(f"{source}.{name}", depth) for source in self._stars]
            return next((value for value in values if _is_known(value)), name)
        found = {
            self._project.follow(it, depth) if isinstance(it, str) else self.value(it, depth)
            for it in self._bound[name]
        }
        return found.pop() if len(found) == 1 else None

    def value(self, node: ast.expr | None, depth: int = 0) -> Any:
        """A number, a dotted name such as ``board.GP15``, or None."""
        if (depth := depth + 1) > _DEEPEST:
            return None
        if isinstance(node, ast.Constant):
            return node.value if isinstance(node.value, int | float) else None
        if isinstance(node, ast.Name):
            return self.lookup(node.id, depth)
        if isinstance(node, ast.Attribute):
            owner = self.value(node.value, depth)
            return (
                self._project.follow(f"{owner}.{node.attr}", depth)
                if isinstance(owner, str)
                else None
            )
        if isinstance(node, ast.Call) and _last(self.value(node.func, depth)) in _WRAPPERS:
            return self.value(_argument(node, "pin", 0), depth)
        if isinstance(node, ast.BinOp) and type(node.op) in _ARITHMETIC:
            sides = [self.value(side, depth) for side in (node.left, node.right)]
            if all(isinstance(side, int | float) and 0 < side < 1e9 for side in sides):
                return _ARITHMETIC[type(node.op)](*sides)
        return None


class _Project:
    def __init__(self, script: Path) -> None:
        self._folders = search_path(script)
        self.module = cache(lambda path: _Module(path, self))

    def name_of(self, path: Path) -> tuple[str, ...]:
        folder = self._folders[path.is_relative_to(self._folders[1])]
        return path.relative_to(folder).with_suffix("").parts

    def find(self, name: str) -> Path | None:
        """One of the project's own modules. A copy of the driver is not that."""
        return (
            None if name.startswith("adafruit_") else look_in(self._folders, name.replace(".", "/"))
        )

    def follow(self, dotted: str, depth: int) -> Any:
        """The value of a name in one of the project's modules, or else the name itself."""
        module, _, name = dotted.rpartition(".")
        path = self.find(module) if module and not self.find(dotted) else None
        if depth > _DEEPEST:
            return None
        return self.module(path).lookup(name, depth + 1) if path else dotted


def infer(script: Path) -> Findings:
    project = _Project(script)
    modules = imported(script, project.find)
    paths = [script, *(file for path in modules.values() if path for file in files_of(path))]
    lights, pins, words = [], set(), set(modules)
    for module in map(project.module, paths):
        words.update(filter(None, map(_board_word, ast.walk(module.tree))))
        nodes = [node for node in ast.walk(module.tree) if isinstance(node, ast.expr)]
        for node in sorted(nodes, key=lambda node: (node.lineno, node.col_offset)):
            if isinstance(node, ast.Attribute | ast.Name):
                pins.add(_pin(module.value(node)))
            elif isinstance(node, ast.Call) and (chip := _last(module.value(node.func))) in SPECS:
                lights.append(_light(chip, node, module))
    is_program = read_script(script).startswith("#!")
    named = set(filter(None, pins))
    needed = [] if words & _ADAPTS else sorted(named)
    return Findings(lights, _board(words, named, is_program), needed)


def _light(chip: str, call: ast.Call, module: _Module) -> Wanted:
    def pin(name: str, position: int | None = None) -> str | None:
        node = _argument(call, name, position)
        hidden = any(keyword.arg is None for keyword in call.keywords)
        return TIED_HIGH if node is None and not hidden else _pin(module.value(node))

    def wired(name: str) -> str | None:
        return _pin(module.value(_argument(call, name)))

    protocol = SPECS[chip].protocol
    ohms = module.value(_argument(call, SPECS[chip].resistor))
    light = Wanted(chip, sense_pin=wired("sense"))
    light.ohms = ohms if isinstance(ohms, int | float) and 0 < ohms < 1e9 else None
    if protocol is Protocol.TWO_BYTES:
        light.pin = _pin(module.value(_argument(call, "ctrl", 0))) or wired("pwm")
    else:
        light.pin = pin("en", None if protocol is Protocol.SMBUS else 0)
        light.pwm_pin = wired("pwm") or wired("pwm_enable")
    return light


def _board(words: set[str], pins: set[str], is_program: bool) -> str | None:
    """A Raspberry Pi if something says so and nothing says otherwise."""
    if words & _ON_BOARDS or any(re.match(r"GP\d|IO\d|A\d|LED", pin) for pin in pins):
        return "pico"
    high = any(pin == f"D{number}" for pin in pins for number in _PI_ONLY)
    return "pi" if high or is_program or words & _ON_LINUX else None


def _board_word(node: ast.AST) -> str | None:
    """A use of what only a microcontroller has, other than a module; or a look at the board."""
    if isinstance(node, ast.keyword):
        return "wait=False" if node.arg == "wait" and ast.unparse(node.value) == "False" else None
    if isinstance(node, ast.ExceptHandler) and not node.type:
        return "AttributeError"
    word = getattr(node, "attr", None) or getattr(node, "id", None)
    return word if word in ("sleep_ms", *_ADAPTS) else None


def _assignments(node: ast.AST) -> Iterator[tuple[ast.AST, ast.expr]]:
    if isinstance(node, ast.Assign):
        for target in node.targets:
            if isinstance(target, ast.Tuple) and isinstance(node.value, ast.Tuple):
                yield from zip(target.elts, node.value.elts, strict=False)
            yield target, node.value
    elif isinstance(node, ast.AnnAssign) and node.value:
        yield node.target, node.value
    elif isinstance(node, ast.withitem) and node.optional_vars:
        yield node.optional_vars, node.context_expr


def _argument(call: ast.Call, name: str, position: int | None = None) -> ast.expr | None:
    """An explicit None counts as left out."""
    nodes = [keyword.value for keyword in call.keywords if keyword.arg == name]
    nodes += [] if position is None else call.args[position : position + 1]
    return next((n for n in nodes if not (isinstance(n, ast.Constant) and n.value is None)), None)


def _last(value: Any) -> str:
    return value.rpartition(".")[2] if isinstance(value, str) else ""


def _pin(value: Any) -> str | None:
    match = re.fullmatch(r"board\.([A-Z]\w*)|microcontroller\.pin\.(GPIO\d+)", str(value))
    return (match[1] or match[2]) if match else None


def _is_known(value: Any) -> bool:
    """Whether a name that a ``*`` may have brought is one that matters here."""
    return isinstance(value, int | float) or _last(value) in SPECS or bool(_pin(value))
