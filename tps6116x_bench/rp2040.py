# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""rp2040py's RP2040, wired to circuits. Both script runners use its clock and its PIO blocks."""

from collections.abc import Callable, Sequence
from functools import partial
from math import ceil
from typing import Any

from rp2040py.gpio_pin import FUNCTION_PWM, GPIOPinState
from rp2040py.simulator import Simulator
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from tps6116x_bench import SECOND
from tps6116x_bench.chips import TPS61195Chip
from tps6116x_bench.circuit import Circuit, Drive

LIGHT_SENSOR_PERIOD = 4 * SECOND
_DRIVES = {
    GPIOPinState.LOW: Drive.LOW,
    GPIOPinState.HIGH: Drive.HIGH,
    GPIOPinState.INPUT_PULL_UP: Drive.PULL_UP,
}


class Board:
    """An emulated RP2040 with circuits on its pins, a bus, and a light sensor on its ADC."""

    def __init__(self, circuits: Sequence[Circuit], frequency: int = 125_000_000) -> None:
        self.circuits = circuits
        self.frequency = frequency
        self.mcu: Any = Simulator().rp2040
        self.mcu.logger = ConsoleLogger(LogLevel.ERROR)
        self.clock: Any = self.mcu.clock
        self.levels: dict[int, bool] = {}  # of the pins that a circuit feeds
        self.bus = Bus(circuits)
        self._origin = 0.0
        for number, pin in enumerate(self.mcu.gpio):
            pin.add_listener(partial(self._changed, number))
        for circuit in circuits:
            circuit.attach(self.clock, lambda: self.now, self._feed)

    @property
    def now(self) -> float:
        """Time since the script began."""
        return float(self.clock.nanos - self._origin)

    def begin(self) -> None:
        self._origin = self.clock.nanos
        for circuit in self.circuits:
            circuit.begin()

    def finish(self) -> None:
        for circuit in self.circuits:
            circuit.finish()

    def drive(self, number: int, drive: Drive, is_pwm: bool = False) -> None:
        for circuit in self.circuits:
            circuit.drive(number, drive, is_pwm)

    def daylight(self) -> float:
        """What the light sensor reads: from 0 up to 1 and back, over and over."""
        return 1 - abs(1 - 2 * (self.now % LIGHT_SENSOR_PERIOD) / LIGHT_SENSOR_PERIOD)

    def idle(self, nanos: float, until: Callable[[], bool] | None = None) -> None:
        """Let time pass with the core at rest, stepping the PIO blocks on the cycle."""
        clock, cycle = self.clock, SECOND / self.frequency
        blocks = [block for block in self.mcu.pio if not block.stopped]
        if not (blocks or until):
            clock.tick(nanos)
            return
        left = ceil(nanos / cycle)
        while left > 0 and not (until and until()):
            step = left
            for block in blocks:
                due = (block.next_due_fp - block.cycle_fp + 255) >> 8
                step = due if due < step else step
            if clock.has_scheduled_alarm:
                step = min(step, ceil(clock.nanos_to_next_alarm / cycle))
            step = step if step > 0 else 1
            left -= step
            clock.tick(step * cycle)
            for block in blocks:
                block.advance(step)

    def _changed(self, number: int, state: GPIOPinState, _: GPIOPinState) -> None:
        is_pwm = self.mcu.gpio[number].function_select == FUNCTION_PWM
        self.drive(number, _DRIVES.get(state, Drive.FLOAT), is_pwm)

    def _feed(self, number: int, level: bool) -> None:
        self.levels[number] = level
        self.mcu.gpio[number].set_input_value(level)  # a pad does not read back its own output


class Bus:
    """The I2C bus, a byte at a time. Every TPS61195 is on it."""

    def __init__(self, circuits: Sequence[Circuit]) -> None:
        self._members = [(c, c.chip) for c in circuits if isinstance(c.chip, TPS61195Chip)]
        self._selected: tuple[Circuit, TPS61195Chip] | None = None

    def connect(self, address: int, reading: bool) -> bool:
        for circuit, chip in self._members:
            if chip.connect(circuit.now, address, reading):
                self._selected = (circuit, chip)
                return True
        return False

    def write(self, byte: int) -> bool:
        return self._selected is not None and self._selected[1].write(byte)

    def read(self) -> int:
        return self._selected[1].read(self._selected[0].now) if self._selected else 0xFF

    def stop(self) -> None:
        if self._selected:
            self._selected[1].stop(self._selected[0].now)
        self._selected = None
