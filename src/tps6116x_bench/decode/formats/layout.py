# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Finds the time base, the units and the columns of a CSV, whoever made it.

The rows of samples have one shape to the end of the file, so that is found first. What stands above
them, or beside them, is then read as a ``Heading``.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.decode.formats.cells import (
    EXPORT,
    cells_of,
    check_width,
    delimiter_of,
    has_no_data,
    is_gap,
    is_number,
    number,
    numbers_the_rows,
    split,
)
from tps6116x_bench.decode.formats.heading import Heading, Row, are_titles, cell, looks_like_data
from tps6116x_bench.decode.formats.lines import Lines

_HEAD = 1_500  # lines
_WIDE_HEAD, _HEAD_CELLS = 200, 200_000  # past that many lines, it ends at that many cells
_OVER_RANGE = re.compile(r"[-+]?(\N{INFINITY}|inf(inity)?|nan)", re.I)


@dataclass
class Layout:
    """Times are in nanoseconds."""

    first_line: int  # of samples, from 0
    delimiter: str
    names: list[str]
    columns: list[int]
    scales: list[float | None]  # volts for each unit of a column, if that is known
    extra: str | None  # a pattern for the names of columns that only repeat another
    base: int | None  # the column of times or of indices
    unit: float | None  # of that column, if it is stated; negative if the times count down
    start: float
    step: float | None
    is_logic: bool  # its columns have only 0 and 1, and no unit of volts
    counts_from: float | None  # the first number of `base`, if all are whole
    is_an_index: bool  # `base` counts samples
    is_sampled: bool  # it has a row for each sample, and not only for each change
    sample_count: float  # as stated, or 0
    begin_with_a_gap: set[int]  # such a column may turn out to be a decoded bus


def find_layout(lines: Lines) -> Layout:
    head = list(_head(lines))
    tail = [line for line in head if not has_no_data(line)][-40:]
    tail = [line for line in tail if any(map(_is_a_value, cells_of(line)))]
    delimiter = Counter(map(delimiter_of, tail)).most_common(1)[0][0] if tail else ","
    rows = [_row(line, delimiter) for line in head]
    shape, listed = _shape([_row(line, delimiter) for line in tail]), _listed_channels(head)
    first = _first_sample(rows, shape, listed) if shape else None
    if first is None:
        raise BenchError(
            f"this is not VCD, a sigrok session, or CSV, as it has no rows of numbers: {EXPORT}"
        )
    body = [row for row in rows[first:] if all(_is_a_value(cell(row, n)) for n in shape)]
    heading = Heading(rows, first, shape)
    clocks = shape[:1] if len(shape) - 1 == len(listed) > 0 else _clocks(body, shape, heading)
    columns = sorted(set(shape) - set(clocks))
    if not (body and columns):
        raise BenchError(f"line {first + 1} is not a row of levels or volts: {EXPORT}")

    maker, scales = heading.maker, heading.stated_volts(columns)
    if maker.counts and all(row[n].lstrip("-").isdecimal() for row in body for n in columns):
        scales = heading.volts_of_a_count(columns)
    in_volts = any(scales) or maker.counts or (maker.volts and not maker.has_logic)
    rest = (
        iter(()) if any(map(heading.is_logic, columns)) else (split(it, delimiter) for it in lines)
    )
    is_logic = not (in_volts or _has_volts(body, columns, rest))

    times_first = sorted(clocks, key=lambda n: numbers_the_rows([row[n] for row in body]))
    base = next(filter(heading.has_time_unit, clocks), next(iter(times_first), None))
    times = [] if base is None else _numbers(body, base)
    if times[1:] and not any(times):  # sigrok writes zeros when it converts raw samples
        base, times = None, []
    unit = None if base is None else heading.time_unit(base)
    if maker.counts_down and times[-1:] < times[:1]:
        unit = -(unit or SECOND)
    is_whole = bool(times) and all(map(float.is_integer, times))
    # A scope's whole numbers are times only under such a title, and with no step to count by.
    is_an_index = (
        base is not None
        and is_whole
        and (
            heading.names_an_index(base)
            or not (unit or is_logic or (heading.names_a_time(base) and not heading.step))
        )
    )
    states = [[row[n] for n in columns] for row in body[:21]]
    return Layout(
        first_line=first,
        delimiter=delimiter,
        names=heading.names(columns, listed, is_logic),
        columns=columns,
        scales=[None if is_logic else scale or maker.volts for scale in scales],
        extra=maker.extra,
        base=base,
        unit=unit,
        start=heading.start,
        step=heading.step,
        is_logic=is_logic,
        counts_from=times[0] if is_whole else None,
        is_an_index=is_an_index,
        is_sampled=not is_logic or sum(a == b for a, b in pairwise(states)) > 1,
        sample_count=heading.sample_count,
        begin_with_a_gap={n for n in columns if is_gap(body[0][n])},
    )


def _listed_channels(head: list[str]) -> list[str]:
    found = re.search(r"Channels \(\d+/\d+\): (.*)", "\n".join(head[:20]))
    names = (name.strip(' "') for name in re.split(r"[,;\t|]", found[1] if found else ""))
    return [name for name in names if name]


def _head(lines: Lines) -> Iterator[str]:
    cells = 0
    for count, line in enumerate(islice(lines, _HEAD)):
        cells += check_width(len(split(line, delimiter_of(line))))
        yield line
        if count > _WIDE_HEAD and cells > _HEAD_CELLS:
            return


def _row(line: str, delimiter: str) -> Row:
    return [text.strip() for text in split(line, delimiter)]


def _is_sample(text: str) -> bool:
    return is_number(text) or bool(_OVER_RANGE.fullmatch(text))


def _is_a_value(text: str) -> bool:
    return _is_sample(text) or is_gap(text)


def _numbers(rows: list[Row], column: int) -> list[float]:
    return [number(text) for row in rows if is_number(text := cell(row, column).strip())]


def _shape(rows: list[Row]) -> list[int]:
    """The columns in which most of the rows have a sample."""
    found = Counter(n for row in rows for n, text in enumerate(row) if _is_a_value(text))
    return sorted(column for column, count in found.items() if count > len(rows) / 2)


def _first_sample(rows: list[Row], shape: list[int], listed: list[str]) -> int | None:
    """The first of a run of rows with samples in these columns. A channel may have gaps."""

    def fits(row: Row) -> bool:
        cells = [cell(row, column) for column in shape]
        return _is_sample(cells[0]) and all(_is_a_value(text) or not text for text in cells)

    filled = [n for n, row in enumerate(rows) if any(row)]
    # sigrok's names for its channels may be 0, 1, 2 and so on.
    named = next((n for n in filled[:20] if list(filter(None, rows[n])) == listed), -1)
    filled = [n for n in filled if n > named or not listed[1:]]
    pairs = pairwise([*(fits(rows[n]) for n in filled), True])
    at = next((at for at, pair in enumerate(pairs) if all(pair)), None)
    if at is None:
        return None
    # A damaged row must be refused. It must not be skipped, or mistaken for the titles.
    title = next((n for n in reversed(filled[:at]) if are_titles(rows[n], shape)), None)
    if title is not None:
        between = [n for n in filled[:at] if n > title and not has_no_data("\t".join(rows[n]))]
        if between and all(looks_like_data(rows[n], shape, rows[title]) for n in between):
            return between[0]
    while at and _is_damaged(rows[filled[at - 1]], shape, at > 1 and fits(rows[filled[at - 2]])):
        at -= 1
    return filled[at]


def _is_damaged(row: Row, shape: list[int], follows_a_sample: bool) -> bool:
    """Whether a row above the samples is one of them. It could be a setting with its value."""
    cells = [cell(row, column) for column in shape]
    has_error = any(re.fullmatch(r"#[A-Z/0]+[!?]|#N/A", text) for text in cells)
    is_no_name = follows_a_sample or not re.search(r"^[-+.]*[^-+.\d]", cells[0])
    no_time = is_no_name and all(map(_is_sample, cells[1:]))
    return len(cells) > 1 and (has_error or no_time or _is_sample(cells[0]))


def _clocks(body: list[Row], shape: list[int], heading: Heading) -> list[int]:
    """The columns of times or indices. Some scopes give each channel its own."""
    if len(shape) < 2:
        return []
    rises = {column: _rises(_numbers(body, column)) for column in shape}
    most = max(rises.values())
    rising = most > len(body) // (50 if rises[shape[0]] == most else 2)  # the first is likeliest
    # A slow ramp rises like a time. So a column of volts or of states is no clock, and if every
    # column rises, the last is the signal.
    in_volts = {n for n in shape if heading.names_volts(n) or {0, 1} >= set(_numbers(body, n))}
    like_a_clock = {n for n in shape if rising and rises[n] >= 0.9 * most} - in_volts
    clocks = [n for n in shape if heading.names_a_time(n) or n in like_a_clock]
    return clocks[:-1] if clocks == shape and not heading.names_a_time(shape[-1]) else clocks


def _rises(values: list[float]) -> int:
    """How often the values rise, unless they also fall. With few digits, a time may repeat."""
    falls = sum(later < value for value, later in pairwise(values))
    return sum(later > value for value, later in pairwise(values)) * (falls <= 2)


def _has_volts(body: list[Row], columns: list[int], rest: Iterator[Row]) -> bool:
    """Whether a column has more than zeros and ones. All zeros could be either, so then read on."""
    if not any(any(_numbers(body, column)) for column in columns):
        idle = [body[-1][column] for column in columns]
        moved = (row for row in rest if [cell(row, n).strip() for n in columns] != idle)
        body = list(islice(moved, 20))
    for column in columns:
        seen = Counter(_numbers(body, column))
        if seen.total() - seen[0] - seen[1] > max(1, seen[1]):  # a few odd cells are only damage
            return True
    return False
