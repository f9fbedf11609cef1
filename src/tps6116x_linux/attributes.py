# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Refuses an assignment that would do nothing, such as one to ``light.brigthness``.

CircuitPython ignores ``__setattr__``, so a board cannot do this.
"""

from typing import Any


def refuse_unknown_names(base: Any) -> None:
    """Guard the driver's own classes. A user's subclass may have any attributes of its own."""

    def assign(light: Any, name: str, value: object) -> None:
        kind = type(light)
        if not (hasattr(kind, name) or name.startswith("_") or kind.__module__ != base.__module__):
            raise AttributeError(_no_such_attribute(kind, name))
        object.__setattr__(light, name, value)

    base.__setattr__ = assign


def _no_such_attribute(kind: type, name: str) -> str:
    from difflib import get_close_matches  # only now, as it is slow to import

    settable = [
        it for it in dir(kind) if it != "value" and getattr(getattr(kind, it), "fset", None)
    ]
    close = get_close_matches(name.lower(), settable, 1)
    advice = f"did you mean {close[0]}?" if close else f"you can set {', '.join(settable)}"
    return f"A {kind.__name__} has no attribute {name!r}: {advice}"
