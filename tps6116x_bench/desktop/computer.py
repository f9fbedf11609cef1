# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The virtual computer: its time and its pins."""

from collections.abc import Callable, Sequence
from math import inf
from typing import Any

from tps6116x_bench import US
from tps6116x_bench.circuit import Circuit, Drive
from tps6116x_bench.desktop.platforms import PLATFORMS, Pin
from tps6116x_bench.rp2040 import Board

_LAPS = 20  # are charged for together
_LAP_TIME = 10 * US


class Computer:
    """What the board's modules act on."""

    def __init__(self, circuits: Sequence[Circuit], platform: str, frequency: int) -> None:
        self.platform = PLATFORMS[platform]
        self.board = Board(circuits, frequency)
        self.claimed: set[int] = set()
        self.deadline = inf
        self.on_deadline: Callable[[], None] = lambda: None
        self.around_write: Callable[[bool], None] = lambda after: None  # where a pause can fall
        self._driven: dict[int, Drive] = {}
        self._laps = 0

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

    def lap(self) -> None:
        """Each pass through a script's loop takes time, so that any loop meets the deadline."""
        self._laps += 1
        if self._laps % _LAPS == 0:
            self.wait(_LAPS * _LAP_TIME)
