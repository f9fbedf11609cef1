# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What all virtual chips share: their options, and the measuring of a PWM input."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import inf

from tps6116x_bench import MS, SECOND
from tps6116x_bench.shared.chips.log import Log
from tps6116x_bench.shared.chips.specs import Spec

_SAME = 20.0  # two times within this are one setting of a PWM output
_DIVIDER = 0.01  # how far a PWM divider's rounding may put a frequency past an end of the range
_SLOWEST = 12 * MS  # a longer period is not PWM


@dataclass
class Options:
    """A chip's resistor, its faults, and its behaviour where the datasheet is silent."""

    ohms: float | None = None
    absent: bool = False
    lost_frames: frozenset[int] = frozenset()  # by position, from 1
    brown_outs: tuple[tuple[float, float], ...] = ()  # when each begins, and how long it lasts
    open_strings: tuple[float, ...] = ()  # when each opens, on a TPS61195
    ack_time: float | None = None  # by default the longest
    shutdown_time: float | None = None  # likewise
    keeps_counting: bool = False  # does not drop a partial frame after an idle line
    duty_in_register: bool = False  # in PWM mode, a TPS61195's brightness register is the duty
    lenient: bool = False  # takes an illegal bit for what it is nearer to


class Chip(ABC):
    """A chip is told of each edge, in order of time, and writes what it makes of them in a log."""

    _dips = 0  # in the supply, that have begun and not ended

    def __init__(self, spec: Spec, options: Options | None = None, log: Log | None = None) -> None:
        self.spec = spec
        self.options = options or Options()
        self.log = log or Log()
        self.log.limits = spec.limits
        # This log takes the verdicts on the controller, while this chip can judge it.
        self.referee = self.log
        self.full_scale = spec.gain / (self.options.ohms or spec.ohms)
        self.code = len(spec.steps) - 1
        self.ack: tuple[float, float] | None = None  # when it pulls EN low; the circuit clears this
        self.transfers = 0  # frames or SMBus transfers that were meant for it, even if it lost them
        self.meter = Meter(self)

    @abstractmethod
    def en(self, time: float, is_high: bool) -> None:
        """An edge on EN or CTRL."""

    @abstractmethod
    def pwm(self, time: float, is_high: bool) -> None:
        """An edge on PWM or DPWM."""

    @abstractmethod
    def advance(self, time: float) -> None:
        """Let time pass with no edge."""

    @abstractmethod
    def lose_supply(self, time: float) -> None:
        """VIN falls under the lockout threshold."""

    @abstractmethod
    def regain_supply(self, time: float) -> None:
        """VIN is back."""

    @abstractmethod
    def missed_level(self, time: float) -> str | None:
        """In words, the level that was asked for, if a brown-out keeps it from the chip."""

    def brown_out(self, time: float) -> None:
        """VIN dips for a moment."""
        self.lose_supply(time)
        self.regain_supply(time)

    @abstractmethod
    def shine(self, time: float) -> None:
        """Log the LED current."""

    @property
    @abstractmethod
    def follows_pwm(self) -> bool:
        """Whether the duty cycle now affects the light."""

    def finish(self, time: float) -> None:
        self.advance(time)
        self.log.end = time


class Meter:
    """The duty cycle of a pin, judged against the chip's range while the chip follows it."""

    def __init__(self, chip: Chip) -> None:
        self._chip = chip
        self.duty = 0.0
        self.is_high = False
        self.stalls_at = inf  # when the pin counts as steady, if no edge comes first
        self._rose = self._fell = -inf
        self._period = self._high = 0.0
        self._judged = False
        self._complaint = ""

    def tie(self, is_high: bool) -> None:
        self.is_high, self.duty = is_high, float(is_high)

    def edge(self, time: float, is_high: bool) -> None:
        self.is_high = is_high
        self.stalls_at = time + (2.5 * self._period or _SLOWEST)
        if not is_high:
            self._fell = time
            return
        period, high = time - self._rose, self._fell - self._rose
        self._rose = time
        if period > _SLOWEST:
            self._period = 0.0
            return
        steady = abs(period - self._period) < _SAME
        changed = not steady or abs(high - self._high) > _SAME
        self.stalls_at = time + 2.5 * period
        if changed:
            self._period, self._high, self._judged = period, high, False
            self._change(time, high / period, f"at {SECOND / period:.0f} Hz")
        if steady and not self._judged and self._chip.follows_pwm:
            self._judged = True
            self._judge(time, period, high)

    def stall(self) -> None:
        time, self.stalls_at, self._period = self.stalls_at, inf, 0.0
        self._rose = -inf
        if self.duty != self.is_high:
            self._change(time, float(self.is_high), "(steady)")

    @property
    def share(self) -> float:
        """The duty cycle. A first high counts as 100% until a whole period has been seen."""
        return 1.0 if self.is_high and not self._period else self.duty

    def _change(self, time: float, duty: float, how: str) -> None:
        self.duty = duty
        chip = self._chip
        if chip.follows_pwm:
            chip.shine(time)
            chip.log.event(time, "duty", f"duty {duty:.1%} {how}, {chip.log.current:.2f} mA")

    def _judge(self, time: float, period: float, high: float) -> None:
        spec, log = self._chip.spec, self._chip.referee
        slack = _SAME + log.resolution
        top = spec.least_duty[-1][0]
        complaint = ""
        shortest, longest = SECOND / top / (1 + _DIVIDER), SECOND / spec.pwm_from / (1 - _DIVIDER)
        if not shortest - slack <= period <= longest + slack:
            complaint = f"PWM at {SECOND / period:.0f} Hz is out of range."
            complaint += f" Use {spec.pwm_from} to {top:.0f} Hz."
        else:
            rows = (duty for hz, duty in spec.least_duty if period >= SECOND / hz - slack)
            least = next(rows, spec.least_duty[-1][1])
            if high < least * period - slack:
                complaint = (
                    f"the PWM duty is under the least, {least:.1%}. Raise it, or turn it off."
                )
        if complaint and complaint != self._complaint:
            log.violation(time, "pwm", complaint)
        self._complaint = complaint
