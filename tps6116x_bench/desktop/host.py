# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The virtual computer: its time, its pins, and the modules that a script finds on it."""

import ast
import builtins
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from math import inf
from pathlib import Path
from types import ModuleType
from typing import Any

from tps6116x_bench import US
from tps6116x_bench.circuit import Circuit, Drive
from tps6116x_bench.desktop import clocks, peripherals, rp2pio
from tps6116x_bench.rp2040 import Board
from tps6116x_bench.script import local_module, read_script

_DRIVER = "adafruit_tps6116x"
_LAPS = 20  # are charged for together
_LAP_TIME = 10 * US


@dataclass(frozen=True)
class Platform:
    """What tells one kind of board from another."""

    board_id: str
    prefix: str  # of the pin names
    pins: int
    aliases: dict[str, int]
    write_time: float
    is_linux: bool


PLATFORMS = {
    "pico": Platform(
        "raspberry_pi_pico", "GP", 29, {"LED": 25, "A0": 26, "A1": 27, "A2": 28}, 6 * US, False
    ),
    "pi": Platform("RASPBERRY_PI_4B", "D", 28, {"SDA": 2, "SCL": 3}, 3 * US, True),
}


@dataclass(frozen=True)
class Pin:
    """An attribute of ``board``."""

    id: int
    name: str

    def __repr__(self) -> str:
        return f"board.{self.name}"


class Host:
    """Imports the driver, and a script's own modules, afresh with the board's modules in view.

    Nothing in ``sys.modules`` is touched, so several hosts can live in one process.
    """

    def __init__(
        self,
        circuits: Sequence[Circuit],
        platform: str = "pico",
        frequency: int = 125_000_000,
        script: Path | None = None,
    ) -> None:
        self.platform = PLATFORMS[platform]
        self.board = Board(circuits, frequency)
        self.claimed: set[int] = set()
        self.deadline = inf
        self.on_deadline: Callable[[], None] = lambda: None
        self.around_write: Callable[[bool], None] = lambda after: None  # where a pause can fall
        self.builtins: dict[str, Any] = {**vars(builtins), "__import__": self._import}
        self.builtins["__lap__"], self._laps = self._lap, 0
        self.modules: dict[str, ModuleType | None] = {"rp2pio": None, "supervisor": None}
        for source in (clocks, peripherals, rp2pio):
            for name, members in source.modules(self).items():
                module = self.modules[name] = ModuleType(name)
                vars(module).update(members)
        self._script = script
        self._driven: dict[int, Drive] = {}
        self.board.begin()

    def pins(self) -> dict[str, Pin]:
        names = [f"{self.platform.prefix}{number}" for number in range(self.platform.pins)]
        pins = {name: Pin(number, name) for number, name in enumerate(names)}
        return pins | {alias: pins[names[n]] for alias, n in self.platform.aliases.items()}

    def wait(self, nanos: float, until: Callable[[], bool] | None = None) -> None:
        left = self.deadline - self.board.now
        self.board.idle(min(nanos, max(left, 0)), until)
        if self.board.now >= self.deadline:
            self.on_deadline()

    def claim(self, pin: Any) -> int:
        if not isinstance(pin, Pin):
            raise TypeError(f"pin must be of type Pin, not {type(pin).__name__}")
        if pin.id in self.claimed:
            raise ValueError(f"{pin.name} in use")
        self.claimed.add(pin.id)
        return pin.id

    def release(self, number: int) -> None:
        self.claimed.discard(number)
        self.drive(number, Drive.FLOAT)

    def drive(self, number: int, drive: Drive, is_pwm: bool = False) -> None:
        self._driven[number] = drive
        self.board.drive(number, drive, is_pwm)

    def read(self, number: int) -> bool:
        own = self._driven.get(number) in (Drive.HIGH, Drive.PULL_UP)
        return self.board.levels.get(number, own)

    def load(self, name: str) -> Any:
        """Import a top-level module as a script would."""
        if name not in self.modules:
            path = local_module(self._script, name) if self._script else None
            if not path and name == _DRIVER:
                spec = find_spec(name)
                path = Path(spec.origin) if spec and spec.origin else None
            if not path:
                return builtins.__import__(name)
            module = self.modules[name] = ModuleType(name)
            try:
                self.execute(path, vars(module))
            except BaseException:
                del self.modules[name]
                raise
        if self.modules[name] is None:
            raise ModuleNotFoundError(f"No module named '{name}'", name=name)
        return self.modules[name]

    def execute(self, path: Path, namespace: dict[str, Any]) -> None:
        namespace.update(__builtins__=self.builtins, __file__=str(path))
        source = read_script(path)
        if path.stem == _DRIVER:  # its loops all read a clock or a pin, which takes time
            exec(compile(source, str(path), "exec"), namespace)
            return
        tree = ast.parse(source, str(path))
        for node in ast.walk(tree):
            if isinstance(node, ast.While | ast.For):
                node.body.insert(0, ast.Expr(ast.Call(ast.Name("__lap__", ast.Load()), [], [])))
        exec(compile(ast.fix_missing_locations(tree), str(path), "exec"), namespace)

    def _lap(self) -> None:
        """Each pass through a script's loop takes time, so that any loop meets the deadline."""
        self._laps += 1
        if self._laps % _LAPS == 0:
            self.wait(_LAPS * _LAP_TIME)

    def _import(self, name: str, *details: Any, **options: Any) -> Any:
        return builtins.__import__(name, *details, **options) if "." in name else self.load(name)
