# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Rewrites the spellings that a reader of numbers could not take, as plain numbers."""

import re
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from functools import lru_cache, reduce

from tps6116x_bench.decode.formats.cells import cells_of, numbers_the_rows

_POWERS = {"": 0, "m": -3, "u": -6, "n": -9, "p": -12}
_POWERS |= dict.fromkeys("\N{MICRO SIGN}\N{GREEK SMALL LETTER MU}", -6)
_PREFIX = f"[{''.join(_POWERS)}]"
_WITH_A_UNIT = re.compile(
    rf"""(?<![\w.])([\d.]+)(?:[eE]([-+]?\d{{1,3}}))?[ \xa0]?({_PREFIX}?)"""
    r"""(s|V)(?= *(?:[\t,;|"']|$))""",
    re.MULTILINE,
)
_SPLIT_TIME = re.compile(r"(-?\d+),(\d+(?:[eE][-+]?\d+)?)(?=,)")
_ISO = re.compile(
    r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d+)(?=[^\d\n]))? ?(Z|[-+]\d\d:?\d\d)?"
)
_TRUTH = re.compile(r"\b(?:(true)|false)\b", re.IGNORECASE)
_LOOKED_AT = 200  # lines


def respeller(head: str) -> Callable[[str], str] | None:
    """What to do to whole lines of the file that begins with ``head``, if anything."""
    lines = [line for line in head.split("\n")[:_LOOKED_AT] if line.strip()]
    last = lines[-40:-1] or lines  # as the very last may be cut

    def is_usual(pattern: re.Pattern[str], unit: str = "") -> bool:
        count = sum(any(it[0].endswith(unit) for it in pattern.finditer(line)) for line in last)
        return count > max(1, len(last) / 2)

    units = [unit for unit in "sV" if is_usual(_WITH_A_UNIT, unit)]
    steps = [_without_units(units) if units else _with_decimal_points(lines)]
    if is_usual(_ISO):
        steps.append(_in_seconds(next(filter(None, map(_ISO.search, _rows_of(lines))))))
    if is_usual(_TRUTH):  # as a spreadsheet saves 0 and 1
        steps.append(lambda text: _TRUTH.sub(lambda it: "1" if it[1] else "0", text))
    needed = [step for step in steps if step]
    return (lambda text: reduce(lambda it, step: step(it), needed, text)) if needed else None


def _rows_of(lines: list[str]) -> list[str]:
    """Without the comments and the title, which may have a date too."""
    return [line for line in lines if not re.match(r"\W*[A-Za-z]", line)] or lines


def _in_seconds(first: re.Match[str]) -> Callable[[str], str]:
    """An ISO 8601 time becomes the seconds since the first, with all of its digits."""

    def seconds(match: re.Match[str]) -> Decimal:
        return _epoch(match[1], match[3]) + Decimal(f"0.{match[2] or 0}")

    def plain(match: re.Match[str]) -> str:
        try:
            return f"{seconds(match) - seconds(first):f}"
        except ValueError:  # which is then refused as any damaged cell is
            return match[0]

    return lambda text: _ISO.sub(plain, text)


@lru_cache(maxsize=4)
def _epoch(moment: str, zone: str | None) -> int:
    offset = "+00:00" if not zone or zone == "Z" else f"{zone[:3]}:{zone[-2:]}"
    return int(datetime.fromisoformat(moment + offset).timestamp())


def _without_units(units: list[str]) -> Callable[[str], str]:
    """``150 us`` becomes ``150e-6``. A title's own unit then no longer applies, so it is reset."""
    in_a_title = re.compile(rf"(?<=[\[(_]){_PREFIX}(?=[{''.join(units)}]\b)")

    def plain(match: re.Match[str]) -> str:
        if match[4] not in units:
            return match[0]
        return f"{match[1]}e{int(match[2] or 0) + _POWERS[match[3]]}"

    return lambda text: in_a_title.sub("", _WITH_A_UNIT.sub(plain, text))


def _with_decimal_points(lines: list[str]) -> Callable[[str], str] | None:
    """Where a decimal is a comma, DSView writes a time of 0.001 as ``0,001``, with no quotes.

    Most rows then have one cell more than the titles. They do too if a column has no title, but
    then the first cells count the rows, or the second ones are logic levels.
    """
    at = next((n for n, line in enumerate(lines) if re.match(r"(?i)\W*time[^,]*,", line)), None)
    if at is None:
        return None
    titles, *rows = (line.rstrip(", ") for line in lines[at:])
    width = len(cells_of(titles))
    wide = [cells_of(row) for row in rows if _SPLIT_TIME.match(row) and row.count(",") == width]
    is_split = len(wide) > len(rows) / 2 and any(cells[1] not in ("0", "1") for cells in wide)
    if not is_split or numbers_the_rows([cells[0] for cells in wide]):
        return None
    row = re.compile(rf"^{_SPLIT_TIME.pattern}(?=(?:,[^,\n]+){{{width - 1}}}[, ]*$)", re.MULTILINE)
    return lambda text: row.sub(r"\1.\2", text)
