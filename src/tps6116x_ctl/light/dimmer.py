# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What each request does to the four things that the service keeps, and so to the light."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING, Any

from tps6116x_ctl.light.fader import Fader
from tps6116x_ctl.light.link import Link
from tps6116x_ctl.light.protocol import number, parse_request
from tps6116x_ctl.light.requested import Bounds, Output, Requested

if TYPE_CHECKING:
    from adafruit_tps6116x import Backlight
    from tps6116x_ctl.reply import Reply

# A relative change counts from the end of a fade that ends within this many seconds.
_NEARLY_OVER = 2.0


class Dimmer:
    """Holds the backlight, and what is requested of it, which is kept even if the link fails."""

    def __init__(
        self, light: Backlight, minimum: float = 0.0, maximum: float = 1.0, can_check: bool = False
    ) -> None:
        self._light, self.interface = light, light.interface
        self._bounds = bounds = Bounds(light, minimum, maximum)
        self._fader = Fader(light, bounds.floor)
        self.link = Link(light, self._fader, can_check)
        self.requested = Requested(bounds.clamp(light.brightness) or bounds.floor)

    def begin(self, requested: Requested) -> None:
        """Show the first level, or only keep it for `on`. A failure of the link is raised."""
        clamp = self._bounds.clamp
        level, held = clamp(requested.level) or self._bounds.floor, clamp(requested.held)
        self.requested = self._bounds.holding_back(requested._replace(level=level, held=held))
        if self._fader.shown != self.output:
            self._fader.move_to(self.output, 0)
        self.link.succeed()

    def close(self) -> None:
        """Turn the light off, and let go of its pins."""
        self._light.deinit()

    @property
    def due(self) -> float | None:
        """When to call `advance`, on the monotonic clock."""
        return self._fader.due or self.link.due

    @property
    def is_fading(self) -> bool:
        return self._fader.fade is not None

    def advance(self) -> None:
        """Send the next step of a fade, or else check the chip."""
        if self.is_fading:
            with self.link.sending():
                self._fader.advance()
        else:
            self.link.check(self.output)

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
        brightness = target = light.brightness
        if fade or self.link.error:
            output = fade.output if fade else self.output
            target = output.level if output.is_lit else 0.0
        return {
            "brightness": brightness,
            "code": light.code,
            "current": _current(light),
            "enabled": light.enabled,
            "restarts": light.restarts,
            "level": self.requested.level,
            "target": target,
            "fading": fade is not None,
            "dimmed": self.requested.dim is not None,
            "limit": self.requested.limit,
            "min": self._bounds.minimum,
            "max": self._bounds.maximum,
            "max_code": light.max_code,
            "chip": type(light).__name__,
            "link_error": self.link.error,
        }

    def answer(self, request: object, is_from_device: bool = False) -> dict[str, Any]:
        try:
            command, seconds, fields = parse_request(request)
            self._perform(command, seconds, fields, is_from_device)
        except (ValueError, TypeError) as error:
            return self._refusal("request", str(error))
        if self.link.error and command not in ("get", "watch"):
            return self._refusal("link", self.link.error)
        return {"ok": True, **self.state}

    def _refusal(self, kind: str, message: str) -> dict[str, Any]:
        return {"ok": False, "error": kind, "message": message, "link_error": self.link.error}

    def _perform(
        self, command: str, seconds: float, fields: dict[str, Any], is_from_device: bool
    ) -> None:
        requested, fader = self.requested, self._fader
        if command == "toggle":
            command = "off" if fader.output.is_lit else "on"
        if command == "set":
            self._set(seconds, is_from_device, **fields)
        elif command == "step":
            self._step(number("amount", fields.get("amount"), inf), seconds)
        elif command == "off":
            self._send(requested._replace(is_on=False, is_shut_down=True), seconds)
        elif command == "on":  # unless it is on its way, send the level, as the chip may have reset
            (self._adjust if fader.fade else self._send)(requested.awake(), seconds)
        elif command == "dim":
            self._dim(self._bounds.clamp(self._level(**fields)), seconds)
        elif command == "undim":
            self._adjust(requested._replace(dim=None), seconds)
        elif command == "limit":
            self._limit(self._level(**fields), seconds)

    def _send(self, requested: Requested, seconds: float, is_relative: bool = False) -> None:
        """Take on a new request, end any fade, and send the result even if the chip has it."""
        self.requested = requested
        self.link.send(self.output, seconds, is_relative)

    def _adjust(
        self, requested: Requested, seconds: float, is_relative: bool = False, at_most: float = inf
    ) -> None:
        """Take on a new request, and leave the light and its fade alone if they still suit.

        They do not suit if the light is now over ``at_most``.
        """
        self.requested = requested
        fader, output = self._fader, self.output
        is_too_bright = fader.shown.is_lit and fader.shown.level > at_most
        if self.link.error:
            if not output.is_lit:  # a lit output waits for the next try, as that can flash
                self.link.send(output)
        elif not (output.is_lit or fader.output.is_lit or (is_too_bright and not at_most)):
            fader.keep_for_later(output)
            if is_too_bright:
                with self.link.sending():
                    fader.lower_the_fade_out(at_most, seconds)
        elif is_too_bright or output != fader.output:
            self.link.send(output, seconds, is_relative)

    def _dim(self, level: float, seconds: float) -> None:
        """It never raises the light. So a second `dim` only lowers, and a rising fade stops."""
        requested, fade = self.requested, self._fader.fade
        dim = min(level, inf if requested.dim is None else requested.dim)
        if fade and fade.output.is_lit and fade.output.level > dim:
            dim = min(dim, self._fader.shown.level)
        self._adjust(requested._replace(dim=dim), seconds, at_most=level)

    def _limit(self, limit: float, seconds: float) -> None:
        requested, fade, bounds = self.requested, self._fader.fade, self._bounds
        if limit > requested.limit or requested.level > limit:
            requested = requested._replace(held=0.0)  # the present level is the one to hold back
        requested = bounds.holding_back(requested._replace(limit=limit))
        level = bounds.output_for(requested).level
        if fade and not seconds and self._fader.shown.level < level < fade.output.level:
            seconds = fade.seconds_left  # a rising fade goes on, and does not jump up to the limit
        self._adjust(requested, seconds, at_most=bounds.highest(requested.awake()))

    def _origin(self) -> Output:
        """Where a relative change starts: the end of a quick fade, or else what is shown."""
        fade = self._fader.fade
        if fade and (fade.is_relative or fade.seconds_left < _NEARLY_OVER):
            return fade.output
        return self.output if self.link.error else self._fader.shown

    def _with_level(self, level: float, is_brighter: bool = False) -> Requested:
        """The request for a new lit level. A step up from a dimmed light never lowers the level."""
        requested, level = self.requested, self._bounds.clamp(level)
        if is_brighter and requested.dim is not None and not requested.is_zero:
            level = max(level, requested.level)
        return self._bounds.holding_back(requested._replace(level=level))

    def _step(self, amount: float, seconds: float) -> None:
        origin = self._origin()
        if amount > 0 or origin.is_lit:
            level = self._light.after_step(origin.level, amount)
            requested = self._with_level(level, amount > 0)._replace(is_from_device=False)
            self._send(requested.awake(), seconds, is_relative=True)

    def _set(
        self,
        seconds: float,
        is_from_device: bool,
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
        if not level:
            requested = self.requested.awake() if wake else self.requested
            requested = requested._replace(is_on=False, is_zero=True)
        else:
            if not (relative or is_from_device):
                self.requested = self.requested._replace(held=0.0)
            requested = self._with_level(level, relative and (brightness or code or 0) > 0)
            requested = requested._replace(is_from_device=is_from_device)
            requested = requested.awake() if wake else requested
        (self._send if wake else self._adjust)(requested, seconds, relative)

    def _moved(self, brightness: Any, code: Any, wake: bool) -> float | None:
        """The level after a change by some amount, or None if the light is to stay as it is."""
        self._check_one_of(brightness, code)
        light, origin, floor = self._light, self._origin(), self._bounds.floor
        amount = number("the amount", brightness if code is None else code)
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
