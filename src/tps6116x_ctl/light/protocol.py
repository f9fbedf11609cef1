# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Checks the form of a request on the socket."""

from math import inf
from typing import Any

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


def parse_request(request: object) -> tuple[str, float, dict[str, Any]]:
    """A request's command, the seconds of its fade, and its other fields."""
    if not isinstance(request, dict) or request.get("command") not in tuple(_FIELDS):
        raise ValueError(f'a request is an object whose "command" is one of {", ".join(_FIELDS)}')
    fields = {name: value for name, value in request.items() if value is not None}
    command = fields.pop("command")
    if unknown := set(fields) - set(_FIELDS[command]):
        raise ValueError(f"{command} takes no {min(unknown)[:40]!r}")
    seconds = number("fade", fields.pop("fade", 0), inf)
    if not 0 <= seconds <= _LONGEST_FADE:
        raise ValueError(f"fade must be a number of seconds from 0 to {_LONGEST_FADE}")
    return command, seconds, fields


def number(name: str, value: object, limit: float = 1e9) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"{name} must be a number")
    if not abs(value) < limit:  # nor is NaN
        raise ValueError(f"{name} is out of range")
    return value
