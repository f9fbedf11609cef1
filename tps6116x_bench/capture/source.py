# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What every reader provides."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from tps6116x_bench import BenchError

Change = tuple[float, int, bool]  # time, channel, level
Floats = NDArray[np.float64]
Samples = tuple[Floats, Floats]  # times, and a column of volts for each channel; NaN is no data
EXPORT = "export the capture as CSV or VCD"
_RATE = re.compile(r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)\s*([kMG]?)", re.IGNORECASE)


class Source(ABC):
    """An open capture, whose header has been read. It has logic channels, analog ones, or both."""

    names: list[str]
    analog: Sequence[int] = ()  # which of the channels
    sample_rate: float | None = None  # if the file states one
    tick = 0.0  # the least step of its clock, if it states that
    end = 0.0  # the last time read

    def changes(self, channels: Sequence[int]) -> Iterator[Change]:
        """Each of those logic channels' first level, and then its changes, in order of time."""
        return iter(())

    def samples(self, channels: Sequence[int]) -> Iterator[Samples]:
        """Those analog channels in blocks, from the beginning each time."""
        return iter(())

    def end_of(self, channel: int) -> float:
        """When what is known of a channel ends."""
        return self.end

    def spellings(self, channel: int) -> list[str]:
        """What else a channel may be called."""
        return []

    @abstractmethod
    def progress(self) -> float:
        """How much has been read, from 0 to 1."""


def parse_rate(text: str) -> float:
    """A sample rate as instruments write it: ``24 MHz``, ``2e+06Hz``, ``1GSa/s`` or a number."""
    match = _RATE.match(text.strip())
    if match:
        scale = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}[match[2].lower()]
        rate = float(match[1].replace(",", ".")) * scale
        if 1 <= rate <= 1e12:
            return rate
    raise BenchError(f"{quote(text)} is not a sample rate")


def quote(text: str) -> str:
    """A piece of the file, short and inert enough for a one-line message."""
    return repr(text if len(text) <= 40 else text[:40] + "...")
