# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Tells a failed try at EasyScale, with no whole frame, from other signals, and names PWM."""

from itertools import pairwise
from statistics import median
from typing import NamedTuple

from tps6116x_bench import SECOND, duration, frequency
from tps6116x_bench.decode.edges.channel import Edge
from tps6116x_bench.decode.reading.automaton import START, Pulse
from tps6116x_bench.decode.reading.choice import Fit
from tps6116x_bench.shared.chips import addresses
from tps6116x_bench.shared.chips.limits import IDLE
from tps6116x_bench.shared.chips.log import Log
from tps6116x_bench.shared.chips.specs import Protocol, Spec

_FEWEST_PERIODS = 6
_FEWEST_BITS = 4


class Pwm(NamedTuple):
    period: float
    high: float


def is_an_attempt(fit: Fit, log: Log) -> bool:
    """Whether pulses with no whole frame are an attempt at detection, or a faulty fragment."""
    (first, *rest), spec = fit.pulses, fit.spec
    from_off = fit.reading.start == START
    if from_off and len(rest) == 1 and rest[0].high.least > 0:
        return spec.limits["short"].least <= rest[0].low.most < spec.shutdown
    bits = _on_the_beat(rest[from_off:-1])
    detected = from_off and "detection" not in log.failed and bool(log.times("detect"))
    if detected and first.low.least > 0:
        was_off = first.low.least > spec.limits["ack"].most
        return bool(bits) or (was_off and len(rest) <= 1 + len(addresses.pattern(spec)))
    if fit.reading.unread or not bits or log.failed <= {"address", "partial"}:
        return False  # as other protocols have bits too, in other frames
    # Equal bits are as like PWM, unless they follow a high that is longer than a period.
    mixed = len({low < high for low, high in bits}) == 2 or first.high.least > sum(bits[0])
    return mixed and max(map(min, bits)) < min(map(max, bits))


def _on_the_beat(pulses: list[Pulse]) -> list[tuple[float, float]]:
    """The lows and highs of bits whose periods are all within half a short phase of the usual one.

    Off that beat there may be one odd pulse, and ends of stream: before a rest, or one in nine.
    """
    bits = [(sum(low) / 2, sum(high) / 2) for low, high in pulses if high.least <= IDLE]
    if not bits:
        return []
    period, short = median(map(sum, bits)), median(map(min, bits))
    on_time = [bit for bit in bits if abs(sum(bit) - period) < short / 2]
    off_beat = len(bits) - len(on_time)
    return on_time if len(on_time) >= _FEWEST_BITS and off_beat <= 1 + len(bits) // 9 else []


def find_pwm(edges: list[Edge]) -> Pwm | None:
    """Find PWM: a steady period whose duty cycle holds, or drifts as in a fade."""
    times = [time for time, _ in edges[2 if edges[0][1] else 1 :]]  # from a rise
    rises, falls = times[::2], times[1::2]
    periods = [later - time for time, later in pairwise(rises)]
    highs = [fell - rose for rose, fell in zip(rises, falls, strict=False)]
    if len(periods) < _FEWEST_PERIODS:
        return None
    period = median(periods)
    steady = [each for each in periods if abs(each - period) < 0.15 * period]
    jumps = sum(abs(later - high) > 0.15 * period for high, later in pairwise(highs))
    if len(steady) < 0.98 * len(periods) - 1 or jumps > 0.02 * len(periods) + 1:
        return None
    usual = [high for high in highs if high < period]
    return Pwm(sum(steady) / len(steady), sum(usual) / len(usual)) if usual else None


def describe_pwm(pwm: Pwm, spec: Spec | None) -> str:
    """PWM has no address, so its effect is told only for a chip that the user has named."""
    hertz, duty, low = SECOND / pwm.period, pwm.high / pwm.period, pwm.period - pwm.high
    text = f"it looks like PWM at {frequency(hertz)} and {duty:.0%} duty"
    if spec is None:
        return f"{text}. Pass --chip to learn what that does to your chip"
    top, own_pin = spec.least_duty[-1][0], spec.protocol is Protocol.ONE_STREAM
    if low >= spec.shutdown:
        effect = f"Each low of {duration(low)} shuts the chip down"
    elif low >= spec.limits["detect"].least:
        effect = f"A low of {duration(low)} can pass for detection, and then the chip does not dim"
    elif own_pin:
        effect = "On EN, that does not dim the chip"
    elif spec.pwm_from <= hertz <= top:
        return f"{text}, which dims a {spec.name} to that share. Leave it so to dim by PWM"
    else:
        effect = "That is outside the chip's range"
    span = f"{frequency(spec.pwm_from)} to {frequency(top)}"
    pin = "its PWM pin, with EN high" if own_pin else "CTRL"
    return f"{text}. {effect}. To dim a {spec.name} by PWM, put {span} on {pin}"
