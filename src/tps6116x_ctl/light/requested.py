# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The four things that the service keeps apart, and the light that they come to."""

from __future__ import annotations

from math import ceil, inf
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from adafruit_tps6116x import Backlight

_ROUNDING = 0.0005  # of a level that a program reads from the backlight device and writes back


class Requested(NamedTuple):
    """The user's level, a limit, the idle dimming, and on or off. Levels run from 0 to 1."""

    level: float  # never 0: a level of 0 counts as off
    limit: float = 1.0
    dim: float | None = None
    is_on: bool = True
    # These two say how the light is off. `set 0%` sends code 0, and `off` shuts the chip down.
    is_zero: bool = False
    is_shut_down: bool = False
    held: float = 0.0  # a level that the limit holds back, even after a step down from the limit
    is_from_device: bool = False  # the level was written to the backlight device

    def awake(self) -> Requested:
        """On, and not dimmed."""
        return self._replace(dim=None, is_on=True, is_zero=False, is_shut_down=False)


class Output(NamedTuple):
    """What the driver is to be given. A chip that is shut down keeps its level."""

    level: float
    enabled: bool = True

    @property
    def is_lit(self) -> bool:
        return self.enabled and self.level > 0


class Bounds:
    """What ``--min`` and ``--max`` come to, in the codes of one light."""

    def __init__(self, light: Backlight, minimum: float = 0.0, maximum: float = 1.0) -> None:
        if maximum < light.min_brightness:
            least = ceil(10_000 * light.min_brightness) / 100
            raise ValueError(f"--max is under this light's dimmest level: give {least:g}% or more")
        self._light, self.minimum, self.maximum = light, minimum, maximum
        self.ceiling = self._at_most(maximum)
        self.floor = min(self._at_least(minimum), self.ceiling)  # if no code lies between them

    def clamp(self, level: float) -> float:
        """Keep a lit level between the floor and the ceiling."""
        return level and min(max(level, self.floor), self.ceiling)

    def highest(self, requested: Requested) -> float:
        """The most that the limit and the idle dimming allow."""
        dim = inf if requested.dim is None else requested.dim
        return min(self._level_at(requested.limit), dim)

    def holding_back(self, requested: Requested) -> Requested:
        """A level that reaches the limit is held back, and is never under one that was held."""
        code_for, top = self._light.code_for, self._level_at(requested.limit)
        if requested.limit == 1 or code_for(min(requested.level + _ROUNDING, 1)) < code_for(top):
            return requested
        level = max(requested.level, requested.held)
        return requested._replace(level=level, held=level)

    def output_for(self, requested: Requested) -> Output:
        """Work the light out from the four things. Nothing else combines them."""
        if requested.is_on:
            return Output(min(requested.level, self.highest(requested)))
        kept = 0.0 if requested.is_zero else self.output_for(requested.awake()).level
        return Output(kept, enabled=not requested.is_shut_down)

    def _level_at(self, limit: float) -> float:
        """What a limit allows. The floor wins over it."""
        return self._at_most(limit) if self.floor < limit < 1 else max(limit, self.floor)

    def _at_least(self, minimum: float) -> float:
        """The least level whose code gives the minimum or more."""
        light = self._light
        level = max(minimum, light.min_brightness)
        code = light.code_for(level)
        return level if light.brightness_for(code) >= level else light.brightness_for(code + 1)

    def _at_most(self, maximum: float) -> float:
        """The greatest level, up to the maximum, whose code gives the maximum or less."""
        light = self._light
        code = light.code_for(maximum)
        return maximum if light.brightness_for(code) <= maximum else light.brightness_for(code - 1)
