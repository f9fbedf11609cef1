# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Finds the time base, the units and the columns of a scope's CSV, whoever made it.

The rows of samples have one shape to the end of the file, so that is found first. What stands above
them, or beside them, is then searched for names, units and settings.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.capture.formats.cells import (
    delimiter_of,
    has_no_data,
    is_gap,
    is_number,
    number,
    parse_rate,
    split,
    time_unit,
)
from tps6116x_bench.capture.formats.lines import Lines

_HEAD = 1_500  # lines
_OVER_RANGE = re.compile(r"[-+]?(\N{INFINITY}|inf(inity)?|nan)", re.I)
_TIME = re.compile(r"time|second|x-axis", re.I)
_INDEX = re.compile(r"(sequence|index|samples?|point|no\.?|#)( ?(no\.?|number))?", re.I)
_VOLTS = re.compile(r"(?:^|[\[(_: ]|(?<=\d))(m|milli)?v(?:olts?|oltage)?(?:[\])]|$)", re.I)
_UNIT = re.compile(r"[\[(]?(m?[VA]|volts?|voltage|value|amp(ere)?s?)?[\])]?", re.I)
_VALUE = r"[\s:=]*(?:[a-z]\w*:)?\s*([-+]?\d+(?:[.,]\d*)?(?:e[-+]?\d+)?) ?(\w?s\b)?"
_STEP = r"sampl(?:e|ing) ?(?:interval|period)|time interval|x? ?increment|tinc|delta ?t"
_START = r"start(?: time)?|t0|x ?origin"

Row = list[str]


@dataclass
class Layout:
    """Times are in nanoseconds."""

    first_line: int  # of samples, from 0
    delimiter: str
    names: list[str]
    columns: list[int]
    scales: list[float]  # volts for each unit of a column
    base: int | None  # the column of times or of indices
    unit: float | None  # of that column, if it has times
    start: float
    step: float | None


def find_layout(lines: Lines) -> Layout | None:
    """None if the file has only logic levels, or no table of numbers."""
    head = list(islice(lines, _HEAD))
    tail = [line for line in head if not has_no_data(line)][-40:]
    if len(tail) < 3:
        return None
    delimiter = Counter(map(delimiter_of, tail)).most_common(1)[0][0]
    rows = [_row(line, delimiter) for line in head]
    shape = _shape([_row(line, delimiter) for line in tail])
    first = _first_sample(rows, shape) if shape else None
    if first is None:
        return None
    body = [row for row in rows[first:] if all(_is_sample(_cell(row, n)) for n in shape)]
    titles = _titles(rows[:first], shape)
    clocks = _clocks(body, shape)
    columns = [column for column in shape if column not in clocks]
    in_volts = any(_VOLTS.search(title) for column in columns for title in titles[column])
    is_logic = any("logic" in titles[column] for column in columns)
    rest = iter(()) if is_logic else (split(line, delimiter) for line in lines)
    # The first row may be sigrok's names for its channels, which are 0, 1, 2 and so on.
    if not (body[1:] and columns and (in_volts or _has_volts(body[1:], columns, rest))):
        return None
    settings = "\n".join("\t".join(row) for row in _settings(rows, first, shape))
    step = _step(settings)
    base = next((n for n in clocks if time_unit("".join(titles[n][:1]))), min(clocks, default=None))
    sources = re.findall(r"(?:^|\t)Source\t([^\t\n]+)", settings, re.M)
    return Layout(
        first,
        delimiter,
        [_name(titles[column], sources, n, len(columns)) for n, column in enumerate(columns)],
        columns,
        [_scale(titles[column], settings) for column in columns],
        base,
        None if base is None else _time_unit(titles[base], _numbers(body, base), step),
        _setting(_START, settings) or 0.0,
        step,
    )


def _row(line: str, delimiter: str) -> Row:
    return [cell.strip() for cell in split(line, delimiter)]


def _cell(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def _is_sample(cell: str) -> bool:
    return is_number(cell) or bool(_OVER_RANGE.fullmatch(cell))


def _numbers(rows: list[Row], column: int) -> list[float]:
    return [number(cell) for row in rows if is_number(cell := _cell(row, column).strip())]


def _shape(rows: list[Row]) -> list[int]:
    """The columns in which most of those rows have a sample."""
    found = Counter(n for row in rows for n, cell in enumerate(row) if _is_sample(cell))
    return sorted(column for column, count in found.items() if count > len(rows) / 2)


def _first_sample(rows: list[Row], shape: list[int]) -> int | None:
    """The first of a run of rows in that shape. A channel may have an empty cell."""

    def fits(row: Row) -> bool:
        cells = [_cell(row, column) for column in shape]
        return _is_sample(cells[0]) and all(_is_sample(c) or is_gap(c) or not c for c in cells)

    filled = [(n, fits(row)) for n, row in enumerate(rows) if any(row)]
    for (first, fit), (_, next_fits) in pairwise(filled):
        if fit and next_fits:
            while first and _is_damaged(rows[first - 1], shape):  # to be refused, not passed over
                first -= 1
            return first
    return None


def _is_damaged(row: Row, shape: list[int]) -> bool:
    cells = [_cell(row, column) for column in shape]
    spoiled = any(re.fullmatch(r"#[A-Z/0]+[!?]|#N/A", cell) for cell in cells)
    return len(cells) > 1 and (spoiled or _is_sample(cells[0]))


def _titles(above: list[Row], shape: list[int]) -> dict[int, list[str]]:
    """The text over each column, nearest first: a unit, perhaps, and a name."""
    rows = [row for row in above if any(row) and not row[0].startswith(("#", ";"))][:-3:-1]
    has_units = rows and all(_UNIT.fullmatch(_cell(rows[0], column)) for column in shape[-1:])
    return {n: [_cell(row, n) for row in rows[: 2 if has_units else 1]] for n in shape}


def _clocks(body: list[Row], shape: list[int]) -> list[int]:
    """The columns of times or indices. Some scopes give each channel its own."""
    if len(shape) < 2:
        return []
    rises = {column: _rises(_numbers(body, column)) for column in shape}
    most = max(rises.values())
    if most <= len(body) // (50 if rises[shape[0]] == most else 2):  # the first is the likeliest
        return []
    return [column for column in shape if rises[column] >= 0.9 * most]


def _rises(values: list[float]) -> int:
    """How often it goes up, unless it goes down too. With few digits, a time may repeat."""
    falls = sum(later < value for value, later in pairwise(values))
    return sum(later > value for value, later in pairwise(values)) * (falls <= 2)


def _has_volts(body: list[Row], columns: list[int], rest: Iterator[Row]) -> bool:
    """Whether a column has more than zeros and ones. All zeros could be either, so then read on."""
    if not any(any(_numbers(body, column)) for column in columns):
        idle = [body[-1][column] for column in columns]
        moved = (row for row in rest if [_cell(row, n).strip() for n in columns] != idle)
        body = list(islice(moved, 20))
    for column in columns:
        seen = Counter(_numbers(body, column))
        if seen.total() - seen[0] - seen[1] > seen[1]:  # a few odd cells are only damage
            return True
    return False


def _settings(rows: list[Row], first: int, shape: list[int]) -> Iterator[Row]:
    """Each setting as a row that begins with its name, however the file arranges them."""
    above = [row for row in rows[:first] if any(row)]
    for row, below in pairwise(above):  # a name over its value, beside the samples' own titles
        yield from ([name, _cell(below, n)] for n, name in enumerate(row) if n > shape[-1])
    yield from above
    for row in rows[first : first + 30]:  # beside the samples
        yield [cell for n, cell in enumerate(row) if cell and n not in shape]


def _setting(names: str, settings: str) -> float | None:
    """A time."""
    match = re.search(rf"(?:^|[\t#]) ?(?:{names})(?: ?\(s\))?{_VALUE}", settings, re.I | re.M)
    return number(match[1]) * (time_unit(match[2] or "s") or SECOND) if match else None


def _step(settings: str) -> float | None:
    step = _setting(_STEP, settings)
    if step and 1e-3 <= step <= SECOND:
        return step
    match = re.search(r"sampl\w{1,3} ?rate[\s:=]+(?:[a-z]\w*:)?(\d.*)", settings, re.I)
    return SECOND / parse_rate(match[1]) if match else None


def _time_unit(titles: list[str], values: list[float], step: float | None) -> float | None:
    """None for a column of indices."""
    unit = next(filter(None, map(time_unit, titles)), None)
    whole = all(value.is_integer() for value in values)
    if whole and any(map(_INDEX.fullmatch, titles)):
        return None
    strange = any(re.search(r"[\[(]", title) for title in titles[:1])
    if not unit and (strange or (whole and not step and any(map(_TIME.search, titles)))):
        raise BenchError("the time column has no known unit: title it as in Time (us)")
    return unit or (None if whole else SECOND)


def _name(titles: list[str], sources: list[str], position: int, count: int) -> str:
    if len(sources) == count and all(map(_UNIT.fullmatch, titles[:1])):
        return sources[position]
    name = next((title for title in titles if not _UNIT.fullmatch(title)), "")
    return re.sub(r"\s?[\[(]m?V[\])]$", "", name) or str(position + 1)


def _scale(titles: list[str], settings: str) -> float:
    stated = re.findall(r"Vertical Units?\t(\S+)", settings, re.I)
    units = filter(None, map(_VOLTS.search, [*titles[:1], *stated[:1]]))
    return 1e-3 if next((unit[1] for unit in units), None) else 1.0
