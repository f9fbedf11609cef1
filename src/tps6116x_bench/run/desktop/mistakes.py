# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Notes what a script does to a light that is legal Python, and does nothing."""

import sys
from difflib import get_close_matches
from pathlib import Path
from typing import Any

# By difflib's ratio: "bright" is like "brightness", and "count" is not like "current".
_ALIKE = 0.75


class Watcher:
    """Sees each assignment to an attribute of a light."""

    def __init__(self) -> None:
        self.notes: dict[str, str] = {}  # one for each name
        self.has_misspelt = False  # whether one of them is like a name of the light's

    def watch(self, driver: Any) -> None:
        def assign(light: Any, name: str, value: Any) -> None:
            if not (name[0] == "_" or isinstance(getattr(type(light), name, None), property)):
                self._note(light, name, sys._getframe(1))
            object.__setattr__(light, name, value)

        # The project's own copy may be anything, and on a Pi the driver refuses such names itself.
        if hasattr(driver, "Backlight") and "__setattr__" not in vars(driver.Backlight):
            driver.Backlight.__setattr__ = assign

    def _note(self, light: Any, name: str, frame: Any) -> None:
        kind = type(light)
        is_method = callable(getattr(kind, name, None))
        if frame.f_locals.get("self") is light or (hasattr(light, name) and not is_method):
            return  # a subclass's own, or one that has been noted
        names = [each for each in dir(kind) if each[0] != "_"]
        close = get_close_matches(name.lower(), names, 1, _ALIKE)
        meant = close[0] if close else "brightness"
        advice = f"Call `{name}(...)`." if is_method else f"Did you mean `{meant}`?"
        what = "a method" if is_method else f"no attribute of a {kind.__name__}"
        place = f"{Path(frame.f_code.co_filename).name}, line {frame.f_lineno}"
        text = f"{place} sets `{name}`, which is {what}, so it does nothing. {advice}"
        self.notes.setdefault(f"attribute {name}", text + " This fails the run." * bool(close))
        self.has_misspelt |= bool(close)
