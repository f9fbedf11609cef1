# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Times that were rounded when the file was written, and the even samples behind them."""

import re
from collections.abc import Iterable
from itertools import groupby, islice
from math import inf

import numpy as np

from tps6116x_bench.decode.formats.cells import has_no_data, split
from tps6116x_bench.decode.source import Floats

_LOOKED_AT = 20  # different times: enough that not all end in a zero that was dropped
_DIGITS = re.compile(r"\d(?:[.,](\d*))?(?:e([-+]?\d{1,3}))? ?(?:Z|[-+]\d\d:?\d\d)?$", re.I)
_LEAST_SPAN = 20  # times the rounding: a shorter capture does not show its step


def last_place(rows: list[str], delimiter: str, column: int) -> float:
    """The value of a time's last digit, at whichever end of the rows that value is larger."""

    def finest(some: Iterable[str]) -> float:
        cells = (split(row, delimiter)[column : column + 1] for row in some if not has_no_data(row))
        times = islice(groupby("".join(cell).strip(' "') for cell in cells), _LOOKED_AT)
        matches = filter(None, (_DIGITS.search(time) for time, _ in times))
        powers = [int(match[2] or 0) - len(match[1] or "") for match in matches]
        return 10.0 ** min(*powers, 9) if powers else 0.0

    return max(finest(rows), finest(reversed(rows)))


class Grid:
    """Finds out whether a column's times are evenly spaced samples, apart from their rounding."""

    def __init__(self) -> None:
        self.rounding = 0.0  # the coarsest so far
        self._count, self._first, self._last = 0, 0.0, 0.0
        self._least, self._most = 0.0, inf  # of the steps that fit every row
        self._sum = self._moment = 0.0  # for the line of least squares

    def feed(self, times: Floats, rounding: float) -> None:
        """Add the times of the next rows."""
        if not self._count:
            self._first = float(times[0])
        indices = np.arange(self._count, self._count + len(times), dtype=float)
        since = times - self._first
        self._count, self._last = self._count + len(times), float(since[-1])
        self._sum += float(since.sum())
        self._moment += float(since @ indices)
        self.rounding = max(self.rounding, rounding)
        # This row and the first may each be half a digit off, and a float is not exact either.
        slack, later = 1.001 * self.rounding + 1e-12 * abs(times).max(), indices > 0
        self._least = ((since[later] - slack) / indices[later]).max(initial=self._least)
        self._most = ((since[later] + slack) / indices[later]).min(initial=self._most)

    def fit(self, stated: float | None = None) -> tuple[float, float] | None:
        """The first time and the step, which is the stated one if that fits. None if uneven."""
        count, middle = self._count, (self._count - 1) / 2
        if stated and self._least <= stated <= self._most:
            step = stated
        elif self._least <= self._most and self._last > _LEAST_SPAN * self.rounding and count > 2:
            step = (self._moment - middle * self._sum) / (count * (count**2 - 1) / 12)
        else:
            return None
        return self._first + self._sum / count - middle * step, step
