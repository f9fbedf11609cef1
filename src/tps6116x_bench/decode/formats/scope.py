# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""CSV of volts, read in blocks by NumPy."""

import re
from collections.abc import Iterator, Sequence
from math import inf, nan

import numpy as np

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.decode.formats.cells import bad_cell, has_no_data, is_gap, number, split
from tps6116x_bench.decode.formats.layout import Layout
from tps6116x_bench.decode.formats.lines import Lines
from tps6116x_bench.decode.formats.timebase import Grid, last_place
from tps6116x_bench.decode.source import Floats, Samples, Source

_HOLE = 1e30  # Keysight writes 9.9e37 where it has no sample
_FEWEST_ROWS = 1_000  # in a block, as each costs some time for every column


class ScopeSource(Source):
    """Every column of numbers is an analog channel."""

    def __init__(self, lines: Lines, layout: Layout) -> None:
        self._lines, self._layout = lines, layout
        self.names = layout.names
        self.analog = range(len(self.names))
        self.unitless = {n for n in self.analog if not layout.scales[n]}
        if layout.extra:
            self.extra = {n for n in self.analog if re.fullmatch(layout.extra, self.names[n])}
        self.sample_rate = layout.step and SECOND / layout.step
        self._even: tuple[float, float] | None = None  # the first time and the step

    def progress(self) -> float:
        return self._lines.progress()

    def samples(self, channels: Sequence[int]) -> Iterator[Samples]:
        layout = self._layout
        base = [] if layout.base is None or self._even else [layout.base]
        columns = base + [layout.columns[channel] for channel in channels]
        scales = np.array([(layout.scales[n] or 1) * (self.scale or 1) for n in channels])
        count, last, grid = 0, -inf, Grid()
        for line, rows, table in self._tables(columns):
            with np.errstate(all="ignore"):  # what is no time is refused below
                indices = np.arange(count, count + len(table), dtype=float)
                times = self._times(table[:, 0] if base else indices)
                wrong = ~((np.diff(times, prepend=last) >= 0) & (abs(times) < _HOLE))
                volts = table[:, len(base) :] * scales
            if wrong.any():
                numbers = [n for n, text in enumerate(rows, line) if not has_no_data(text)]
                at = numbers[wrong.argmax()]
                raise BenchError(f"line {at}: the time goes backwards, or is no time")
            if base and layout.unit:
                grid.feed(times, abs(layout.unit) * last_place(rows, layout.delimiter, base[0]))
            count += len(table)
            last = self.end = float(times[-1])
            volts[(abs(volts) > _HOLE) & np.isfinite(volts)] = nan
            yield times, volts
        if base and layout.unit and count:
            self._even = grid.fit(layout.step)
            self.tick = 0.0 if self._even else grid.rounding
            if self._even and not self.sample_rate:
                self.sample_rate = SECOND / self._even[1]

    def _times(self, values: Floats) -> Floats:
        """The samples' times, from the column of times or else from their indices."""
        layout = self._layout
        if self._even:
            return self._even[0] + values * self._even[1]
        if layout.unit:
            return values * layout.unit
        if not self.sample_rate:
            raise BenchError("the CSV has neither times nor a sample rate: pass --sample-rate")
        return layout.start + values * (SECOND / self.sample_rate)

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
        delimiter, plain = self._layout.delimiter, rows
        if delimiter != ",":
            plain = "\n".join(rows).replace(",", ".").split("\n")
        try:
            mark = None if delimiter == " " else delimiter
            return np.loadtxt(plain, delimiter=mark, usecols=columns, ndmin=2, comments=None)
        except ValueError:  # something in this block is more than a number
            numbered = ((n, row) for n, row in enumerate(rows, line) if not has_no_data(row))
            return np.array([self._parse_slowly(row, columns, n) for n, row in numbered])

    def _parse_slowly(self, row: str, columns: list[int], line: int) -> list[float]:
        cells = split(row, self._layout.delimiter)
        values = []
        for column in columns:
            is_the_time = column == self._layout.base
            try:
                text = cells[column].strip().replace("\N{INFINITY}", "inf")
                values.append(number(text) if is_the_time or (text and not is_gap(text)) else nan)
            except (ValueError, IndexError):
                wanted = "a time" if is_the_time else "a number"
                raise bad_cell(line, "samples", cells, column, wanted) from None
        return values
