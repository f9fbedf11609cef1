# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Cells and settings, in the spellings that analysers and spreadsheets use."""

import csv
import re
from itertools import pairwise

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.decode.source import quote

EXPORT = "export the capture as CSV or VCD"
COLUMN_LIMIT = 2_048
_RATE = re.compile(r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)\s*([kMG]?)", re.IGNORECASE)
_MINUS = "\N{MINUS SIGN}"
_NUMBER = re.compile(rf"[-+{_MINUS}]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
_NOTE = re.compile(r"""[\s"']*(;+(\s|$)|#(?![A-Z/0]+[!?]|N/A)|META\b)""")  # not a cell's #VALUE!
_PREFIXES = {"": SECOND, "milli": 1e6, "micro": 1e3, "nano": 1.0, "pico": 1e-3}
_PREFIXES |= {"m": 1e6, "n": 1.0, "p": 1e-3} | dict.fromkeys("u\N{MICRO SIGN}\u03bc", 1e3)
_TIME_UNIT = re.compile(
    rf"(?:^|[\W_]|(?<=time))({'|'.join(_PREFIXES)})[ -]?s(?:ecs?|econds?)?(?:[\])]|\.?$)", re.I
)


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
    """The nanoseconds in the unit that a title names, as in "Time/ms", "t_usec" or "micros"."""
    unit = _TIME_UNIT.search(title)
    return _PREFIXES[(unit[1] or "").lower()] if unit else None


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


def numbers_the_rows(cells: list[str]) -> bool:
    """Whether a column's first cells count up by one, as an index does and no state can."""
    values = [number(text) for text in cells if is_number(text.strip())]
    return len(values) == len(cells) > 2 and all(b - a == 1 for a, b in pairwise(values))
