# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""CSV of logic states, as written or as a spreadsheet saves it again."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, groupby, islice, pairwise
from math import inf

import numpy as np

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.decode.formats.cells import (
    Clock,
    bad_cell,
    clock_for,
    delimiter_of,
    has_no_data,
    is_gap,
    is_number,
    is_time,
    logic_state,
    number,
    numbers_the_rows,
    split,
)
from tps6116x_bench.decode.formats.heading import cell
from tps6116x_bench.decode.formats.lines import Lines
from tps6116x_bench.decode.formats.preamble import TIME_TITLE, names_columns, read_preamble
from tps6116x_bench.decode.formats.timebase import Grid, last_place
from tps6116x_bench.decode.source import Change, Source, quote

_CHUNK = 2_000  # rows
_PLAIN = {"0": False, "1": True, " 0": False, " 1": True}


def _is_a_state(text: str) -> bool:
    return logic_state(text) is not None or is_gap(text)


def _mostly_rise(cells: list[str]) -> bool:
    values = [number(text) for text in cells if is_number(text)]
    return sum(later > value for value, later in pairwise(values)) > max(2, 0.75 * len(cells))


class TableSource(Source):
    """Each column of zeros and ones is a channel. Without a time column, each row is a sample."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._gaps: dict[int, float] = {}  # since when a channel has had no data
        preamble = read_preamble(lines)
        titles, first, self._first_line = preamble.titles, preamble.first_row, preamble.first_line
        self._listed, self._count = preamble.listed, preamble.sample_count
        self.sample_rate = preamble.sample_rate
        self._delimiter = delimiter_of(first)
        if self._delimiter == " " and len(titles) == 1:
            titles = split(titles[0], " ")
        self._rows = [first, *islice(lines, 20)]
        self._table = [
            [text.strip() for text in split(row, self._delimiter)]
            for row in self._rows
            if not has_no_data(row)
        ]
        cells = self._table[0]
        columns = [n for n in range(len(cells)) if self._holds(n, bool)]
        if not names_columns(titles) and (len(titles) <= columns[-1] or not titles[columns[-1]]):
            titles = []  # that line was a title for the whole table
        self._titles = titles + [""] * len(cells)
        columns = self._without_row_numbers(columns)
        self._time_column = self._find_time(columns)
        columns = [column for column in columns if column != self._time_column]
        listed = dict(zip(columns, self._listed, strict=False))
        self._columns = [n for n in columns if self._holds(n, _is_a_state)]
        self.names = [
            title
            if (title := self._titles[column]) not in ("", "logic")
            else listed.get(column, str(n))
            for n, column in enumerate(self._columns)
        ]
        column = self._time_column
        self._in_numbers = is_number(cell(cells, column or 0))  # or else in ISO 8601
        if column is not None and not is_time(cell(cells, column)):
            raise bad_cell(self._first_line, "levels", cells, column, "a time")
        if not self._columns:
            raise BenchError(f"line {self._first_line} is not a row of levels: {quote(first)}")

    def progress(self) -> float:
        return self._lines.progress()

    def end_of(self, channel: int) -> float:
        """When the channel ends. DSView saves only changes, so use its count of samples."""
        rate = self.sample_rate
        stated = self._count * SECOND / rate if self._count and rate else -inf
        return self._gaps.get(channel, max(self.end, stated))

    def _without_row_numbers(self, columns: list[int]) -> list[int]:
        """Leave out a column that counts the rows, unless it alone is titled as the time."""
        times = [n for n in columns if TIME_TITLE.fullmatch(self._titles[n])]
        counts = {n for n in columns if numbers_the_rows([cell(row, n) for row in self._table])}
        # Of two that count, the time is the later: a row's number comes first.
        counts -= set(times[-1:]) if counts >= set(times) else set()
        for column in counts:
            self._titles[column] = ""
        return [n for n in columns if n not in counts] or columns

    def _holds(self, column: int, test: Callable[[str], bool]) -> bool:
        """Whether a column's first cell passes, or is a bad one among good ones."""
        first, *rest = (test(cell(row, column)) for row in self._table)
        return first or (len(rest) > 1 and all(rest))

    def _find_time(self, columns: list[int]) -> int | None:
        for column, title in enumerate(self._titles):
            if TIME_TITLE.fullmatch(title) and title not in self._listed:
                return column
        spare = bool(self._listed) and len(columns) == len(self._listed) + 1
        for column in columns if len(columns) > 1 else []:
            cells = [cell(row, column) for row in self._table]
            is_first = column == columns[0] and (spare or cells[0] not in ("0", "1"))
            is_a_time = (is_first and is_time(cells[0])) or _mostly_rise(cells)
            if is_a_time and self._titles[column] != "logic":
                return column
        return None

    def _clock(self) -> Clock | None:
        column = self._time_column
        if column is None:
            return None
        return clock_for(self._titles[column], self._times_in(self._rows), self.sample_rate)

    def _chunks(self) -> Iterator[list[str]]:
        """The rows, from the first."""
        self._lines.rewind()
        lines = islice(self._lines, self._first_line - 1, None)
        while chunk := list(islice(lines, _CHUNK)):
            yield chunk

    def _times_in(self, rows: list[str]) -> list[str]:
        cells = (split(row, self._delimiter) for row in rows if not has_no_data(row))
        return [cell(row, self._time_column or 0).strip() for row in cells]

    def _rounding(self, clock: Clock, rows: list[str]) -> float:
        """The step to which the times in the rows are rounded."""
        place = last_place(rows, self._delimiter, self._time_column or 0)
        return abs(clock(repr(place)) - clock("0")) if self._in_numbers else place * SECOND

    def _rounded(self, clock: Clock) -> Iterator[list[str]]:
        """The same chunks, with ``tick`` kept up to date."""
        for chunk in self._chunks():
            self.tick = max(self.tick, self._rounding(clock, chunk))
            yield chunk

    def _fit(self, clock: Clock, chunks: Iterable[list[str]]) -> tuple[float, float] | None:
        """The first time and the step of the rows, if they are evenly spaced samples."""
        grid = Grid()
        try:
            for chunk in chunks:
                times = np.array(list(map(clock, self._times_in(chunk))))
                if not (abs(times) < 1e30).all():
                    return None
                if times.size:
                    grid.feed(times, self._rounding(clock, chunk))
        except ValueError:  # which is reported, with its line, as the changes are read
            return None
        return grid.fit(SECOND / self.sample_rate if self.sample_rate else None)

    def _even_samples(self, clock: Clock) -> tuple[float, float] | None:
        """Find the rate of a file with a row for each sample, and any times that were rounded."""
        column = self._time_column or 0
        states = [split(line, self._delimiter) for line in self._rows]
        states = [cells[:column] + cells[column + 1 :] for cells in states]
        if sum(row == following for row, following in pairwise(states)) < 2:
            return None
        head, even = self._fit(clock, [self._rows]), None
        # A fixed number of decimals stays as fine as it begins, which saves reading it all twice.
        tails = {re.sub(r"^[^.,]*|\d", "0", it) for it in self._times_in(self._rows)}
        fixed = len(tails) == 1 and "e" not in min(tails).lower()
        if not (head and fixed and 4 * self._rounding(clock, self._rows) <= head[1]):
            even = self._fit(clock, self._chunks())
        if known := even or head:
            self.sample_rate = self.sample_rate or SECOND / known[1]
        return even

    def changes(self, channels: Sequence[int]) -> Iterator[Change]:
        clock, time_column, delimiter = self._clock(), self._time_column or 0, self._delimiter
        if not (clock or self.sample_rate):
            raise BenchError("the CSV has neither times nor a sample rate: pass --sample-rate")
        origin, period = 0.0, SECOND / (self.sample_rate or 1)
        if clock and (even := self._even_samples(clock)):
            clock, (origin, period) = None, even
        places = [(channel, self._columns[channel]) for channel in channels]
        seen: dict[int, str | None] = dict.fromkeys(channels)
        states: dict[int, bool] = {}
        lines = chain.from_iterable(self._rounded(clock) if clock else self._chunks())
        runs = ((line, 1) for line in lines) if clock else _runs(lines)
        at, samples, time = self._first_line, 0, -1e30
        for line, count in runs:
            cells, column = split(line, delimiter), time_column
            try:
                later = round(clock(cells[time_column]), 3) if clock else origin + samples * period
                if not time <= later < inf:
                    raise BenchError(f"line {at}: the time goes backwards, or is no time")
                for channel, column in places:
                    text = cells[column]
                    if text != seen[channel]:
                        value = _PLAIN[text] if text in _PLAIN else logic_state(text)
                        # A column that has had only X and then no state is a decoded bus.
                        may_be_a_bus = channel not in states and seen[channel] is not None
                        if value is None and not (may_be_a_bus or is_gap(text)):
                            raise ValueError(text)
                        seen[channel] = text
                        if value is None:
                            self._gaps[channel] = later
                            continue
                        self._gaps.pop(channel, None)
                        if value != states.get(channel):
                            states[channel] = value
                            yield later, channel, value
            except (ValueError, IndexError):
                if not has_no_data(line):
                    wanted = "a time" if column == self._time_column else "0 or 1"
                    raise bad_cell(at, "levels", cells, column, wanted) from None
            else:
                samples += count
                time = later
                self.end = later if clock else origin + samples * period
            at += count


def _runs(lines: Iterator[str]) -> Iterator[tuple[str, int]]:
    """Each line with how often it repeats. A long run comes in pieces, to bound the memory."""
    for line, group in groupby(lines):
        while count := len(list(islice(group, 65_536))):
            yield line, count
