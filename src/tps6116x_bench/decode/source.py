# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What every reader provides, which is all that the rest of ``decode`` knows of a file."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

STATE_THE_UNIT = "give the time column a title such as Time (us)"

Change = tuple[float, int, bool]  # time, channel, state
Floats = NDArray[np.float64]
Samples = tuple[Floats, Floats]  # times, and a column of volts for each channel; NaN is no data


class Source(ABC):
    """An open capture, whose header has been read. It has logic channels, analog ones, or both."""

    names: list[str]
    analog: Sequence[int] = ()  # which of the channels
    unitless: Collection[int] = ()  # the channels whose numbers may not be volts
    extra: Collection[int] = ()  # channels that only repeat another, and are taken only by name
    scale: float | None = None  # the user's factor, on top of any unit that the file states
    sample_rate: float | None = None  # if the file states one
    assumes_seconds = False  # as its times have no unit
    tick = 0.0  # what its times are rounded to, as far as it has been read
    end = 0.0  # the last time read

    def changes(self, channels: Sequence[int]) -> Iterator[Change]:
        """The first state of each logic channel given, and then the changes, in order of time."""
        return iter(())

    def samples(self, channels: Sequence[int]) -> Iterator[Samples]:
        """The samples of the analog channels given, in blocks. Each call starts again.

        The times may be better after one whole pass, which can show that the samples were even.
        """
        return iter(())

    def end_of(self, channel: int) -> float:
        """The time at which a channel's data ends."""
        return self.end

    def spellings(self, channel: int) -> list[str]:
        """The other names by which a channel can be chosen."""
        return []

    @abstractmethod
    def progress(self) -> float:
        """How much has been read, from 0 to 1."""


def quote(text: str) -> str:
    """A piece of the file, short and inert enough for a one-line message."""
    return repr(text if len(text) <= 40 else text[:40] + "...")
