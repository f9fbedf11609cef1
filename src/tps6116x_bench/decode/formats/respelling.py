# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Rewrites two spellings of a number that no table reader could take, as plain numbers."""

import re
from collections.abc import Callable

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
_LOOKED_AT = 200  # lines


def respeller(head: str) -> Callable[[str], str] | None:
    """What to do to whole lines of the file that begins with ``head``, if anything."""
    lines = [line for line in head.split("\n")[:_LOOKED_AT] if line.strip()]
    found = [{match[4] for match in _WITH_A_UNIT.finditer(line)} for line in lines[-40:]]
    units = [unit for unit in "sV" if sum(unit in it for it in found) > max(1, len(found) / 2)]
    if units:
        return _without_units(units)
    return _with_decimal_points(lines)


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
