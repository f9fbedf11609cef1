# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The virtual computer: its time and its pins."""

from collections.abc import Callable, Sequence
from math import inf
from typing import Any

from tps6116x_bench import MS, SECOND
from tps6116x_bench.run.desktop.platforms import PLATFORMS, BlinkaPin, Pin
from tps6116x_bench.run.hardware.circuit import Circuit, Drive
from tps6116x_bench.run.hardware.rp2040 import Board
from tps6116x_bench.run.hardware.system_clock import BOOT_FREQUENCY

BOOT_TIME = 1 * SECOND  # before a script begins, in which CircuitPython offers safe mode
_UPTIME_OF_A_PI = 10 * SECOND
_STRIDE = 16  # PIO instructions between two looks at a FIFO, whose four words outlast them
# Loops that do nothing are charged in batches of this much time, for speed.
_MOST_UNSPENT = 1 * MS


class Computer:
    """The virtual computer that the stand-ins for a board's built-in modules act on."""

    def __init__(self, circuits: Sequence[Circuit], platform: str, frequency: int) -> None:
        self.platform = PLATFORMS[platform]
        self.board = Board(circuits, frequency)
        self.claimed: set[int] = set()
        self.booted_at = -(_UPTIME_OF_A_PI if self.platform.is_linux else BOOT_TIME)
        self.midnight = self.booted_at  # when the time of day was 00:00
        self.deadline = inf
        self.on_deadline: Callable[[], None] = lambda: None
        self.around_write: Callable[[bool], None] = lambda after: None  # a test's hook for a pause
        self._driven: dict[int, Drive] = {}
        self.peripherals: list[Any] = []  # that hold pins
        self._waits = 0
        # For each of the script's loops, how many waits came before its last pass.
        self._last_laps: dict[int, int] = {}
        self._unspent_loop_time = 0.0

    def pins(self) -> dict[str, Pin]:
        """Each name in ``board``. A pin with several names goes by its first."""
        first: dict[int, Pin] = {}
        kind = BlinkaPin if self.platform.is_linux else Pin
        return {name: first.setdefault(n, kind(n, name)) for name, n in self.platform.pins.items()}

    def wait(self, nanos: float, until: Callable[[], bool] | None = None) -> None:
        """Let time pass, as every call that touches the hardware does first."""
        self._waits += 1
        if self._unspent_loop_time:
            self._spend_loop_time()
        self._let_time_pass(nanos, until)

    def cpu_time(self, nanos: float) -> float:
        """How long work takes at the present clock, if it takes that long at 125 MHz."""
        return nanos * BOOT_FREQUENCY / self.board.frequency

    def lap(self, loop: int) -> None:
        """Count one pass of a script's loop. It costs time only if the last pass took none.

        So any loop meets the deadline, and one that times itself keeps the timing that it chose.
        """
        if self._last_laps.get(loop) != self._waits:
            self._last_laps[loop] = self._waits
            return
        self._unspent_loop_time += self.cpu_time(self.platform.lap_time)
        if self._unspent_loop_time > _MOST_UNSPENT:
            self._spend_loop_time()

    def assign(self) -> None:
        """Spend the time that the driver's Python takes on a board to assign a property."""
        self.wait(self.cpu_time(self.platform.assignment_time))

    def _spend_loop_time(self) -> None:
        unspent, self._unspent_loop_time = self._unspent_loop_time, 0.0
        self._let_time_pass(unspent, None)

    def _let_time_pass(self, nanos: float, until: Callable[[], bool] | None) -> None:
        if self.deadline == inf:  # the same, but quicker
            self.board.idle(nanos, until, _STRIDE)
            return
        left = self.deadline - self.board.now
        self.board.idle(min(nanos, max(left, 0)), until, _STRIDE)
        if self.board.now >= self.deadline:
            self.on_deadline()

    def check_free(self, pin: Any, argument: str = "pin") -> int:
        if not isinstance(pin, Pin):
            raise TypeError(f"{argument} must be of type Pin, not {type(pin).__name__}")
        if pin._number in self.claimed:
            raise ValueError(f"{pin._name} in use")
        return pin._number

    def claim(self, pin: Any) -> int:
        number = self.check_free(pin)
        self.claimed.add(number)
        return number

    def release(self, number: int) -> None:
        self.claimed.discard(number)
        self.drive(number, Drive.FLOAT)

    def release_all(self) -> None:
        """Do to the pins what the board does when a script has ended."""
        for peripheral in self.peripherals[::-1]:
            if not (self.platform.is_linux and peripheral._outlasts_linux):
                peripheral.deinit()

    def drive(self, number: int, drive: Drive, is_pwm: bool = False) -> None:
        self._driven[number] = drive
        self.board.drive(number, drive, is_pwm)

    def read(self, number: int) -> bool:
        drive, pressed = self._driven.get(number), self.board.pressed
        own = drive is not Drive.LOW if number in pressed else drive in (Drive.HIGH, Drive.PULL_UP)
        return self.board.line_states.get(number, own) and not pressed[number]
