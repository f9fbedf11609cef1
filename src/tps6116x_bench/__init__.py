# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The desktop bench. Edges from a script or a capture go to a virtual chip, and then to a report.

Times are in nanoseconds throughout.
"""

from collections.abc import Callable

US = 1_000.0
MS = 1_000_000.0
SECOND = 1_000_000_000.0


class BenchError(Exception):
    """Bad input. The message is one line, for the user."""


def duration(nanos: float, more_digits: int = 0) -> str:
    """A length of time in the unit that suits it."""
    for unit, name in ((SECOND, "s"), (MS, "ms")):
        if abs(nanos) >= unit:
            return f"{nanos / unit:.{4 + more_digits}g} {name}"
    if 0 < abs(nanos) < 999.5:
        return f"{nanos:.{3 + more_digits}g} ns"
    return f"{nanos / US:.{4 + more_digits}g} us"


def apart(
    value: float, limit: float, show: Callable[[float, int], str] = duration
) -> tuple[str, str]:
    """A figure and its limit, with as many more digits as it takes to tell them apart."""
    pairs = ((show(value, more), show(limit, more)) for more in range(12))
    return next((it for it in pairs if it[0] != it[1]), (show(value, 0), show(limit, 0)))


def frequency(hertz: float) -> str:
    for unit, name in ((1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")):
        if hertz >= 0.99995 * unit:
            return f"{hertz / unit:.4g} {name}"
    return f"{hertz:.4g} Hz"


def counted(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"
