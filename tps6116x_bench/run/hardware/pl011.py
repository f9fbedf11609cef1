# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The transmitter of a PL011. Where ARM's manual leaves a choice, it takes the less helpful one."""

from collections import deque
from collections.abc import Callable
from math import ceil, inf
from typing import Any

from tps6116x_bench import SECOND
from tps6116x_bench.run.hardware.shift_register import ShiftRegister


class Transmitter:
    """It is busy throughout a break, and a break ends only with a whole character.

    Bytes that are sent during a break are lost under it.
    """

    def __init__(self, clock: Any, now: Callable[[], float], drive: Callable[[bool], None]) -> None:
        self._now, self._drive = now, drive
        self.register = ShiftRegister()
        self.shortest_break = inf  # that software has asked for, in characters; 2 is the least
        self._slots: deque[tuple[float, bool]] = deque()
        self._is_high = True  # the shift register's output
        self._break_began: float | None = None
        self._is_held_low = False
        self._next_slot = clock.create_alarm(self._begin_slot)
        self._rise = clock.create_alarm(lambda: self._hold_low(False))
        drive(True)

    @property
    def character_time(self) -> float:
        return 10 * SECOND / self.register.baud

    @property
    def is_busy(self) -> bool:
        return self._is_held_low or self._now() < self.register.empty_at

    def send(self, data: bytes) -> None:
        was_idle = not self._slots
        self._slots.extend(self.register.send(self._now(), data))
        if was_idle:
            self._schedule_slot()

    def start_break(self) -> None:
        if self._break_began is None:
            self._break_began = self._now()
            self._rise.cancel()
            self._hold_low(True)

    def end_break(self) -> None:
        if self._break_began is not None:
            characters = (self._now() - self._break_began) / self.character_time
            self._break_began = None
            self.shortest_break = min(self.shortest_break, characters)
            self._rise.schedule(self.characters_until_rise(characters) * self.character_time)

    def characters_until_rise(self, lasted: float) -> float:
        return max(ceil(lasted), 2) - lasted

    def disable(self) -> None:
        """TX goes high at once. Bytes that are still going out are left to finish."""
        self._break_began = None
        self._rise.cancel()
        self._hold_low(False)

    def _hold_low(self, is_held: bool) -> None:
        self._is_held_low = is_held
        self._drive(self._is_high and not is_held)

    def _begin_slot(self) -> None:
        self._is_high = self._slots.popleft()[1]
        self._drive(self._is_high and not self._is_held_low)
        self._schedule_slot()

    def _schedule_slot(self) -> None:
        if self._slots:
            self._next_slot.schedule(self._slots[0][0] - self._now())
