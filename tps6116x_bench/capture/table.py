# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""CSV from sigrok or Saleae Logic, as written or as a spreadsheet saves it again."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import lru_cache
from itertools import chain, groupby, islice
from math import ceil, isfinite, log10

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.capture.lines import Lines
from tps6116x_bench.capture.source import Change, Source, parse_rate, quote

_PREAMBLE_LIMIT = 1_000  # lines before the first row of levels
_NUMBER = re.compile(r"[-+−]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)  # noqa: RUF001
_ISO = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d+))? ?(Z|[-+]\d\d:?\d\d)?")
_TIME_HEADING = re.compile(r"time|\w*seconds$|samples?\b|.*[\[(][munµ]?s[\])]$", re.IGNORECASE)
_UNITS = (
    ("nano|ns", 1.0),
    ("micro|us|µs", 1e3),
    ("milli|ms", 1e6),
    ("pico|ps", 1e-3),
    ("s", SECOND),
)
_LEVELS = {"0": False, "1": True, "false": False, "true": True}
_NOTE = re.compile(r"""[\s"']*(;|#|META\b)""")


def _level(cell: str) -> bool | None:
    return _LEVELS.get(re.sub(r"[.,]0*$", "", cell.strip().lower()))


def _number(cell: str) -> float:
    return float(cell.replace(",", ".").replace("−", "-"))  # noqa: RUF001


def _delimiter(line: str) -> str:
    return next((mark for mark in "\t;|" if mark in line), ",")


def _split(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


def _is_row(cells: list[str]) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    values = (_NUMBER.fullmatch(c) or _ISO.fullmatch(c) or _level(c) is not None for c in filled)
    return all(values) and any(_level(cell) is not None for cell in filled)


def _is_blank(line: str) -> bool:
    return not line.strip(' \t,;|"\x1a\xa0')


@lru_cache(maxsize=4)
def _epoch(moment: str, zone: str | None) -> int:
    offset = "+00:00" if not zone or zone == "Z" else f"{zone[:3]}:{zone[-2:]}"
    return int(datetime.fromisoformat(moment + offset).timestamp())


class TableSource(Source):
    """Each column of zeros and ones is a channel. Without a time column, each row is a sample."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._listed: list[str] = []  # the channels that sigrok's comment names
        self._first_line = 0
        heading, first = self._preamble()
        self._delimiter = _delimiter(first)
        self._rows = [first, *islice(lines, 20)]
        cells = _split(first, self._delimiter)
        columns = [index for index, cell in enumerate(cells) if cell.strip()]
        titles = [title.strip() for title in _split(heading, self._delimiter)]
        if len(titles) <= columns[-1] or not all(titles[column] for column in columns[1:]):
            titles = [""] * len(cells)  # that line was a title for the whole table
        self._time_column = self._find_time(cells, columns, titles)
        self._time_title = titles[self._time_column] if self._time_column is not None else ""
        columns = [column for column in columns if column != self._time_column]
        names = dict(zip(columns, self._listed, strict=False))
        self._columns = [column for column in columns if _level(cells[column]) is not None]
        self.names = [
            titles[column] if titles[column] not in ("", "logic") else names.get(column, str(index))
            for index, column in enumerate(self._columns)
        ]

    def progress(self) -> float:
        return self._lines.progress()

    def _preamble(self) -> tuple[str, str]:
        """Read as far as the first row of levels. Return the heading above it, and that row."""
        heading = ""
        for line in islice(self._lines, _PREAMBLE_LIMIT):
            self._first_line += 1
            cells = [cell.strip() for cell in _split(line, _delimiter(line))]
            if _is_row(cells) and (heading or [cell for cell in cells if cell] != self._listed):
                return heading, line
            if match := re.search(r"sample ?rate[\s:=\"]+(\d.*)", line, re.IGNORECASE):
                self.sample_rate = parse_rate(match[1])
            elif match := re.search(r"Channels \(\d+/\d+\): (.*)", line):
                names = (name.strip(' "') for name in re.split(r"[,;\t|]", match[1]))
                self._listed = [name for name in names if name]
            elif not _is_blank(line) and (not _NOTE.match(line) or re.match(r";+\w", line)):
                heading = line
        raise BenchError("this is not VCD, a sigrok session, or CSV with columns of 0 and 1")

    def _find_time(self, cells: list[str], columns: list[int], titles: list[str]) -> int | None:
        for column in columns:
            if _TIME_HEADING.match(titles[column]) and titles[column] not in self._listed:
                return column
        spare = len(columns) == len(self._listed) + 1 and bool(self._listed)
        first = cells[columns[0]].strip()
        return columns[0] if spare or (len(columns) > 1 and first not in ("0", "1")) else None

    def _clock(self) -> Callable[[str], float] | None:
        """How to read the time column, or None if rows are to be counted."""
        column, title, rate = self._time_column, self._time_title.lower(), self.sample_rate
        if column is None:
            return None
        rows = (_split(line, self._delimiter) for line in self._rows)
        times = [cells[column].strip() for cells in rows if len(cells) > column and _is_row(cells)]
        if start := _ISO.fullmatch(times[0]):
            return self._iso_clock(start)
        counted = len(times) > 1 and all(time.isdigit() for time in times)
        if counted and not any(map(int, times)):
            return None  # sigrok writes zeros when it converts a file of raw samples
        unit = re.search(r"[\[(_ ](\w?s)[\])]?$|^(\w*)seconds", title)
        if title.startswith("sample"):
            scale = SECOND / self._rate()
        elif unit:
            name = unit[1] or unit[2] or "s"
            scale = next((size for key, size in _UNITS if re.fullmatch(key, name)), SECOND)
        else:
            scale = SECOND
        if rate and counted:
            # libsigrok counts in the largest of s, ms, us and ns that is no longer than a sample.
            # Version 0.5 adds a period that it has rounded down: 41 ns for each sample at 24 MHz.
            per_second = 1000 ** ceil(round(log10(rate) / 3, 9))
            step = per_second // rate
            if int(times[0]) == step and not title.startswith("sample"):
                return lambda cell: (_number(cell) / step - 1) * SECOND / rate
            if not (unit or title.startswith("sample")):
                scale = SECOND / per_second
        return lambda cell: _number(cell) * scale

    @staticmethod
    def _iso_clock(start: re.Match[str]) -> Callable[[str], float]:
        def parts(cell: str) -> tuple[int, float]:
            match = _ISO.fullmatch(cell.strip())
            if not match:
                raise ValueError(cell)
            return _epoch(match[1], match[3]), float(f"0.{match[2] or 0}")

        try:
            seconds, fraction = parts(start[0])
        except ValueError:
            raise BenchError(f"{quote(start[0])} is not a time") from None

        def clock(cell: str) -> float:
            whole, part = parts(cell)
            return (whole - seconds + (part - fraction)) * SECOND

        return clock

    def _rate(self) -> float:
        if not self.sample_rate:
            raise BenchError("the CSV has neither times nor a sample rate: pass --sample-rate")
        return self.sample_rate

    def changes(self, channels: Sequence[int]) -> Iterator[Change]:
        clock, time_column, delimiter = self._clock(), self._time_column or 0, self._delimiter
        period = 0.0 if clock else SECOND / self._rate()
        places = [(channel, self._columns[channel]) for channel in channels]
        seen = dict.fromkeys(channels, "")
        levels: dict[int, bool] = {}
        lines = chain(self._rows, self._lines)
        # Most samples repeat the one before, and groupby passes over those without any Python.
        runs = ((line, 1) for line in lines) if clock else _runs(lines)
        number, samples, time = self._first_line, 0, float("-inf")
        for line, count in runs:
            cells = _split(line, delimiter)
            try:
                later = round(clock(cells[time_column]), 3) if clock else samples * period
                for channel, column in places:
                    cell = cells[column]
                    if cell != seen[channel]:
                        level = _LEVELS.get(cell)
                        if level is None and (level := _level(cell)) is None:
                            raise ValueError(cell)
                        seen[channel] = cell
                        if not (time <= later and isfinite(later)):
                            raise BenchError(
                                f"line {number}: the time goes backwards or is no time"
                            )
                        if level != levels.get(channel):
                            levels[channel] = level
                            yield later, channel, level
            except (ValueError, IndexError):
                if not (_is_blank(line) or _NOTE.match(line)):
                    raise BenchError(
                        f"line {number} is not a row of levels: {quote(line)}"
                    ) from None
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
