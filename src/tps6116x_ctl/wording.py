# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The light's state in words, as the command prints it."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tps6116x_ctl.reply import Reply


def format_level(level: float) -> str:
    """A level from 0 to 1, such as "12.5%"."""
    return f"{100 * level:.3g}%"


def reasons(state: Reply) -> str:
    """Why the light is not at the user's level, or nothing."""
    is_dark = not (state["enabled"] and state["code"])
    found = {
        "off": is_dark and not (state["link_error"] and state["target"]),
        f"limited to {format_level(state['limit'])}": state["limit"] < 1,
        "dimmed": state["dimmed"],
        f"out of reach: {state['link_error']}": state["link_error"],
    }
    return ", ".join(reason for reason, holds in found.items() if holds)


def result(state: Reply) -> str:
    """Where a change leads."""
    level = state["target"] if state["enabled"] else 0
    return f"{format_level(level)} ({why})" if (why := reasons(state)) else format_level(level)


def describe(state: Reply) -> str:
    lines = {
        "brightness": format_level(state["brightness"]),
        "code": state["code"],
        "current": None if state["current"] is None else f"{state['current']:.2f} mA",
        "enabled": "yes" if state["enabled"] else "no",
        "restarts": state["restarts"],
        "note": reasons(state) or None,
    }
    return "\n".join(f"{name:10} {value}" for name, value in lines.items() if value is not None)


def percent(state: Reply) -> str:
    lit = state["enabled"] and state["code"]
    return str(max(1, round(100 * state["brightness"])) if lit else 0)
