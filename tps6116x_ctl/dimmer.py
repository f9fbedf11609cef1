# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What each request does to the light."""

import logging
import time
from collections.abc import Iterator
from typing import Any

DIMMEST = 1e-9  # any level under the dimmest is lifted to it
_FIELDS = {
    "get": (),
    "on": (),
    "off": (),
    "step": ("amount",),
    "set": ("brightness", "code", "relative", "fade"),
}

_log = logging.getLogger(__name__)


class Dimmer:
    """Holds the backlight. ``lit`` is the last level that was not dark, or the end of a fade."""

    def __init__(self, light: Any) -> None:
        self._light = light
        self._steps: Iterator[float] = iter(())
        self.lit: float = light.brightness
        self.due: float | None = None  # when to call `advance`, on the monotonic clock

    def answer(self, request: object) -> dict[str, Any]:
        try:
            self._perform(request)
        except (ValueError, TypeError) as error:
            return {"ok": False, "error": "request", "message": str(error)}
        except (RuntimeError, OSError) as error:
            _log.warning("%s", error)
            return {"ok": False, "error": "link", "message": str(error)}
        names = ("brightness", "code", "current", "enabled", "restarts")
        return {"ok": True} | {name: getattr(self._light, name) for name in names}

    def advance(self) -> None:
        """Send the next step of a fade. One that something else has ended has no more."""
        try:
            wait = next(self._steps, None)
        except (RuntimeError, OSError) as error:
            _log.warning("the fade stopped: %s", error)
            wait = None
        self.due = None if wait is None else time.monotonic() + wait

    def _perform(self, request: object) -> None:
        if not isinstance(request, dict) or request.get("command") not in tuple(_FIELDS):
            raise ValueError(
                f'a request is an object whose "command" is one of {", ".join(_FIELDS)}'
            )
        fields = {name: value for name, value in request.items() if value is not None}
        command, light = fields.pop("command"), self._light
        if unknown := set(fields) - set(_FIELDS[command]):
            raise ValueError(f"{command} takes no {min(unknown)[:40]!r}")
        if command == "set":
            self._set(**fields)
        elif command == "step":
            self._step(_number("amount", fields.get("amount")))
        elif command == "off":
            light.enabled = False
        elif command == "on":
            if not (light.enabled and light.fading):
                light.brightness = self.lit  # also restarts a chip that a failure left off
            self._show()

    def _show(self) -> None:
        """Turn on at the level that the light now has."""
        light = self._light
        if not light.enabled:
            light.enabled = True
        if not light.fading:
            self.lit = light.brightness or self.lit

    def _step(self, amount: float) -> None:
        if not -1 <= amount <= 1:
            raise ValueError(f"amount must be from -1 to 1, not {amount:g}")
        if amount > 0 or self._light.enabled:
            self._light.step(amount)
            self._show()

    def _set(
        self, brightness: Any = None, code: Any = None, relative: Any = False, fade: Any = 0
    ) -> None:
        light = self._light
        if (brightness is None) == (code is None):
            raise ValueError('set takes either "brightness" or "code"')
        if not isinstance(relative, bool):
            raise ValueError('"relative" must be true or false')
        if code is not None and type(code) is not int:
            raise ValueError(f"code must be an integer from 0 to {light.max_code}")
        light.fade_steps(0, fade)  # only checks the time
        if relative:
            amount = _number("the amount", brightness if code is None else code)
            if amount <= 0 and not (light.enabled and light.brightness):
                return  # a step down does not light it
            if code is None:
                brightness = min(max(light.brightness + amount, DIMMEST), 1)
            else:
                code = min(max(light.code + code, self._scale.least), light.max_code)
        if code is not None and not (fade and (code == 0 or self._is_lit_by(code))):
            light.code = code  # which refuses a wrong one
        elif fade:
            self._fade(brightness if code is None else self._scale.level(code), fade)
        else:
            light.brightness = brightness
        self._show()

    def _fade(self, level: float, seconds: float) -> None:
        light = self._light
        steps = light.fade_steps(level, seconds)
        if light.enabled:
            light.code = light.code  # the client hears now of a link that has failed
        else:
            light.brightness = 0
            light.enabled = True
        self._steps, self.lit = steps, min(level, 1) if level > 0 else self.lit
        self.advance()

    def _is_lit_by(self, code: int) -> bool:
        return bool(self._scale.least <= code <= self._light.max_code)

    @property
    def _scale(self) -> Any:
        """The driver's table of codes. A public name for it would cost a board heap."""
        return self._light._scale


def _number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"{name} must be a number")
    if not abs(value) < 1e9:  # nor is NaN
        raise ValueError(f"{name} is out of range")
    return value
