# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Levels on the command line, spelled as for brightnessctl."""

from __future__ import annotations

import re
from argparse import ArgumentTypeError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SPELLINGS = "50%, a code such as 307, +10% or 10%-"
LEVELS = "10%, or a code such as 51"


def level_or_change(text: str) -> dict[str, Any]:
    """Parse a value, spelled as for brightnessctl, into arguments for ``Client.set``."""
    match = re.fullmatch(r"(\+?)(\d{1,9}(?:[.,]\d*)?|[.,]\d+)(%?)([-+]?)", text.strip(), re.ASCII)
    if not match or (match[1] and match[4]) or not (match[3] or match[2].isdigit()):
        raise ArgumentTypeError(f"{text!r} is not a value such as {SPELLINGS}")
    sign = match[1] or match[4]
    number = float(match[2].replace(",", ".")) * (-1 if sign == "-" else 1)
    if not match[3]:
        return {"code": int(number), "relative": bool(sign)}
    if number > 100 and not sign:
        raise ArgumentTypeError(f"{text!r} is over 100%")
    return {"brightness": number / 100, "relative": bool(sign)}


def level(text: str) -> dict[str, Any]:
    """Parse a level or a code, but not a relative change, into arguments for ``Client.dim``."""
    if not re.fullmatch(r"\d+|[\d.,]+%", text.strip()):
        raise ArgumentTypeError(f"{text!r} is not a level such as {LEVELS}")
    return {name: value for name, value in level_or_change(text).items() if name != "relative"}


def percentage(text: str) -> float:
    if not re.fullmatch(r"[\d.,]+%", text.strip()):
        raise ArgumentTypeError(f"{text!r} is not a percentage such as 5%")
    return round(float(level_or_change(text)["brightness"]), 12)  # so that 5.5% is exactly 0.055
