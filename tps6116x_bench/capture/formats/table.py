# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""CSV of logic levels, as written or as a spreadsheet saves it again."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, groupby, islice, pairwise
from math import inf

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.capture.formats.cells import (
    EXPORT,
    Clock,
    cells_of,
    clock_for,
    delimiter_of,
    has_no_data,
    is_gap,
    is_time,
    level,
    parse_rate,
    split,
)
from tps6116x_bench.capture.formats.lines import Lines
from tps6116x_bench.capture.source import Change, Source, quote

_PREAMBLE_LIMIT = 1_000  # lines before the first row of levels
_TIME_TITLE = re.compile(
    r"(time(stamp)?|\w*seconds|samples?)([ _]?[\[(]?\w?s[\])]?)?", re.IGNORECASE
)
_PLAIN = {"0": False, "1": True, " 0": False, " 1": True}


def _names_columns(cells: list[str]) -> bool:
    """Whether this is surely the heading, and not some title above it."""
    filled = [cell for cell in cells if cell]
    return "logic" in filled or (len(filled) > 1 and any(map(_TIME_TITLE.fullmatch, filled)))


class TableSource(Source):
    """Each column of zeros and ones is a channel. Without a time column, each row is a sample."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._listed: list[str] = []  # the channels that sigrok's comment names
        self._first_line = 0
        self._gaps: dict[int, float] = {}  # since when a channel has had no data
        titles, first = self._preamble()
        self._delimiter, cells = delimiter_of(first), cells_of(first)
        self._rows = [first, *islice(lines, 20)]
        columns = [index for index, cell in enumerate(cells) if cell]
        if not _names_columns(titles) and (len(titles) <= columns[-1] or not titles[columns[-1]]):
            titles = []  # that line was a title for the whole table
        self._titles = titles + [""] * len(cells)
        self._time_column = self._find_time(cells, columns)
        columns = [column for column in columns if column != self._time_column]
        listed = dict(zip(columns, self._listed, strict=False))
        self._columns = [n for n in columns if level(cells[n]) is not None or is_gap(cells[n])]
        self.names = [
            title
            if (title := self._titles[column]) not in ("", "logic")
            else listed.get(column, str(n))
            for n, column in enumerate(self._columns)
        ]
        column = self._time_column
        timed = column is None or (column < len(cells) and is_time(cells[column]))
        if not (timed and self._columns):
            raise BenchError(f"line {self._first_line} is not a row of levels: {quote(first)}")

    def progress(self) -> float:
        return self._lines.progress()

    def end_of(self, channel: int) -> float:
        return self._gaps.get(channel, self.end)

    def _preamble(self) -> tuple[list[str], str]:
        """Read as far as the first row of levels. Return the titles above it, and that row."""
        titles: list[str] = []
        for line in islice(self._lines, _PREAMBLE_LIMIT):
            self._first_line += 1
            cells = cells_of(line)
            filled = [cell for cell in cells if cell]
            if match := re.search(r"sample ?rate[\s:=\",;]+(\d.*)", line, re.IGNORECASE):
                self.sample_rate = parse_rate(match[1])
            elif match := re.search(r"Channels \(\d+/\d+\): (.*)", line):
                names = (name.strip(' "') for name in re.split(r"[,;\t|]", match[1]))
                self._listed = [name for name in names if name]
            elif not filled or has_no_data(line):
                continue
            elif _names_columns(cells) or (filled == self._listed and titles != cells):
                titles = cells
            elif _names_columns(titles) or (
                all(is_time(cell) or level(cell) is not None for cell in filled)
                and any(level(cell) is not None for cell in filled)
            ):
                return titles, line
            else:
                titles = cells
        if _names_columns(titles):
            raise BenchError("the CSV has a heading but no rows")
        raise BenchError(f"this is not VCD, a sigrok session, or CSV of levels or volts: {EXPORT}")

    def _find_time(self, cells: list[str], columns: list[int]) -> int | None:
        for column, title in enumerate(self._titles):
            if _TIME_TITLE.fullmatch(title) and title not in self._listed:
                return column
        spare = bool(self._listed) and len(columns) == len(self._listed) + 1
        first = cells[columns[0]]
        timed = len(columns) > 1 and is_time(first) and (spare or first not in ("0", "1"))
        return columns[0] if timed and self._titles[columns[0]] != "logic" else None

    def _clock(self) -> Clock | None:
        column = self._time_column
        if column is None:
            return None
        rows = (split(line, self._delimiter) for line in self._rows)
        times = [cells[column].strip() for cells in rows if len(cells) > column]
        return clock_for(self._titles[column], times, self.sample_rate)

    def _measure_rate(self, clock: Clock) -> float | None:
        """The rate of a file that has a row for every sample, whether or not anything changes."""
        rows = [split(line, self._delimiter) for line in self._rows]
        try:
            times = [clock(cells.pop(self._time_column or 0)) for cells in rows]
        except (ValueError, IndexError):
            return None
        step = (times[-1] - times[0]) / max(len(times) - 1, 1)
        even = all(abs(later - time - step) < 0.1 * step for time, later in pairwise(times))
        repeats = sum(row == following for row, following in pairwise(rows))
        return SECOND / step if even and repeats >= 2 else None

    def changes(self, channels: Sequence[int]) -> Iterator[Change]:
        clock, time_column, delimiter = self._clock(), self._time_column or 0, self._delimiter
        if not (clock or self.sample_rate):
            raise BenchError("the CSV has neither times nor a sample rate: pass --sample-rate")
        if clock and not self.sample_rate:
            self.sample_rate = self._measure_rate(clock)
        period = SECOND / (self.sample_rate or 1)
        places = [(channel, self._columns[channel]) for channel in channels]
        seen: dict[int, str | None] = dict.fromkeys(channels)
        levels: dict[int, bool] = {}
        lines = chain(self._rows, self._lines)
        runs = ((line, 1) for line in lines) if clock else _runs(lines)
        number, samples, time = self._first_line, 0, -1e30
        for line, count in runs:
            cells = split(line, delimiter)
            try:
                later = round(clock(cells[time_column]), 3) if clock else samples * period
                if not time <= later < inf:
                    raise BenchError(f"line {number}: the time goes backwards, or is no time")
                for channel, column in places:
                    cell = cells[column]
                    if cell != seen[channel]:
                        value = _PLAIN[cell] if cell in _PLAIN else level(cell)
                        if value is None and not is_gap(cell):
                            raise ValueError(cell)
                        seen[channel] = cell
                        if value is None:
                            self._gaps[channel] = later
                            continue
                        self._gaps.pop(channel, None)
                        if value != levels.get(channel):
                            levels[channel] = value
                            yield later, channel, value
            except (ValueError, IndexError):
                if not has_no_data(line):
                    text = f"line {number} is not a row of levels: {quote(line)}"
                    raise BenchError(text) from None
            else:
                samples += count
                time = later
                self.end = later if clock else samples * period
            number += count


def _runs(lines: Iterator[str]) -> Iterator[tuple[str, int]]:
    """Each line with how often it repeats. A long run comes in pieces, to bound the memory."""
    for line, group in groupby(lines):
        while count := len(list(islice(group, 65_536))):
            yield line, count
