# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""CSV of volts, read in blocks by NumPy."""

from collections.abc import Iterator, Sequence
from math import inf, nan

import numpy as np

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.capture.formats.cells import has_no_data, is_gap, number, split
from tps6116x_bench.capture.formats.layout import Layout
from tps6116x_bench.capture.formats.lines import Lines
from tps6116x_bench.capture.source import Floats, Samples, Source, quote

_HOLE = 1e30  # Keysight writes 9.9e37 where it has no sample
_DIGITS = 1e-4  # a time may be written with only five


class ScopeSource(Source):
    """Every column of numbers is an analog channel."""

    def __init__(self, lines: Lines, layout: Layout) -> None:
        self._lines, self._layout = lines, layout
        self.names = layout.names
        self.analog = range(len(self.names))
        self.sample_rate = layout.step and SECOND / layout.step

    def progress(self) -> float:
        return self._lines.progress()

    def samples(self, channels: Sequence[int]) -> Iterator[Samples]:
        layout = self._layout
        base = [] if layout.base is None else [layout.base]
        columns = base + [layout.columns[channel] for channel in channels]
        scales = np.array([layout.scales[channel] for channel in channels])
        count, origin, last = 0, 0.0, -inf
        for line, rows, table in self._tables(columns):
            indices = np.arange(count, count + len(table), dtype=float)
            with np.errstate(all="ignore"):  # what is no time is refused below
                origin = origin if count else table[0, 0]
                times = self._times(table[:, 0] if base else indices, origin, indices)
                wrong = ~((np.diff(times, prepend=last) >= 0) & (abs(times) < _HOLE))
            if wrong.any():
                numbers = [n for n, text in enumerate(rows, line) if not has_no_data(text)]
                at = numbers[wrong.argmax()]
                raise BenchError(f"line {at}: the time goes backwards, or is no time")
            count += len(table)
            last = self.end = float(times[-1])
            volts = table[:, len(base) :] * scales
            volts[(abs(volts) > _HOLE) & np.isfinite(volts)] = nan
            yield times, volts

    def _times(self, values: Floats, origin: float, indices: Floats) -> Floats:
        layout = self._layout
        if not layout.unit:
            if not self.sample_rate:
                raise BenchError("the CSV has neither times nor a sample rate: pass --sample-rate")
            return layout.start + values * (SECOND / self.sample_rate)
        times, origin = values * layout.unit, origin * layout.unit
        if layout.step:  # put times that were rounded back on the stated grid
            ideal = origin + indices * layout.step
            if (abs(times - ideal) <= _DIGITS * (abs(times) + abs(origin))).all():
                return ideal
        return times

    def _tables(self, columns: list[int]) -> Iterator[tuple[int, list[str], Floats]]:
        """Blocks of rows, each with the number of its first line."""
        self._lines.rewind()
        line, first = 0, self._layout.first_line
        for block in self._lines.blocks():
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
            return np.loadtxt(plain, delimiter=delimiter, usecols=columns, ndmin=2, comments=None)
        except ValueError:  # something in this block is more than a number
            numbered = ((n, row) for n, row in enumerate(rows, line) if not has_no_data(row))
            return np.array([self._parse_slowly(row, columns, n) for n, row in numbered])

    def _parse_slowly(self, row: str, columns: list[int], line: int) -> list[float]:
        cells = split(row, self._layout.delimiter)
        try:
            texts = [cells[column].strip().replace("\N{INFINITY}", "inf") for column in columns]
            return [number(text) if text and not is_gap(text) else nan for text in texts]
        except (ValueError, IndexError):
            raise BenchError(f"line {line} is not a row of samples: {quote(row)}") from None
