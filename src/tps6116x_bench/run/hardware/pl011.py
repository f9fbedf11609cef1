# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A PL011 UART. Where ARM's manual leaves a choice, it takes the less helpful one."""

from collections import deque
from collections.abc import Callable
from math import ceil, inf
from typing import Any, NamedTuple

from tps6116x_bench import SECOND
from tps6116x_bench.run.hardware.shift_register import ShiftRegister

_FIRST_SAMPLE = 0.5 + 1 / 16  # slots after a fall; the receiver looks for one 16 times in a slot
_HALF_FULL, _IDLE_SLOTS = 8, 32  # either of these makes the receive FIFO interrupt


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


class Character(NamedTuple):
    value: int
    has_stop_bit: bool

    @property
    def is_break(self) -> bool:
        return not (self.value or self.has_stop_bit)


class Receiver:
    """Samples RX in the middle of each slot. Only a fall begins a character."""

    def __init__(
        self, clock: Any, register: ShiftRegister, interrupt: Callable[[list[Character]], None]
    ) -> None:
        self._register, self._interrupt = register, interrupt
        self._is_high = False
        self._samples: list[bool] | None = None  # of the character that is arriving
        self._fifo: list[Character] = []
        self._next_sample = clock.create_alarm(self._sample)
        self._time_out = clock.create_alarm(self._empty_the_fifo)

    def line_changed(self, is_high: bool) -> None:
        if self._is_high and not is_high and self._samples is None:
            self._samples = []
            self._next_sample.schedule(_FIRST_SAMPLE * SECOND / self._register.baud)
        self._is_high = is_high

    def disable(self) -> None:
        self._next_sample.cancel()
        self._time_out.cancel()

    def _sample(self) -> None:
        samples, slot = [*(self._samples or ()), self._is_high], SECOND / self._register.baud
        self._samples = None
        if samples[0]:  # too short for a start bit
            return
        if len(samples) < 10:
            self._samples = samples
            self._next_sample.schedule(slot)
            return
        value = sum(bit << place for place, bit in enumerate(samples[1:9]))
        self._fifo.append(Character(value, has_stop_bit=samples[9]))
        self._time_out.schedule(0 if len(self._fifo) >= _HALF_FULL else _IDLE_SLOTS * slot)

    def _empty_the_fifo(self) -> None:
        characters, self._fifo = self._fifo, []
        self._interrupt(characters)
