# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The four things that the service keeps apart, and the light that they come to."""

from __future__ import annotations

from math import ceil, inf
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from adafruit_tps6116x import Backlight


class Requested(NamedTuple):
    """The user's level, a limit, the idle dimming, and on or off. Levels run from 0 to 1."""

    level: float  # never 0: a level of 0 counts as off
    limit: float = 1.0
    dim: float | None = None
    is_on: bool = True
    # These two say how the light is off. `set 0%` sends code 0, and `off` shuts the chip down.
    is_zero: bool = False
    is_shut_down: bool = False

    def awake(self) -> Requested:
        """On, and not dimmed."""
        return Requested(self.level, self.limit)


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
        limit = (
            self._at_most(requested.limit) if self.floor < requested.limit < 1 else requested.limit
        )
        return min(max(limit, self.floor), inf if requested.dim is None else requested.dim)

    def output_for(self, requested: Requested) -> Output:
        """Work the light out from the four things. Nothing else combines them."""
        if requested.is_on:
            return Output(min(requested.level, self.highest(requested)))
        kept = 0.0 if requested.is_zero else self.output_for(requested.awake()).level
        return Output(kept, enabled=not requested.is_shut_down)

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
