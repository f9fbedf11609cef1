# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Says what a line that never changes does to the light."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from tps6116x_bench.decode.edges.analog import Survey
from tps6116x_bench.shared.chips.limits import HIGH_FROM, LOW_UP_TO


class Level(NamedTuple):
    words: str
    effect: str  # on the chip, if the line is its EN
    remedy: str


_TRIGGER = "Check that the program runs and drives this pin, and trigger on an edge"
HIGH = Level(
    "is high throughout",
    "the chip is on and gets no frame, and stays at full scale unless an earlier frame dimmed it",
    _TRIGGER,
)
LOW = Level("is low throughout", "the chip is shut down and the light is off", _TRIGGER)
_BETWEEN = Level(
    f"stays between {LOW_UP_TO} and {HIGH_FROM} V, which is neither low nor high",
    "the chip may be on or off",
    "Check for a floating pin, a missing ground, or a probe that is set to the wrong attenuation",
)
NO_DATA = Level("has no data", "there is nothing to judge", "Check the channel")


def level_of(voltages: Survey, is_unitless: bool) -> Level:
    if voltages.least > voltages.most:
        return NO_DATA
    if voltages.high >= HIGH_FROM or (is_unitless and voltages.is_logic and voltages.high):
        return HIGH
    return LOW if voltages.high <= LOW_UP_TO else _BETWEEN


def describe(levels: Mapping[int, Level], list_channels: Callable[[Sequence[int]], str]) -> str:
    """The message for a capture in which no channel changes. ``levels`` has each channel's."""
    start = f"no EasyScale: nothing changes on {list_channels(list(levels))}"
    kinds = list(dict.fromkeys(levels.values()))
    if len(kinds) == 1:
        return f"{start}. The line {kinds[0].words}, so {kinds[0].effect}. {kinds[0].remedy}"
    sentences = (
        f"If EN is on {list_channels([n for n, it in levels.items() if it is kind])}, it"
        f" {kind.words}, so {kind.effect}"
        for kind in kinds
    )
    return ". ".join([start, *sentences, _TRIGGER])
