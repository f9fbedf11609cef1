# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Volts to edges, and what else only a scope shows: the voltages and the rise time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import NDArray

from tps6116x_bench import SECOND, US, duration
from tps6116x_bench.decode.source import Floats, Source
from tps6116x_bench.shared.chips.limits import HIGH_FROM, LOW_UP_TO

_BIN, _LOWEST, _HIGHEST = 0.01, -20.0, 60.0  # volts, of the histogram
_VOLTS = np.arange(round((_HIGHEST - _LOWEST) / _BIN) + 1) * _BIN + _LOWEST
_LEAST_SWING = 0.15  # volts: 1.8 V through a probe that is set wrongly is 0.18
_LOGIC_UP_TO = 5.5  # volts
_LEAST_DRIFT = 0.01  # volts, root mean square
_SLOWEST_EDGE = 100 * US  # from 10% to 90%; a weak pull-up takes a tenth of that
_KEPT_RISES = 100_000
_PLOTTED = 4_000  # pairs of points


@dataclass
class Crossings:
    """Each passage from beyond one threshold to beyond the other."""

    rising: NDArray[np.bool_]
    left: Floats  # when it left the first
    reached: Floats  # when it reached the second


class Comparator:
    """Two thresholds, with memory from one block of samples to the next."""

    def __init__(self, low: float, high: float) -> None:
        self._low, self._high = low, high
        self.first: tuple[float, bool] | None = None  # its first known state, with the time
        self._carried = np.empty((2, 0))  # the samples on which the next passage depends

    def feed(self, times: Floats, volts: Floats) -> Crossings:
        times, volts = np.concatenate((self._carried, (times, volts)), axis=1)
        settled = np.flatnonzero((volts <= self._low) | (volts >= self._high))
        highs = volts[settled] >= self._high
        if settled.size:
            self.first = self.first or (float(times[settled[0]]), bool(highs[0]))
            last = len(times) - 1
            kept = sorted({settled[-1], min(settled[-1] + 1, last), last})
            self._carried = np.array((times[kept], volts[kept]))
        turns = np.flatnonzero(highs[1:] != highs[:-1])
        before, after, rising = settled[turns], settled[turns + 1], highs[turns + 1]

        def at(index: NDArray[np.intp], voltage: Floats) -> Floats:
            part = (voltage - volts[index]) / (volts[index + 1] - volts[index])
            part[after == before + 1] = 0.5  # the edge lies somewhere between two samples
            return np.asarray(times[index] + part * (times[index + 1] - times[index]))

        left = at(before, np.where(rising, self._low, self._high))
        return Crossings(rising, left, at(after - 1, np.where(rising, self._high, self._low)))


def _known(times: Floats, volts: Floats) -> tuple[Floats, Floats]:
    kept = ~np.isnan(volts)
    return times[kept], volts[kept].clip(_LOWEST, _HIGHEST)


def _histogram(volts: Floats) -> NDArray[np.int64]:
    return np.bincount(np.rint((volts - _LOWEST) / _BIN).astype(np.intp), minlength=len(_VOLTS))


def _median(counts: NDArray[np.int64], values: Floats) -> float:
    return round(float(values[np.searchsorted(counts.cumsum(), counts.sum() / 2)]), 2) + 0.0


class Survey:
    """One channel over the whole capture: its two voltages, and the edges that a chip would see."""

    def __init__(self) -> None:
        self._counts = np.zeros(len(_VOLTS), np.int64)
        self._chip = Comparator(LOW_UP_TO, HIGH_FROM)
        self.edges = 0
        self.low = self.high = self.noise = 0.0
        self.least, self.most = inf, -inf  # which the histogram's range does not limit
        self.is_logic = True  # it has only exact zeros and ones
        self._squared_steps = 0.0  # from each sample to the next, summed

    def feed(self, times: Floats, volts: Floats) -> None:
        finite = volts[np.isfinite(volts)]
        self.least, self.most = finite.min(initial=self.least), finite.max(initial=self.most)
        times, volts = _known(times, volts)
        self._counts += _histogram(volts)
        self._squared_steps += float((np.diff(volts) ** 2).sum())
        self.edges += len(self._chip.feed(times, volts).rising)
        self.is_logic = self.is_logic and bool(((volts == 0) | (volts == 1)).all())

    def leave_out(self, volts: Floats) -> None:
        """Remove samples that belong to neither voltage. Call `conclude` again afterwards."""
        self._counts -= _histogram(volts)

    def conclude(self) -> None:
        """Find the two voltages that the samples lie nearest to.

        Ringing or noise may cross the chip's thresholds, so other splits are tried as well.
        """
        seen = _VOLTS[self._counts > 0]
        if seen.size:
            splits = [(LOW_UP_TO + HIGH_FROM) / 2] if self.edges else []
            splits.append((seen[0] + seen[-1]) / 2)
            _, self.low, self.high, self.noise = min(map(self._settle, splits))

    def _settle(self, split: float) -> tuple[float, float, float, float]:
        """Split the samples in two, and move the split to the middle until it settles.

        Give how far the samples are from the voltages, with a cap for each that is over range, and
        then the voltages and the noise.
        """
        counts = self._counts
        low = high = _median(counts, _VOLTS)
        for _ in range(8):
            under = split > _VOLTS
            if not (counts[under].any() and counts[~under].any()):
                break
            low, high = (_median(counts[side], _VOLTS[side]) for side in (under, ~under))
            split = (low + high) / 2
        distances = np.minimum(abs(_VOLTS - low), abs(_VOLTS - high))
        noise = float(np.sqrt((counts * distances**2).sum() / counts.sum()))
        return float((counts * distances.clip(max=2 * _LOGIC_UP_TO)).sum()), low, high, noise

    @property
    def swings(self) -> bool:
        """Whether the signal has two distinct voltages, legal for the chip or not."""
        return self.high - self.low > max(_LEAST_SWING, 6 * self.noise)

    @property
    def moves(self) -> bool:
        """Whether the signal varies by more than its noise, which changes with every sample."""
        count = self._counts.sum()
        if not count:
            return False
        mean = (self._counts * _VOLTS).sum() / count
        variance = (self._counts * (_VOLTS - mean) ** 2).sum() / count
        of_noise = self._squared_steps / count / 2
        return bool(variance - of_noise > max(_LEAST_DRIFT**2, of_noise / 4))

    @property
    def true_high(self) -> float:
        return self.high if self.high < _HIGHEST else round(float(self.most), 2)

    @property
    def could_be_logic(self) -> bool:
        """Whether the voltages are ones that a logic output has, if they are in volts."""
        return -LOW_UP_TO <= self.low <= LOW_UP_TO and HIGH_FROM <= self.high <= _LOGIC_UP_TO

    @property
    def is_all_shown(self) -> bool:
        """Whether every sample is within the histogram's range."""
        return self.least >= _LOWEST and self.most <= _HIGHEST

    @property
    def is_off_the_scale(self) -> bool:
        """Whether the signal moves, but so far from zero that the histogram cannot show it."""
        return self.least < self.most and not _LOWEST < self.high < _HIGHEST


def survey(source: Source, channels: Sequence[int]) -> dict[int, Survey]:
    """Read the whole capture once. It also measures a sample rate that the file does not state."""
    surveys = {channel: Survey() for channel in channels}
    rate = None
    for times, volts in source.samples(channels):
        if not rate and len(times) > 1:
            step = float(times[-1] - times[0]) / (len(times) - 1)
            even = step > 1e-6 and abs(np.diff(times) - step).max() <= 1.01 * step
            rate = SECOND / step if even else None
        for column, each in enumerate(surveys.values()):
            each.feed(times, volts[:, column])
    for each in surveys.values():
        each.conclude()
    source.sample_rate = source.sample_rate or rate
    return surveys


class Slicer:
    """One analog channel as a first logic state and its edges."""

    def __init__(self, source: Source, channel: int, voltages: Survey) -> None:
        self._source, self._channel, self.voltages = source, channel, voltages
        self._rises: list[float] = []
        self._falls: list[float] = []

    def blocks(self) -> Iterator[tuple[Floats, Floats]]:
        """The times and the volts, from the beginning."""
        samples = self._source.samples([self._channel])
        return (_known(times, volts[:, 0]) for times, volts in samples)

    def _thresholds(self) -> tuple[float, float]:
        """The chip's own thresholds, if the edges cross them.

        Otherwise, each threshold is a third of the way from one voltage to the other.
        """
        voltages = self.voltages
        third = (voltages.high - voltages.low) / 3
        between = voltages.low + third, voltages.high - third
        if voltages.high > 2 * _LOGIC_UP_TO:  # and its noise is as much too large
            return between
        if voltages.low < LOW_UP_TO and voltages.high > HIGH_FROM:
            return LOW_UP_TO, HIGH_FROM
        if not voltages.edges:
            return between
        # A third voltage, such as a long acknowledge, may have been mistaken for the low.
        other = Comparator(*between)
        count = sum(len(other.feed(*block).rising) for block in self.blocks())
        return (LOW_UP_TO, HIGH_FROM) if voltages.edges == count else between

    def __iter__(self) -> Iterator[tuple[float, bool]]:
        low, high = self.voltages.low, self.voltages.high
        edges = Comparator(*self._thresholds())
        slopes = Comparator(low + 0.1 * (high - low), high - 0.1 * (high - low))
        for block in self.blocks():
            began = edges.first
            found = edges.feed(*block)
            if edges.first and not began:
                yield edges.first
            yield from zip(found.reached.tolist(), found.rising.tolist(), strict=True)
            if len(self._rises) < _KEPT_RISES:
                found = slopes.feed(*block)
                self._rises += (found.reached - found.left)[found.rising].tolist()
                self._falls += (found.reached - found.left)[~found.rising].tolist()

    @property
    def has_logic_edges(self) -> bool:
        """Whether the signal rests at two voltages, and moves quickly between them so far."""
        slopes = self._rises + self._falls
        return self.voltages.swings and not (slopes and np.median(slopes) > _SLOWEST_EDGE)

    def rise_time(self) -> tuple[float | None, str]:
        """The median rise time from 10% to 90%, if the samples show it, and its description."""
        if not self._rises:
            return None, "not seen"
        if rise := float(np.median(self._rises)):
            return rise, duration(rise)
        rate = self._source.sample_rate
        return None, f"under {duration(SECOND / rate) if rate else 'a sample'}"


def window(slicer: Slicer, begin: float, end: float) -> tuple[Floats, Floats]:
    """The samples between two times, thinned to their extremes if there are too many to draw."""
    lows, highs = np.full(_PLOTTED + 1, inf), np.full(_PLOTTED + 1, -inf)
    width = (end - begin) / _PLOTTED
    for times, values in slicer.blocks():
        if times.size and times[0] > end:
            break
        inside = (times >= begin) & (times <= end)
        slots = ((times[inside] - begin) / width).astype(np.intp)
        np.minimum.at(lows, slots, values[inside])
        np.maximum.at(highs, slots, values[inside])
    used = np.flatnonzero(lows < inf)
    return np.repeat(begin + (used + 0.5) * width, 2), np.ravel((lows[used], highs[used]), "F")
