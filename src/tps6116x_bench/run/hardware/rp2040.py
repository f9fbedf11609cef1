# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""rp2040py's RP2040, wired to circuits. Both script runners use its clock and its PIO blocks."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from math import ceil
from operator import attrgetter
from typing import Any, NamedTuple

from rp2040py.gpio_pin import FUNCTION_PWM, GPIOPinState
from rp2040py.rp2040 import RP2040
from rp2040py.simulator import Simulator
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from tps6116x_bench import MS, SECOND
from tps6116x_bench.run.hardware.circuit import Circuit, Drive, History
from tps6116x_bench.run.hardware.i2c import Bus
from tps6116x_bench.run.hardware.system_clock import BOOT_FREQUENCY

LIGHT_SENSOR_PERIOD = 4 * SECOND
AFTERMATH = 30 * MS  # after a script: long enough for a low PWM pin to shut a chip down
_JMP_X_DEC = 0x0040  # the instruction, less its address
_STEPS_AT_A_TIME = 1_000
_DRIVES = {
    GPIOPinState.LOW: Drive.LOW,
    GPIOPinState.HIGH: Drive.HIGH,
    GPIOPinState.INPUT_PULL_UP: Drive.PULL_UP,
}


class Press(NamedTuple):
    """A button that grounds a pin, which an outside pull-up holds high otherwise."""

    pin: int
    time: float
    hold: float


class _Microcontroller(RP2040):
    """Its flash is not erased, which would take most of the time that making a board takes."""

    def reset(self, *, preserve_flash: bool = False, from_watchdog: bool = False) -> None:
        super().reset(preserve_flash=True, from_watchdog=from_watchdog)


class Board:
    """An emulated RP2040 with circuits and buttons on its pins, a bus, and a light sensor."""

    def __init__(
        self,
        circuits: Sequence[Circuit],
        frequency: int = BOOT_FREQUENCY,
        clock_for: Callable[[Any], Any] = attrgetter("clock"),
    ) -> None:
        self.circuits: list[Circuit] = []
        self._listeners: list[Circuit | History] = []  # each is told of every change on a pin
        self.frequency = frequency
        self.mcu: Any = Simulator(rp2040=_Microcontroller()).rp2040
        self.mcu.logger = ConsoleLogger(LogLevel.ERROR)
        self.clock: Any = clock_for(self.mcu)  # of real time, for all that is outside the pins
        self.line_states: dict[int, bool] = {}  # of the pins that a circuit feeds
        self.line_watchers: dict[int, Callable[[bool], None]] = {}  # such as a UART's RX
        self.bus = Bus(self.circuits)
        self.pressed: Counter[int] = Counter()  # how many hold each pin that has a button
        self.refresh_input: Callable[[int], None] = lambda pin: None  # its button or wire changed
        self._pads = list(self.mcu.gpio)
        self._pin_of_pad = list(range(len(self._pads)))
        self._pad_of_pin = {pin: pin for pin in self._pin_of_pad}
        self._connected: set[int] = set()
        self._origin = 0.0
        for number, pin in enumerate(self.mcu.gpio):
            pin.add_listener(partial(self._changed, number))
        for circuit in circuits:
            self.attach(circuit)

    def attach(self, circuit: Circuit) -> None:
        circuit.attach(self.clock, lambda: self.clock.nanos - self._origin, self._feed)
        self.circuits.append(circuit)
        self._listeners.append(circuit)

    def detach(self, circuit: Circuit) -> None:
        circuit.detach()
        self.circuits.remove(circuit)
        self._listeners.remove(circuit)
        for pin in set(circuit.fed_pins).difference(*(it.fed_pins for it in self.circuits)):
            self.line_states.pop(pin, None)
            self.refresh_input(pin)

    def record(self) -> History:
        """Keep every change on the pins from now on."""
        history = History(lambda: self.clock.nanos - self._origin)
        self._listeners.append(history)
        return history

    @property
    def now(self) -> float:
        """Time since the script began."""
        return float(self.clock.nanos - self._origin)

    def begin(self, presses: Sequence[Press] = ()) -> None:
        self._origin = self.clock.nanos
        for circuit in self.circuits:
            circuit.begin()
        for pin, time, hold in presses:
            self._press(pin, 0)
            self.clock.create_alarm(partial(self._press, pin, 1)).schedule(time)
            self.clock.create_alarm(partial(self._press, pin, -1)).schedule(time + hold)

    def end(self) -> None:
        """The script is over. What happens from now on is the board's doing."""
        for circuit in self.circuits:
            circuit.end()

    def connect(self, pin: int) -> int:
        """Find a pad for a state machine's pin. Another board's pin may have to borrow one."""
        pads = self._pin_of_pad
        free = [pad for pad, user in enumerate(pads) if user not in self._connected]
        pad = pads.index(pin) if pin in pads else free[-1]
        pads[pad] = pin
        self._pad_of_pin = {user: pad for pad, user in enumerate(pads)}
        self._connected.add(pin)
        self.mcu.gpio[pad].set_input_value(self.line_states.get(pin, False))
        return pad

    def disconnect(self, pin: int) -> None:
        self._connected.discard(pin)

    def finish(self) -> None:
        for circuit in self.circuits:
            circuit.finish()

    def drive(self, number: int, drive: Drive, is_pwm: bool = False) -> None:
        for listener in self._listeners:
            listener.drive(number, drive, is_pwm)

    def daylight(self) -> float:
        """What the light sensor reads: from 0 up to 1 and back, over and over."""
        return 1 - abs(1 - 2 * (self.now % LIGHT_SENSOR_PERIOD) / LIGHT_SENSOR_PERIOD)

    def idle(self, nanos: float, until: Callable[[], bool] | None = None, stride: int = 1) -> None:
        """Let time pass with the core at rest, stepping the PIO blocks on the cycle.

        ``until`` is asked whenever the state machines stall, and else every ``stride`` steps.
        """
        clock, (first, second) = self.mcu.clock, self.mcu.pio
        if first.stopped and second.stopped and not until:
            clock.tick(nanos)
            return
        cycle = SECOND / self.frequency
        blocks = [block for block in (first, second) if not block.stopped]
        left = ceil(nanos / cycle)
        machines = [machine for block in blocks for machine in block.machines if machine.enabled]
        has_lone_machine = len(machines) == 1 and (stride > 1 or not until)
        while left > 0 and not (until and until()):
            if has_lone_machine and (
                taken := self._step_lone_machine(
                    machines[0], left, stride if until else _STEPS_AT_A_TIME
                )
            ):
                left -= taken
                continue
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

    def _step_lone_machine(self, machine: Any, most: int, steps: int) -> int:
        """Step a lone state machine until it stalls, and return the cycles taken.

        A run spends most of its time here, so a loop of ``jmp x--`` to itself is taken in one go.
        """
        block, cycle = machine.pio, SECOND / self.frequency
        tick, advance, program = self.mcu.clock.tick, block.advance, block.instructions
        began = now = block.cycle_fp  # in 256ths of a cycle
        end, divider = began + (most << 8), machine.div_fp
        for _ in range(steps):
            due, pc = machine.next_due_fp, machine.pc
            spins = program[pc] == _JMP_X_DEC | pc
            if spins:
                due += machine.x * divider
            if machine.waiting or not now < due <= end:
                break
            if spins:
                machine.x, machine.next_due_fp = 0, due
            step = (due - now + 255) >> 8
            tick(step * cycle)
            advance(step)
            now += step << 8
        return int(now - began) >> 8

    def _changed(self, pad: int, state: GPIOPinState, _: GPIOPinState) -> None:
        is_pwm = self._pads[pad].function_select == FUNCTION_PWM
        pin, drive = self._pin_of_pad[pad], _DRIVES.get(state) or Drive.FLOAT
        for listener in self._listeners:
            listener.drive(pin, drive, is_pwm)

    def _feed(self, number: int, is_high: bool) -> None:
        self.line_states[number] = is_high
        if number in self.line_watchers:
            self.line_watchers[number](is_high)
        if (pad := self._pad_of_pin.get(number)) is not None:  # it does not read back its output
            self._pads[pad].set_input_value(is_high)

    def _press(self, pin: int, change: int) -> None:
        self.pressed[pin] += change
        self.refresh_input(pin)
