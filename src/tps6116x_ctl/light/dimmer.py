# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What each request does to the four things that the service keeps, and so to the light."""

from __future__ import annotations

import logging
from math import inf
from typing import TYPE_CHECKING, Any

from tps6116x_ctl.light.fader import Fader
from tps6116x_ctl.light.requested import Bounds, Output, Requested

if TYPE_CHECKING:
    from adafruit_tps6116x import Backlight
    from tps6116x_ctl.reply import Reply

_FIELDS = {
    "get": (),
    "watch": (),
    "on": ("fade",),
    "off": ("fade",),
    "toggle": ("fade",),
    "step": ("amount", "fade"),
    "dim": ("brightness", "code", "fade"),
    "undim": ("fade",),
    "limit": ("brightness", "code", "fade"),
    "set": ("brightness", "code", "relative", "wake", "fade"),
}

_LONGEST_FADE = 86_400  # seconds, which is the driver's own limit
# A relative change counts from the end of a fade that ends within this many seconds.
_NEARLY_OVER = 2.0

_log = logging.getLogger(__name__)


class Dimmer:
    """Holds the backlight, and what is requested of it."""

    def __init__(self, light: Backlight, minimum: float = 0.0, maximum: float = 1.0) -> None:
        self._light, self.interface = light, light.interface
        self._bounds = bounds = Bounds(light, minimum, maximum)
        self._fader = Fader(light, bounds.floor)
        self.advance = self._fader.advance
        self.requested = Requested(bounds.clamp(light.brightness) or bounds.floor)

    def begin(self, lit: bool, limit: float = 1.0) -> None:
        """Show the first level, or only keep it for `on`."""
        self.requested = Requested(self.requested.level, limit, is_on=lit, is_shut_down=not lit)
        if self._fader.shown != self.output:
            self._fader.move_to(self.output, 0)

    def close(self) -> None:
        """Turn the light off, and let go of its pins."""
        self._light.deinit()

    @property
    def is_shut_down(self) -> bool:
        """Whether the driver holds the chip off, as it does at zero unless there is a code 0."""
        light = self._light
        has_code_0 = light.code_for(light.min_brightness) == 1
        return not (light.enabled and (light.code or has_code_0))

    @property
    def due(self) -> float | None:
        """When to call `advance` for the next step of a fade, on the monotonic clock."""
        return self._fader.due

    @property
    def output(self) -> Output:
        """What the light shows, or will show when its fade ends."""
        return self._bounds.output_for(self.requested)

    @property
    def output_when_on(self) -> Output:
        return self._bounds.output_for(self.requested.awake())

    @property
    def state(self) -> Reply:
        light, fade = self._light, self._fader.fade
        brightness = light.brightness
        return {
            "brightness": brightness,
            "code": light.code,
            "current": _current(light),
            "enabled": light.enabled,
            "restarts": light.restarts,
            "level": self.requested.level,
            "target": (fade.output.level if fade.output.is_lit else 0.0) if fade else brightness,
            "fading": fade is not None,
            "dimmed": self.requested.dim is not None,
            "limit": self.requested.limit,
            "min": self._bounds.minimum,
            "max": self._bounds.maximum,
            "max_code": light.max_code,
            "chip": type(light).__name__,
        }

    def answer(self, request: object) -> dict[str, Any]:
        try:
            self._perform(request)
        except (ValueError, TypeError) as error:
            return {"ok": False, "error": "request", "message": str(error)}
        except (RuntimeError, OSError) as error:
            _log.warning("%s", error)
            self._fader.link_failed = True
            return {"ok": False, "error": "link", "message": str(error)}
        return {"ok": True, **self.state}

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
        requested, fader = self.requested, self._fader
        if command == "toggle":
            command = "off" if fader.output.is_lit else "on"
        if command == "set":
            self._set(seconds, **fields)
        elif command == "step":
            self._step(_number("amount", fields.get("amount"), inf), seconds)
        elif command == "off":
            self._send(requested._replace(is_on=False, is_shut_down=True), seconds)
        elif command == "on":
            # Unless it is on its way, send the level, as a failure may have left the chip off.
            (self._adjust if fader.fade else self._send)(requested.awake(), seconds)
        elif command == "dim":
            self._dim(self._bounds.clamp(self._level(**fields)), seconds)
        elif command == "undim":
            self._adjust(requested._replace(dim=None), seconds)
        elif command == "limit":
            self._limit(self._level(**fields), seconds)

    def _send(self, requested: Requested, seconds: float, is_relative: bool = False) -> None:
        """Take on a new request, end any fade, and send the result even if the chip has it."""
        self._fader.move_to(self._bounds.output_for(requested), seconds, is_relative)
        self.requested = requested

    def _adjust(
        self, requested: Requested, seconds: float, is_relative: bool = False, at_most: float = inf
    ) -> None:
        """Take on a new request, and leave the light and its fade alone if they still suit.

        They do not suit if the light is now over ``at_most``.
        """
        fader, output = self._fader, self._bounds.output_for(requested)
        is_too_bright = fader.shown.is_lit and fader.shown.level > at_most
        stays_dark = not (output.is_lit or fader.output.is_lit)
        if is_too_bright or not (stays_dark or output == fader.output):
            fader.move_to(output, seconds, is_relative)
        elif stays_dark:
            fader.keep_for_later(output)
        self.requested = requested

    def _dim(self, level: float, seconds: float) -> None:
        """It never raises the light. So a second `dim` only lowers, and a rising fade stops."""
        requested, shown, output = self.requested, self._fader.shown, self._fader.output
        dim = min(level, inf if requested.dim is None else requested.dim)
        if output.is_lit and output.level > dim:
            dim = min(dim, shown.level)
        self._adjust(requested._replace(dim=dim), seconds, at_most=level)

    def _limit(self, limit: float, seconds: float) -> None:
        requested, fade = self.requested._replace(limit=limit), self._fader.fade
        level = self._bounds.output_for(requested).level
        if fade and not seconds and self._fader.shown.level < level < fade.output.level:
            seconds = fade.seconds_left  # a rising fade goes on, and does not jump up to the limit
        self._adjust(requested, seconds, at_most=self._bounds.highest(requested.awake()))

    def _origin(self) -> Output:
        """Where a relative change starts: the end of a quick fade, or else what is shown."""
        fade = self._fader.fade
        if fade and (fade.is_relative or fade.seconds_left < _NEARLY_OVER):
            return fade.output
        return self._fader.shown

    def _step(self, amount: float, seconds: float) -> None:
        origin = self._origin()
        if amount > 0 or origin.is_lit:
            level = self._bounds.clamp(self._light.after_step(origin.level, amount))
            self._send(self.requested.awake()._replace(level=level), seconds, is_relative=True)

    def _set(
        self,
        seconds: float,
        brightness: Any = None,
        code: Any = None,
        relative: Any = False,
        wake: Any = True,
    ) -> None:
        for name, value in (("relative", relative), ("wake", wake)):
            if not isinstance(value, bool):
                raise ValueError(f'"{name}" must be true or false')
        level = self._moved(brightness, code, wake) if relative else self._level(brightness, code)
        if level is None:
            return
        requested = self.requested.awake() if wake else self.requested
        if level:
            requested = requested._replace(level=self._bounds.clamp(level))
        else:
            requested = requested._replace(is_on=False, is_zero=True)
        (self._send if wake else self._adjust)(requested, seconds, relative)

    def _moved(self, brightness: Any, code: Any, wake: bool) -> float | None:
        """The level after a change by some amount, or None if the light is to stay as it is."""
        self._check_one_of(brightness, code)
        light, origin, floor = self._light, self._origin(), self._bounds.floor
        amount = _number("the amount", brightness if code is None else code)
        if not (wake or origin.is_lit):
            origin = self.output_when_on
        if amount <= 0 and not origin.is_lit:
            return None  # a step down does not light it
        if code is None:
            return min(max(round(origin.level + amount, 12), floor), 1)
        code = max(light.code_for(origin.level) + code, light.code_for(floor))
        return light.brightness_for(min(code, light.max_code))

    def _level(self, brightness: Any = None, code: Any = None) -> float:
        self._check_one_of(brightness, code)
        if code is not None:
            return self._light.brightness_for(code)
        self._light.code_for(brightness)  # which refuses a wrong one
        return float(min(max(brightness, 0), 1))

    def _check_one_of(self, brightness: Any, code: Any) -> None:
        if (brightness is None) == (code is None):
            raise ValueError('give either "brightness" or "code"')
        if code is not None and type(code) is not int:
            raise ValueError(f"code must be an integer from 0 to {self._light.max_code}")


def _current(light: Backlight) -> float | None:
    """None if the light was made without its resistor."""
    try:
        return light.current
    except ValueError:
        return None


def _check_fade_time(seconds: object) -> None:
    if not 0 <= _number("fade", seconds, inf) <= _LONGEST_FADE:
        raise ValueError(f"fade must be a number of seconds from 0 to {_LONGEST_FADE}")


def _number(name: str, value: object, limit: float = 1e9) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"{name} must be a number")
    if not abs(value) < limit:  # nor is NaN
        raise ValueError(f"{name} is out of range")
    return value
