# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The kernel's trace as a logic analyser, with a virtual chip as the judge."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from heapq import merge
from typing import NamedTuple

from tools.emulated_pi.image import PiError
from tools.emulated_pi.uart import UartCall, parse_call, tx_edges
from tps6116x_bench import MS
from tps6116x_bench.run.hardware.circuit import OPEN_DRAIN_RISE_TIME
from tps6116x_bench.shared.chips import Chip, Options, make_chip

_WRITE = re.compile(r"gpio_value: (\d+) set ([01])")
_RELEASE = re.compile(r"gpio_direction: (\d+) +in")
_PWM = re.compile(r"pwm_apply: .* period=(\d+) duty_cycle=(\d+) polarity=(\d) enabled=(\d)")
_SETTLE = 5 * MS  # after the last edge, for a shutdown to show


class Write(NamedTuple):
    """A state that the kernel put on a GPIO. An input counts as low, by the chip's pull-down."""

    time: int
    gpio: int
    is_high: bool


class Duty(NamedTuple):
    """A setting that the kernel gave the PWM controller."""

    time: int
    period: int
    share: float  # of the period that the pin is high


@dataclass(frozen=True)
class Trace:
    """Times are nanoseconds on the Pi's monotonic clock. Add the traces of steps to join them."""

    writes: tuple[Write, ...] = ()
    duties: tuple[Duty, ...] = ()
    uart: tuple[UartCall, ...] = ()

    def __add__(self, later: "Trace") -> "Trace":
        return Trace(self.writes + later.writes, self.duties + later.duties, self.uart + later.uart)

    def edges(self, gpio: int) -> list[tuple[int, bool]]:
        found, last = [], False
        for time, number, is_high in self.writes:
            if number == gpio and is_high != last:
                found.append((time, is_high))
                last = is_high
        return found

    def play(self, name: str, gpio: int, options: Options | None = None) -> Chip:
        """The chip of that name, after it has had the edges of that GPIO on its EN or CTRL."""
        chip, time = make_chip(name, options), 0
        for time, is_high in self.edges(gpio):
            chip.en(time, is_high)
        chip.finish(time + _SETTLE)
        return chip

    def play_uart(
        self, name: str, pwm_gpio: int | None = None, gate_gpio: int | None = None
    ) -> Chip:
        """The same for a chip on TX, whose PWM pin is on that GPIO or else is tied high.

        With ``gate_gpio``, TX reaches the chip through an AND gate and a pull-up.
        """
        chip, time = make_chip(name), 0.0
        if pwm_gpio is not None:
            chip.meter.tie(False)
        line = [(time, True), *tx_edges(self.uart)]  # TX has been high since boot
        if gate_gpio is not None:
            line = list(_through_a_gate(line, self.edges(gate_gpio)))
        on_en = ((at, chip.en, high) for at, high in line)
        on_pwm = ((at, chip.pwm, high) for at, high in (self.edges(pwm_gpio) if pwm_gpio else ()))
        for time, tell, is_high in merge(on_en, on_pwm, key=lambda edge: edge[0]):
            tell(time, is_high)
        chip.finish(time + _SETTLE)
        return chip


def _through_a_gate(*inputs: Iterable[tuple[float, bool]]) -> Iterator[tuple[float, bool]]:
    states, was_high = [False] * len(inputs), False
    edges = sorted((at, index, high) for index, it in enumerate(inputs) for at, high in it)
    for at, index, is_high in edges:
        states[index] = is_high
        if all(states) != was_high:
            was_high = not was_high
            yield at + OPEN_DRAIN_RISE_TIME * was_high, was_high


def parse(events: str, times: str, base: int) -> Trace:
    """From the trace in its plain and its raw form. ``base`` is the kernel's number for GPIO 0."""
    kept = re.search(r"entries-written: (\d+)/(\d+)", events)
    plain, raw = ([ln for ln in text.splitlines() if ln[:1] != "#"] for text in (events, times))
    if not kept or kept[1] != kept[2] or len(plain) != len(raw):
        raise PiError("the trace overflowed, or a step ended while a pin was still moving")
    writes, duties, uart = [], [], []
    for line, stamp in zip(plain, raw, strict=True):
        time = int(stamp.split()[2])
        if match := _WRITE.search(line):
            writes.append(Write(time, int(match[1]) - base, match[2] == "1"))
        elif match := _RELEASE.search(line):
            writes.append(Write(time, int(match[1]) - base, False))
        elif match := _PWM.search(line):
            period, high, inverted, enabled = map(int, match.groups())
            share = high / period if enabled else 0.0
            duties.append(Duty(time, period, 1 - share if inverted else share))
        elif call := parse_call(time, line):
            uart.append(call)
    return Trace(tuple(writes), tuple(duties), tuple(uart))
