# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Cells and settings, in the spellings that analysers and spreadsheets use."""

import csv
import re
from collections.abc import Callable
from datetime import datetime
from functools import lru_cache
from itertools import pairwise
from math import ceil, log10

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.decode.source import quote

Clock = Callable[[str], float]  # a cell to nanoseconds
EXPORT = "export the capture as CSV or VCD"
COLUMN_LIMIT = 2_048
_RATE = re.compile(r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)\s*([kMG]?)", re.IGNORECASE)
_MINUS = "\N{MINUS SIGN}"
_NUMBER = re.compile(rf"[-+{_MINUS}]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
_ISO = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d+))? ?(Z|[-+]\d\d:?\d\d)?")
_NOTE = re.compile(r"""[\s"']*(;+(\s|$)|#(?![A-Z/0]+[!?]|N/A)|META\b)""")  # not a cell's #VALUE!
_UNITS = {"pico": 1e-3, "nano": 1.0, "micro": 1e3, "milli": 1e6}
_UNITS |= {"ps": 1e-3, "ns": 1.0, "us": 1e3, "\N{MICRO SIGN}s": 1e3, "ms": 1e6}
_UNITS["\N{GREEK SMALL LETTER MU}s"] = 1e3


def delimiter_of(line: str) -> str:
    """The character between the cells. A space means any run of spaces, between plain numbers."""
    words = line.split()
    spaced = len(words) > 1 and ", " not in line and all(map(is_number, words))
    return next((mark for mark in "\t;|" if mark in line), " " if spaced else ",")


def check_width(count: int) -> int:
    if count > COLUMN_LIMIT:
        raise BenchError(f"{count} columns are over the limit of {COLUMN_LIMIT}: export fewer")
    return count


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return re.split(r"\s+(?![\[(])", line.strip())  # a unit stays with its title
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


def cells_of(line: str) -> list[str]:
    return [cell.strip() for cell in split(line, delimiter_of(line))]


def has_no_data(line: str) -> bool:
    """Whether the line is blank, or a comment."""
    return not line.strip(' \t,;|"\x1a\xa0') or bool(_NOTE.match(line))


def bad_cell(line: int, kind: str, cells: list[str], column: int, wanted: str) -> BenchError:
    """``kind`` is what the table holds, and ``wanted`` is what this column does."""
    text = cells[column].strip() if column < len(cells) else ""
    found = f"has {quote(text)}" if text else "is empty"
    return BenchError(
        f"line {line} is not a row of {kind}: column {column + 1} {found}, and should have {wanted}"
    )


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def is_gap(cell: str) -> bool:
    """Logic 2 writes an X where it has no data."""
    return cell.strip() in ("X", "x")


def time_unit(title: str) -> float | None:
    """The nanoseconds in the unit that a title names."""
    unit = re.search(r"(?:^|[\[(_ ])(\w?s)(?:[\])]|$)|(\w{0,5})seconds?", title.lower())
    return _UNITS.get(unit[1] or unit[2], SECOND) if unit else None


def parse_rate(text: str) -> float:
    """A sample rate as instruments write it: ``24 MHz``, ``2e+06Hz``, ``1GSa/s`` or a number."""
    match = _RATE.match(text.strip())
    if match:
        scale = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[match[2].lower()]
        rate = float(match[1].replace(",", ".")) * scale
        if 1 <= rate <= 1e12:
            return rate
    raise BenchError(f"{quote(text)} is not a sample rate")


def number(cell: str) -> float:
    return float(cell.strip().replace(",", ".").replace(_MINUS, "-"))


def logic_state(cell: str) -> bool | None:
    """The state in a cell, or None for anything but a 0 or a 1."""
    text = cell.strip().lower()
    if _NUMBER.fullmatch(text):
        return {0.0: False, 1.0: True}.get(number(text))
    return {"false": False, "true": True}.get(text)


def is_time(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _ISO.fullmatch(cell))


def numbers_the_rows(cells: list[str]) -> bool:
    """Whether a column's first cells count up by one, as an index does and no state can."""
    values = [number(text) for text in cells if is_number(text.strip())]
    return len(values) == len(cells) > 2 and all(b - a == 1 for a, b in pairwise(values))


def clock_for(title: str, times: list[str], rate: float | None) -> Clock | None:
    """How to read a time column, from its title and first cells. None if it gives no times."""
    if _ISO.fullmatch(times[0]):
        return _iso_clock(times[0])
    values = [number(time) for time in times if _NUMBER.fullmatch(time)]
    counts = len(values) > 1 and all(value.is_integer() for value in values)
    if counts and not any(values):
        return None  # sigrok writes zeros when it converts a file of raw samples
    title = title.lower()
    if title.startswith("sample"):
        return (lambda cell: number(cell) * SECOND / rate) if rate else None
    unit = time_unit(title)
    scale = unit or SECOND
    if rate and counts:
        # libsigrok counts in the largest of s, ms, us and ns that is no longer than a sample.
        # Version 0.5 adds a period that it has rounded down: 41 ns for each sample at 24 MHz.
        per_second = 1000 ** ceil(round(log10(rate) / 3, 9))
        step = per_second // rate
        if values[0] == step:
            return lambda cell: float((number(cell) / step - 1) * SECOND / rate)
        if not unit:
            scale = SECOND / per_second
    return lambda cell: number(cell) * scale


def _iso_clock(start: str) -> Clock:
    """A clock that counts from the first row. It keeps the fraction apart, for precision."""

    def clock(cell: str) -> float:
        (whole, part), (first_whole, first_part) = _iso(cell), origin(start)
        return (whole - first_whole + (part - first_part)) * SECOND

    origin = lru_cache(_iso)
    return clock


def _iso(cell: str) -> tuple[int, float]:
    match = _ISO.fullmatch(cell.strip())
    if not match:
        raise ValueError(cell)
    return _epoch(match[1], match[3]), float(f"0.{match[2] or 0}")


@lru_cache(maxsize=4)
def _epoch(moment: str, zone: str | None) -> int:
    offset = "+00:00" if not zone or zone == "Z" else f"{zone[:3]}:{zone[-2:]}"
    return int(datetime.fromisoformat(moment + offset).timestamp())
