# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Tells EasyScale, even a failed attempt, from other signals, and says what those look like."""

from itertools import pairwise
from statistics import median
from typing import NamedTuple

from tps6116x_bench import SECOND, US, duration, frequency
from tps6116x_bench.capture.channel import Edge
from tps6116x_bench.chips import EasyScaleChip, Protocol
from tps6116x_bench.chips.specs import Spec

_FEWEST_PERIODS = 6
_LIKE_A_PULSE = 50 * US  # a first low this long, before some bits, was meant for detection


class Pwm(NamedTuple):
    period: float
    high: float


def has_frames(chip: EasyScaleChip) -> bool:
    """Whether it heard its address more often than chance would have it."""
    tally = chip.receiver.tally
    # Random bits pass for a 24-bit frame once in 16,384 times, and for two bytes once in 1,024.
    long = chip.spec.protocol is Protocol.ONE_STREAM
    share = 100 if long and tally["alike"] else 4 if long or tally["alike"] else 1.5
    return tally["right"] > 0 and tally["right"] * share >= tally["groups"]


def is_attempt(chip: EasyScaleChip, saw_start: bool) -> bool:
    """Whether the controller at least meant EasyScale. ``saw_start``: its rise was no guess."""
    tally, groups = chip.receiver.tally, chip.receiver.tally["groups"]
    if tally["alike"] and 3 * tally["alike"] >= groups:
        return True
    if not chip.detections or 2 * chip.detections < chip.starts:
        return False
    if not groups:  # detection alone, if the line then stayed high
        return bool(chip.log.times("flash"))
    if not saw_start:
        return 2 * tally["whole"] >= groups or tally["begun"] == groups <= chip.detections
    return 2 * (tally["whole"] + tally["begun"]) >= groups or groups <= chip.detections


def is_a_start(chip: EasyScaleChip, cut: bool) -> bool:
    """Whether all that it heard was a try at detection, and perhaps a frame that was ``cut``."""
    tally = chip.receiver.tally
    if chip.starts != 1 or tally["groups"] > cut:
        return False
    if cut:
        return bool(chip.detections or (tally["cut"] and chip.first_low >= _LIKE_A_PULSE))
    return chip.first_low >= chip.spec.limits["short"].least


def is_a_fragment(chip: EasyScaleChip, cut: bool) -> bool:
    """Whether all that it heard was parts of frames, at the two ends of the capture."""
    tally = chip.receiver.tally
    return not chip.starts and tally["cut"] > 0 and tally["groups"] <= cut


def bit_period(edges: list[Edge]) -> float:
    """The usual time from one falling edge to the next."""
    falls = [time for time, level in edges[1:] if not level]
    return median([later - time for time, later in pairwise(falls)] or [0.0])


def find_pwm(edges: list[Edge]) -> Pwm | None:
    """A steady period whose duty holds, or drifts as in a fade."""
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


def describe_pwm(pwm: Pwm, spec: Spec) -> str:
    hertz, duty, low = SECOND / pwm.period, pwm.high / pwm.period, pwm.period - pwm.high
    top, own_pin = spec.least_duty[-1][0], spec.protocol is Protocol.ONE_STREAM
    text = f"it looks like PWM at {frequency(hertz)} and {duty:.0%} duty"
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
