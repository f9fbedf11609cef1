# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""CSV from sigrok or Saleae Logic, as written or as a spreadsheet saves it again."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, groupby, islice
from math import inf

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.capture.cells import Clock, clock_for, delimiter_of, is_time, level, split
from tps6116x_bench.capture.lines import Lines
from tps6116x_bench.capture.source import Change, Source, parse_rate, quote

_PREAMBLE_LIMIT = 1_000  # lines before the first row of levels
_TIME_TITLE = re.compile(
    r"(time(stamp)?|\w*seconds|samples?)([ _]?[\[(]?\w?s[\])]?)?", re.IGNORECASE
)
_NOTE = re.compile(r"""[\s"']*(;+(\s|$)|#(?![A-Z/0]+[!?]|N/A)|META\b)""")  # not a cell's #VALUE!
_PLAIN = {"0": False, "1": True, " 0": False, " 1": True}


def _cells(line: str) -> list[str]:
    return [cell.strip() for cell in split(line, delimiter_of(line))]


def _is_blank(line: str) -> bool:
    return not line.strip(' \t,;|"\x1a\xa0')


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
        titles, first = self._preamble()
        self._delimiter, cells = delimiter_of(first), _cells(first)
        self._rows = [first, *islice(lines, 20)]
        columns = [index for index, cell in enumerate(cells) if cell]
        if not _names_columns(titles) and (len(titles) <= columns[-1] or not titles[columns[-1]]):
            titles = []  # that line was a title for the whole table
        self._titles = titles + [""] * len(cells)
        self._time_column = self._find_time(cells, columns)
        columns = [column for column in columns if column != self._time_column]
        listed = dict(zip(columns, self._listed, strict=False))
        self._columns = [column for column in columns if level(cells[column]) is not None]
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

    def _preamble(self) -> tuple[list[str], str]:
        """Read as far as the first row of levels. Return the titles above it, and that row."""
        titles: list[str] = []
        for line in islice(self._lines, _PREAMBLE_LIMIT):
            self._first_line += 1
            cells = _cells(line)
            filled = [cell for cell in cells if cell]
            if match := re.search(r"sample ?rate[\s:=\",;]+(\d.*)", line, re.IGNORECASE):
                self.sample_rate = parse_rate(match[1])
            elif match := re.search(r"Channels \(\d+/\d+\): (.*)", line):
                names = (name.strip(' "') for name in re.split(r"[,;\t|]", match[1]))
                self._listed = [name for name in names if name]
            elif not filled or _is_blank(line) or _NOTE.match(line):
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
        raise BenchError("this is not VCD, a sigrok session, or CSV with columns of 0 and 1")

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

    def changes(self, channels: Sequence[int]) -> Iterator[Change]:
        clock, time_column, delimiter = self._clock(), self._time_column or 0, self._delimiter
        if not (clock or self.sample_rate):
            raise BenchError("the CSV has neither times nor a sample rate: pass --sample-rate")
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
                        if value is None:
                            raise ValueError(cell)
                        seen[channel] = cell
                        if value != levels.get(channel):
                            levels[channel] = value
                            yield later, channel, value
            except (ValueError, IndexError):
                if not (_is_blank(line) or _NOTE.match(line)):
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
