# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Shows a board's script only the names that a board has. Libraries from pip see them all."""

from collections.abc import Callable
from types import ModuleType
from typing import Any

from tps6116x_bench.run.desktop import lacking
from tps6116x_bench.run.desktop.pico_names import NAMES


def view_of(module: ModuleType) -> ModuleType:
    name = module.__name__

    def late(member: str) -> Any:
        """A member that changes, such as ``alarm.wake_alarm``, or else the error."""
        return getattr(module, member) if member in NAMES[name] else lacking.missing(name, member)

    view = ModuleType(name)
    members = {key: value for key, value in vars(module).items() if key in NAMES[name]}
    if name == "os":  # a board's results have no named fields
        members |= {key: _as_a_tuple(members[key]) for key in members.keys() & ("stat", "statvfs")}
    vars(view).update(members, __getattr__=late)
    return view


def _as_a_tuple(function: Callable[[str], Any]) -> Callable[[str], tuple[int, ...]]:
    return lambda path: tuple(function(path))
