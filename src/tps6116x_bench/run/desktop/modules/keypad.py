# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``keypad``, for buttons with a pin each."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from tps6116x_bench import MS, SECOND, US
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.lacking import Native
from tps6116x_bench.run.desktop.modules.clocks import ticks_ms
from tps6116x_bench.run.desktop.modules.peripheral import Peripheral
from tps6116x_bench.run.hardware.circuit import Drive

_CALL = 20 * US


@dataclass(unsafe_hash=True, repr=False)
class Event(Native):
    _listed_as = "keypad.Event"
    key_number: int = 0
    pressed: bool = True
    timestamp: int = field(default=0, compare=False)

    @property
    def released(self) -> bool:
        return not self.pressed

    def __repr__(self) -> str:
        return f"<Event: key_number {self.key_number} {'pressed' if self.pressed else 'released'}>"


class EventQueue(Native):
    _listed_as = "keypad.EventQueue"
    overflowed = False

    def __init__(self, host: Computer, size: int) -> None:
        self._host, self._size = host, size
        self._events: deque[Event] = deque()

    def _record(self, event: Event) -> None:
        if len(self._events) < self._size:
            self._events.append(event)
        else:
            self.overflowed = True

    def get(self) -> Event | None:
        return self._events.popleft() if self else None

    def get_into(self, event: Event) -> bool:
        if found := self.get():
            vars(event).update(vars(found))
        return found is not None

    def clear(self) -> None:
        self._events.clear()
        self.overflowed = False

    def __len__(self) -> int:
        self._host.wait(_CALL)
        return len(self._events)


class Keys(Peripheral):
    """Scanned in the background, as on a board. A press does not bounce."""

    _listed_as = "keypad.Keys"
    key_count = 0
    events: Any = None

    def __init__(
        self,
        pins: Sequence[Any],
        *,
        value_when_pressed: bool,
        pull: bool = True,
        interval: float = 0.02,
        max_events: int = 64,
        debounce_threshold: int = 1,
    ) -> None:
        super().__init__(*pins)
        self.key_count = len(pins)
        self.events = EventQueue(self._host, max_events)
        self._active, self._interval = value_when_pressed, max(interval * SECOND, MS)
        self._down = [False] * len(pins)
        if not value_when_pressed:  # by the board's pull-up, or one outside
            for number in self._pins:
                self._host.drive(number, Drive.PULL_UP)
        self._alarm = self._host.board.clock.create_alarm(self._scan)
        self._scan()

    def _scan(self) -> None:
        for key, number in enumerate(self._pins):
            down = self._host.read(number) == self._active
            if down != self._down[key]:
                self._down[key] = down
                self.events._record(Event(key, down, ticks_ms(self._host)))
        self._alarm.schedule(self._interval)

    def reset(self) -> None:
        self._down = [False] * self.key_count

    def deinit(self) -> None:
        self._alarm.cancel()
        super().deinit()


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    return {"keypad": {"Keys": Keys._on(host), "Event": Event, "EventQueue": EventQueue}}
