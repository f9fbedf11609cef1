# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""How far off a capture's times can be."""

from collections import Counter
from itertools import pairwise
from math import remainder

from tps6116x_bench import SECOND, US
from tps6116x_bench.decode.edges.channel import Channel, Edge
from tps6116x_bench.decode.source import Source
from tps6116x_bench.shared.chips.limits import IDLE


def resolution(period: float, tick: float) -> float:
    """How far off a time can be, by its sampling and its rounding. It is never a guess."""
    is_exact = tick <= 1 or (period > 0 and abs(remainder(period, tick)) < 1e-3 * min(period, tick))
    return period if is_exact else period + tick


def stated_period(source: Source, edges: list[Edge], channel: Channel) -> float:
    """The time between samples that the file or the user states, or 0 if neither does."""
    stated = SECOND / source.sample_rate if source.sample_rate else 0.0
    closest = min((later - time for (time, _), (later, _) in pairwise(edges[1:])), default=stated)
    refuted = not channel.slicer and closest < 0.7 * stated - source.tick  # by the edges
    return 0.0 if refuted else stated


def sample_period(edges: list[Edge]) -> float:
    """The grid that the edges lie on, if they show signs of having been sampled; otherwise 0.

    Round times alone are no such sign, as a simulator's are round too. A sampled phase wavers by
    one step, so it gives more than the two lengths of a short and a long phase.
    """
    gaps = (later - time for (time, _), (later, _) in pairwise(edges[1:]))
    lengths = Counter(round(gap, -1) for gap in gaps if gap < 2 * IDLE)
    common = sorted(length for length, n in lengths.items() if n > 1 + lengths.total() / 20)
    if not common or not common[0]:
        return 0.0
    step = min([common[0], *(longer - shorter for shorter, longer in pairwise(common))])
    wavers = len(common) > 2 or (step >= 2 * US and common == [step, 2 * step])
    on_grid = all(
        abs(length / step - round(length / step)) < 0.15 for length in lengths if length < 12 * step
    )
    return step if wavers and on_grid else 0.0
