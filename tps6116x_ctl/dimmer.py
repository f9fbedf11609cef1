# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What each request does to the light."""

from __future__ import annotations

import logging
import time
from collections.abc import Generator
from math import ceil, inf
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from adafruit_tps6116x import Backlight

_FIELDS = {
    "get": (),
    "on": ("fade",),
    "off": ("fade",),
    "toggle": ("fade",),
    "step": ("amount", "fade"),
    "dim": ("brightness", "code", "fade"),
    "set": ("brightness", "code", "relative", "fade"),
}

_LONGEST_FADE = 86_400  # seconds, which is the driver's own limit
# A relative change counts from the end of a fade that ends within this many seconds.
_NEARLY_OVER = 2.0

_log = logging.getLogger(__name__)


class _Goal(NamedTuple):
    """Where a request leaves the light. A chip that is shut down keeps its level."""

    level: float
    enabled: bool = True
    as_code: bool = False  # assigned to `code`, which no rule of `brightness` then rounds
    relative: bool = False  # it came from a change by some amount

    @property
    def is_lit(self) -> bool:
        return self.enabled and self.level > 0


class _Fade(NamedTuple):
    goal: _Goal
    steps: Generator[float, None, None]
    ends: float  # on the monotonic clock


class Dimmer:
    """Holds the backlight, and what is wanted of it: the goal of the last request but `dim`.

    ``lit`` is the last wanted level that was not dark.
    """

    def __init__(self, light: Backlight, minimum: float = 0.0, maximum: float = 1.0) -> None:
        self._light, self.interface = light, light.interface
        self._ceiling = _ceiling(light, maximum)
        self._floor = min(_floor(light, minimum), self._ceiling)  # if no code lies between them
        self._fade: _Fade | None = None
        self._link_failed = False  # which may have left the chip shut down
        self.due: float | None = None  # when to call `advance`, on the monotonic clock
        self.lit: float = self._limited(light.brightness) or self._floor
        self.wanted = self._shown

    def begin(self, lit: bool) -> None:
        """Show the first level, or only keep it for `on`."""
        self.wanted = _Goal(self.lit, lit)
        if self._shown != self.wanted:
            self._show(self.wanted)

    def close(self) -> None:
        """Turn the light off, and let go of its pins."""
        self._light.deinit()

    def answer(self, request: object) -> dict[str, Any]:
        try:
            self._perform(request)
        except (ValueError, TypeError) as error:
            return {"ok": False, "error": "request", "message": str(error)}
        except (RuntimeError, OSError) as error:
            _log.warning("%s", error)
            self._link_failed = True
            return {"ok": False, "error": "link", "message": str(error)}
        names = ("brightness", "code", "current", "enabled", "restarts")
        return {"ok": True} | {name: getattr(self._light, name) for name in names}

    def advance(self) -> None:
        """Send the next step of the fade."""
        if not self._fade:
            return
        fade = self._fade
        self._fade = self.due = None
        try:
            wait = next(fade.steps, None)
            if wait is None:
                self._show(fade.goal)
            else:
                self._fade, self.due = fade, time.monotonic() + wait
        except (RuntimeError, OSError) as error:
            _log.warning("the fade stopped: %s", error)
            self._link_failed = True

    @property
    def _shown(self) -> _Goal:
        return _Goal(self._light.brightness, self._light.enabled)

    @property
    def _goal(self) -> _Goal:
        return self._fade.goal if self._fade else self._shown

    @property
    def _origin(self) -> _Goal:
        """Where a relative change starts: the end of a quick fade, or else the present level."""
        fade = self._fade
        if fade and (fade.goal.relative or fade.ends - time.monotonic() < _NEARLY_OVER):
            return fade.goal
        return self._shown

    def _perform(self, request: object) -> None:
        if not isinstance(request, dict) or request.get("command") not in tuple(_FIELDS):
            raise ValueError(
                f'a request is an object whose "command" is one of {", ".join(_FIELDS)}'
            )
        fields = {name: value for name, value in request.items() if value is not None}
        command = fields.pop("command")
        if unknown := set(fields) - set(_FIELDS[command]):
            raise ValueError(f"{command} takes no {min(unknown)[:40]!r}")
        seconds = fields.pop("fade", 0)
        _check_fade_time(seconds)
        if command == "toggle":
            command = "off" if self._goal.is_lit else "on"
        goal = None
        if command == "dim":
            self._dim(fields, seconds)
        elif command == "set":
            goal = self._set(**fields)
        elif command == "step":
            goal = self._step(_number("amount", fields.get("amount"), inf))
        elif command == "off":
            goal = _Goal(self.wanted.level, enabled=False)
        elif command == "on" and not (
            self._fade and self._goal.is_lit and self._goal == self.wanted
        ):
            goal = _Goal(self.lit)  # which also restarts a chip that a failure left off
        if goal:
            goal = goal._replace(level=self._limited(goal.level))
            self._move_to(goal, seconds)
            self.wanted, self.lit = goal, goal.level or self.lit

    def _limited(self, level: float) -> float:
        """A lit level is kept between the floor and the ceiling."""
        return level and min(max(level, self._floor), self._ceiling)

    def _dim(self, fields: dict[str, Any], seconds: float) -> None:
        """Go to the lowest of the limit, the present level, and the end of any fade."""
        limit, shown, goal = self._limited(self._level(**fields)), self._shown, self._goal
        if shown.is_lit and max(shown.level, goal.level * goal.enabled) > limit:
            self._move_to(_Goal(min(limit, shown.level, goal.level), goal.enabled), seconds)

    def _step(self, amount: float) -> _Goal | None:
        origin = self._origin
        if amount <= 0 and not origin.is_lit:
            return None
        return _Goal(self._light.after_step(origin.level, amount), relative=True)

    def _set(self, brightness: Any = None, code: Any = None, relative: Any = False) -> _Goal | None:
        if not isinstance(relative, bool):
            raise ValueError('"relative" must be true or false')
        if not relative:
            return _Goal(self._level(brightness, code), as_code=code is not None)
        self._check_one_of(brightness, code)
        light, origin = self._light, self._origin
        amount = _number("the amount", brightness if code is None else code)
        if amount <= 0 and not origin.is_lit:
            return None  # a step down does not light it
        if code is None:
            return _Goal(min(max(round(origin.level + amount, 12), self._floor), 1), relative=True)
        least = light.code_for(self._floor)
        code = min(max(light.code_for(origin.level) + code, least), light.max_code)
        return _Goal(light.brightness_for(code), as_code=True, relative=True)

    def _level(self, brightness: Any = None, code: Any = None) -> float:
        self._check_one_of(brightness, code)
        if code is not None:
            return float(self._light.brightness_for(code))
        self._light.code_for(brightness)  # which refuses a wrong one
        return float(min(max(brightness, 0), 1))

    def _check_one_of(self, brightness: Any, code: Any) -> None:
        if (brightness is None) == (code is None):
            raise ValueError('give either "brightness" or "code"')
        if code is not None and type(code) is not int:
            raise ValueError(f"code must be an integer from 0 to {self._light.max_code}")

    def _move_to(self, goal: _Goal, seconds: float) -> None:
        """A fade from or to the dark runs from or to the floor."""
        light, fade = self._light, self._fade
        if fade:
            fade.steps.close()
            if not (fade.goal.is_lit or goal.is_lit) and light.code == light.code_for(self._floor):
                seconds = 0  # or fades to the dark, each taking over from the last, would never end
        self._fade = self.due = None
        was_lit = self._shown.is_lit
        if not goal.is_lit and (self._link_failed or not light.enabled):
            goal, seconds = goal._replace(enabled=False), 0  # because any start can flash
        self._link_failed = False
        if seconds and (was_lit or goal.is_lit):
            # Both branches send a frame, so that this reply can report a link that has failed.
            if was_lit:
                light.enabled = True
            else:
                self._show(_Goal(self._floor, as_code=True))
            steps = light.fade_steps(goal.level if goal.is_lit else self._floor, seconds)
            self._fade = _Fade(goal, steps, time.monotonic() + seconds)
            self.advance()
        else:
            self._show(goal)

    def _show(self, goal: _Goal) -> None:
        light = self._light
        if not goal.enabled:
            light.enabled = False
        if goal.as_code:
            light.code = light.code_for(goal.level)
        else:
            light.brightness = goal.level
        if goal.enabled and not light.enabled:
            light.enabled = True


def _floor(light: Backlight, minimum: float) -> float:
    """The least level whose code gives the minimum or more."""
    level: float = max(minimum, light.min_brightness)
    code = light.code_for(level)
    return level if light.brightness_for(code) >= level else float(light.brightness_for(code + 1))


def _ceiling(light: Backlight, maximum: float) -> float:
    """The greatest level, up to the maximum, whose code gives the maximum or less."""
    if maximum < light.min_brightness:
        dimmest = ceil(10_000 * light.min_brightness) / 100
        raise ValueError(f"--max is under this light's dimmest level: give {dimmest:g}% or more")
    code = light.code_for(maximum)
    if light.brightness_for(code) <= maximum:
        return maximum
    return float(light.brightness_for(code - 1))


def _check_fade_time(seconds: object) -> None:
    if not 0 <= _number("fade", seconds, inf) <= _LONGEST_FADE:
        raise ValueError(f"fade must be a number of seconds from 0 to {_LONGEST_FADE}")


def _number(name: str, value: object, limit: float = 1e9) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"{name} must be a number")
    if not abs(value) < limit:  # nor is NaN
        raise ValueError(f"{name} is out of range")
    return value
