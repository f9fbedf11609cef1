# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""CSV of logic states or of volts, read in blocks by NumPy."""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import ceil, inf, log10, nan

import numpy as np

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.decode.formats.cells import (
    bad_cell,
    has_no_data,
    is_gap,
    is_number,
    number,
    split,
)
from tps6116x_bench.decode.formats.layout import Layout
from tps6116x_bench.decode.formats.lines import Lines
from tps6116x_bench.decode.formats.timebase import Grid, last_place
from tps6116x_bench.decode.source import Change, Floats, Samples, Source

_HOLE = 1e30  # Keysight writes 9.9e37 where it has no sample
_FEWEST_ROWS = 1_000  # in a block, as each costs some time for every column


class TableSource(Source):
    """Every column of numbers that is no time is a channel."""

    def __init__(self, lines: Lines, layout: Layout) -> None:
        self._lines, self._layout = lines, layout
        self.names = layout.names
        self.analog = () if layout.is_logic else range(len(self.names))
        self.unitless = {n for n in self.analog if not layout.scales[n]}
        if layout.extra:
            self.extra = {n for n in self.analog if re.fullmatch(layout.extra, self.names[n])}
        self.sample_rate = layout.step and SECOND / layout.step
        self._even: tuple[float, float] | None = None  # the first time and the step
        self._gaps: dict[int, float] = {}  # since when a logic channel has had no data

    def progress(self) -> float:
        return self._lines.progress()

    def end_of(self, channel: int) -> float:
        """DSView saves only changes, so its count of samples gives the end."""
        stated = self._layout.sample_count * SECOND / (self.sample_rate or inf)
        return self._gaps.get(channel, max(self.end, stated or -inf))

    def samples(self, channels: Sequence[int]) -> Iterator[Samples]:
        scales = np.array([(self._layout.scales[n] or 1) * (self.scale or 1) for n in channels])
        for times, table in self._blocks(channels):
            with np.errstate(all="ignore"):
                volts = table * scales
            volts[(abs(volts) > _HOLE) & np.isfinite(volts)] = nan
            yield times, volts

    def changes(self, channels: Sequence[int]) -> Iterator[Change]:
        if self._layout.is_sampled and self._layout.base is not None:
            deque(self._blocks([]), maxlen=0)  # a first pass, which may find that the rows are even
        states: dict[int, bool] = {}
        before = np.full((1, len(channels)), -1.0)
        for times, table in self._blocks(channels):
            table = np.nan_to_num(table, nan=-1)
            rows, columns = np.nonzero(np.diff(table, axis=0, prepend=before))
            before, moments = table[-1:], times[rows].round(3).tolist()
            for time, column, value in zip(
                moments, columns.tolist(), table[rows, columns].tolist(), strict=True
            ):
                channel = channels[column]
                if value < 0:
                    self._gaps[channel] = time
                    continue
                self._gaps.pop(channel, None)
                if states.get(channel) != value:
                    states[channel] = value == 1
                    yield time, channel, value == 1

    def _blocks(self, channels: Sequence[int]) -> Iterator[Samples]:
        """The times, and the channels' cells as numbers."""
        layout = self._layout
        base = [] if layout.base is None or self._even else [layout.base]
        columns = base + [layout.columns[channel] for channel in channels]
        origin, scale, is_by_row = self._clock()
        count, last, grid = 0, -inf, Grid()
        for line, rows, table in self._tables(columns):
            with np.errstate(all="ignore"):  # what is no time is refused below
                indices = np.arange(count, count + len(table), dtype=float)
                times = origin + scale * (table[:, 0] if base else indices)
                wrong = ~((np.diff(times, prepend=last) >= 0) & (abs(times) < _HOLE))
            if wrong.any():
                numbers = [n for n, text in enumerate(rows, line) if not has_no_data(text)]
                at = numbers[wrong.argmax()]
                raise BenchError(f"line {at}: the time goes backwards, or is no time")
            if not is_by_row:
                grid.feed(times, abs(scale) * last_place(rows, layout.delimiter, base[0]))
                self.tick = grid.rounding
            count, last = count + len(table), float(times[-1])
            self.end = last + scale * (layout.is_logic and not base)
            yield times, table[:, len(base) :]
        if count and layout.is_sampled and not is_by_row:
            stated = SECOND / self.sample_rate if self.sample_rate else None
            if even := grid.fit(stated):
                self._even, self.tick = even, 0.0
                self.sample_rate = self.sample_rate or SECOND / even[1]

    def _clock(self) -> tuple[float, float, bool]:
        """A time's origin and scale, and whether it comes from a count of samples."""
        layout, rate = self._layout, self.sample_rate
        if self._even:
            return *self._even, True
        if layout.base is None or layout.is_an_index:
            if not rate:
                raise BenchError("the CSV has neither times nor a sample rate: pass --sample-rate")
            return layout.start, SECOND / rate, True
        if rate and layout.is_logic and layout.counts_from is not None:
            # libsigrok counts in the largest of s, ms, us and ns that is no longer than a sample.
            # Version 0.5 adds a period that it has rounded down: 41 ns for each sample at 24 MHz.
            per_second = 1000 ** ceil(round(log10(rate) / 3, 9))
            if layout.counts_from == per_second // rate:
                return -SECOND / rate, SECOND / rate / layout.counts_from, True
            return 0.0, layout.unit or SECOND / per_second, False
        self.assumes_seconds = not layout.unit
        return 0.0, layout.unit or SECOND, False

    def _tables(self, columns: list[int]) -> Iterator[tuple[int, list[str], Floats]]:
        """Blocks of rows, each with the number of its first line."""
        self._lines.rewind()
        line, first = 0, self._layout.first_line
        for block in self._lines.blocks(_FEWEST_ROWS):
            skipped = min(max(first - line, 0), len(block))
            rows, begins = block[skipped:], line + skipped + 1
            line += len(block)
            if not all(map(has_no_data, rows)):
                yield begins, rows, self._parse(rows, columns, begins)

    def _parse(self, rows: list[str], columns: list[int], line: int) -> Floats:
        layout, plain = self._layout, rows
        if layout.delimiter != ",":
            plain = "\n".join(rows).replace(",", ".").split("\n")
        with suppress(ValueError):  # something in this block is more than a number
            mark = None if layout.delimiter == " " else layout.delimiter
            table = np.loadtxt(plain, delimiter=mark, usecols=columns, ndmin=2, comments=None)
            states = table[:, columns[:1] == [layout.base] :]
            if not layout.is_logic or ((states == 0) | (states == 1)).all():
                return table
        numbered = ((n, row) for n, row in enumerate(rows, line) if not has_no_data(row))
        return np.array([self._parse_slowly(row, columns, n) for n, row in numbered])

    def _parse_slowly(self, row: str, columns: list[int], line: int) -> list[float]:
        layout, values = self._layout, []
        cells = split(row, layout.delimiter)
        for column in columns:
            try:
                values.append(self._value(cells[column].strip(), column))
            except (ValueError, IndexError):
                kind, wanted = ("levels", "0 or 1") if layout.is_logic else ("samples", "a number")
                wanted = "a time" if column == layout.base else wanted
                raise bad_cell(line, kind, cells, column, wanted) from None
        return values

    def _value(self, text: str, column: int) -> float:
        layout = self._layout
        if column == layout.base:
            return number(text)
        if not layout.is_logic:
            return number(text.replace("\N{INFINITY}", "inf")) if text and not is_gap(text) else nan
        if is_number(text) and number(text) in (0, 1):
            return number(text)
        if is_gap(text) or column in layout.begin_with_a_gap:
            return nan
        raise ValueError(text)
