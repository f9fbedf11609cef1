# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Plays a capture to the virtual chip that it fits, and gives the verdict."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, pairwise
from math import remainder

from tps6116x_bench import SECOND, US, BenchError, duration, frequency
from tps6116x_bench.capture import ends, strangers
from tps6116x_bench.capture.channel import Channel, Edge
from tps6116x_bench.capture.glitches import WIDTHS, Deglitcher
from tps6116x_bench.capture.levels import judge_levels
from tps6116x_bench.capture.opening import Trial, best_opening
from tps6116x_bench.capture.source import Source
from tps6116x_bench.chips import SPECS, EasyScaleChip, Options
from tps6116x_bench.chips.easyscale import Mode
from tps6116x_bench.chips.log import Log, Trace
from tps6116x_bench.chips.receiver import IDLE
from tps6116x_bench.chips.specs import sharing

_LOOK_AHEAD = 2_000  # edges
_TRIAL = 300
_BATCH = 20_000
_TRACED = 2_000_000  # edges that are kept for a plot
_USUAL_BIT = 100 * US
_FAMILIES = ("TPS61163A", "TPS61165", "TPS61158")  # one chip for each address, the default first


@dataclass
class _Reading:
    """One way to take a capture's first edges."""

    width: float  # of what is taken for a glitch
    trial: Trial

    @property
    def merit(self) -> tuple[int, ...]:
        """Frames for this chip count most, then legal parts of one, then its address in some order,
        and then the right shape. So no chip is blamed for what another would have taken."""
        chip, tally = self.trial.chip, self.trial.chip.receiver.tally
        if strangers.has_frames(chip):
            return 4, tally["right"], -self.trial.faults
        if self.trial.has_only_parts and not self.trial.faults:
            # Some codes begin with another chip's address, and then go on as no frame of its does.
            return (5 if tally["placed"] and self.trial.opening.skipped <= 1 else 3,)
        if tally["alike"] and 3 * tally["alike"] >= tally["groups"]:
            return (2 if tally["addressed"] else 1,)
        return 0, self.trial.has_only_parts and "address" not in chip.log.failed


class _Head:
    """A capture's first edges, which are tried on each chip before the whole is played to one."""

    def __init__(self, edges: list[Edge], resolution: float, ohms: float | None) -> None:
        self.edges, self._resolution, self._ohms = edges, resolution, ohms

    def new_chip(self, name: str) -> EasyScaleChip:
        chip = EasyScaleChip(SPECS[name], Options(ohms=self._ohms), Log(self._resolution))
        chip.receiver.overhears = True
        return chip

    def begins_idle(self, period: float) -> bool:
        (began, level), (fell, _) = self.edges[:2]
        return level and fell - began > 2 * period

    def has_frames_if(self, inverted: bool = False, faster: float = 1.0) -> bool:
        """Whether they would be right for some chip, upside down or at another speed."""
        edges = [(time / faster, level != inverted) for time, level in self.edges]
        other = _Head(edges, self._resolution / faster, self._ohms)
        return strangers.has_frames(other.read_as(*_FAMILIES).trial.chip)

    def read_as(self, *names: str) -> _Reading:
        """The best reading, and among equals the first."""
        cleaned: dict[float, list[Edge]] = {}
        for width in WIDTHS:
            edges = list(islice(Deglitcher(width)(self.edges), _TRIAL))
            if len(edges) > 1 and edges not in cleaned.values():
                cleaned[width] = edges
        readings = (
            _Reading(width, best_opening(edges, partial(self.new_chip, name)))
            for name in names
            for width, edges in cleaned.items()
        )
        return max(readings, key=lambda reading: reading.merit)


def decode(
    source: Source,
    channel: Channel,
    name: str | None = None,
    ohms: float | None = None,
    traced: bool = False,
    progress: Callable[[float], None] = lambda _: None,
) -> EasyScaleChip:
    edges = iter(channel)
    first = list(islice(edges, _LOOK_AHEAD))
    if len(first) < 2:
        raise BenchError("no EasyScale: the channel has only glitches of no width")
    period = _stated_period(source, first, channel)
    head = _Head(first, _resolution(period, source.tick), ohms)
    best = head.read_as(*_FAMILIES)
    reading = head.read_as(name) if name else best
    chip = head.new_chip(reading.trial.chip.spec.name)
    trace = chip.log.traces[channel.name] = Trace(first[0][1])
    trace.changes.extend(time for time, _ in first[1:])

    def batches() -> Iterator[list[Edge]]:
        while batch := list(islice(edges, _BATCH)):
            if traced and len(trace.changes) < _TRACED:
                trace.changes.extend(time for time, _ in batch)
            progress(source.progress())
            chip.log.resolution = _resolution(period, source.tick)  # late times have fewer places
            yield batch

    deglitcher = Deglitcher(reading.width)
    clean = deglitcher(chain(first, chain.from_iterable(batches())))
    tail = reading.trial.opening.play(chip, list(islice(clean, _TRIAL)))
    for time, level in clean:
        chip.en(time, level)
    chip.finish(channel.end)
    chip.log.rounded = chip.log.resolution > 2 * period
    whole = len(chip.log.frames) - chip.receiver.awaits_the_end
    cut = ends.judge_end(chip, channel.end)
    ends.check_tail(chip, first[1][0], tail)
    if not _fits_another(chip, best.trial.chip):
        _refuse_strangers(chip, head, reading, channel.name, cut)
    if cut:
        chip.log.notes["end"] = "The capture ends in mid-frame."
    if not whole:
        chip.log.missing = _what_is_missing(chip, cut)
    deglitcher.report(chip.log)
    _annotate(chip.log, reading, first, channel)
    return chip


def _resolution(period: float, tick: float) -> float:
    """How far off a time can be, by its sampling and its rounding. It is never a guess."""
    is_exact = tick <= 1 or (period > 0 and abs(remainder(period, tick)) < 1e-3 * min(period, tick))
    return period if is_exact else period + tick


def _stated_period(source: Source, edges: list[Edge], channel: Channel) -> float:
    """Between samples, by what the file or the user says; or 0."""
    stated = SECOND / source.sample_rate if source.sample_rate else 0.0
    closest = min((later - time for (time, _), (later, _) in pairwise(edges[1:])), default=stated)
    refuted = not channel.slicer and closest < 0.7 * stated - source.tick  # by the edges
    return 0.0 if refuted else stated


def _fits_another(chip: EasyScaleChip, other: EasyScaleChip) -> bool:
    """Name the chip that the frames fit, if the user named a different one."""
    fits = other.spec.address != chip.spec.address and strangers.has_frames(other)
    if not fits or strangers.has_frames(chip):
        return False
    text = f"The frames fit a {sharing(other.spec)}. Pass --chip {other.spec.name}."
    chip.log.notes["chip"] = text
    if not chip.log.violations:
        chip.log.violation(chip.log.end, "address", f"no frame is for this chip. {text}")
    return True


def _refuse_strangers(
    chip: EasyScaleChip, head: _Head, reading: _Reading, channel: str, cut: bool
) -> None:
    """Raise unless the signal is EasyScale, or an attempt at it."""
    if strangers.has_frames(chip) or strangers.is_a_start(chip, cut):
        return
    fragment = strangers.is_a_fragment(chip, cut)
    step, period = chip.log.resolution, strangers.bit_period(head.edges)
    saw_start = not head.edges[0][1] or reading.trial.opening.mode is not Mode.OFF
    if head.has_frames_if(inverted=True):
        cause = (
            "the signal looks inverted, as its frames are right upside down. Check for an inverting"
            " level shifter, or the instrument's invert setting"
        )
    elif reading.trial.chip.log.frames and reading.trial.chip.detections:
        return  # it began well, whatever came later
    elif period > IDLE and head.has_frames_if(faster=period / _USUAL_BIT):
        text = f"The frames are right but too slow, at {duration(period)} a bit. Send them faster."
        chip.log.notes["slow"] = text
        if not chip.log.violations:
            chip.log.violation(head.edges[1][0], "long", text)
        return
    elif fragment and not chip.log.violations and head.begins_idle(period):
        return  # though a run of equal bits is PWM too
    elif pwm := strangers.find_pwm(list(Deglitcher(reading.width)(head.edges))):
        cause = strangers.describe_pwm(pwm, chip.spec)
    elif fragment or strangers.is_attempt(chip, saw_start):
        return
    elif step >= 2 * US and chip.log.rounded:
        cause = (
            f"times that are rounded to {duration(step)} may hide it. Save them with more digits"
        )
    elif step >= 2 * US:
        cause = f"a sample every {duration(step)} may be too coarse to show it. Sample faster"
    else:
        cause = "no detection pulse and no frame. Check the channel, and that the probe is on EN"
    raise BenchError(f"no EasyScale on {channel[:40]!r}: {cause}")


def _what_is_missing(chip: EasyScaleChip, cut: bool) -> str:
    if cut:
        return "the capture ends in mid-frame, with no whole one. Capture for longer"
    if chip.detections:
        return "the capture has a legal detection, but no frame. Capture for longer"
    return "the capture has no whole frame. Trigger before one begins, and capture for longer"


def _annotate(log: Log, reading: _Reading, edges: list[Edge], channel: Channel) -> None:
    opening = reading.trial.opening
    if opening.stray_pulse:
        log.notes["start"] = "The frames are shown as if an earlier detection had worked."
    elif opening.mode is not Mode.OFF:
        log.notes["start"] = "The capture begins after detection, which is taken to have worked."
    elif edges[0][1]:
        log.notes["start"] = "The capture begins high, which is taken for the first rise."
    if log.violations and not log.resolution and (period := _sample_period(edges)):
        rate = frequency(SECOND / period).replace(" ", "")
        log.notes["rate"] = (
            "The file states no sample rate, so its times are taken as exact. If they were sampled"
            f" at {rate}, pass --sample-rate {rate}."
        )
    if channel.slicer:
        judge_levels(log, channel.slicer, edges[1][0])
    log.violations.sort(key=lambda violation: violation.time)


def _sample_period(edges: list[Edge]) -> float:
    """The grid that the edges lie on, if they show signs of having been sampled; otherwise 0.

    Round times alone are no such sign, as a simulator's are round too. A sampled phase wavers by
    one step, so it gives more than the two lengths of a short and a long phase.
    """
    gaps = (later - time for (time, _), (later, _) in pairwise(edges[1:]))
    lengths = Counter(round(gap, -1) for gap in gaps if gap < 2 * IDLE)
    common = sorted(length for length, n in lengths.items() if n > 1 + lengths.total() / 20)
    if not common or not common[0]:
        return 0.0
    step = min([common[0], *(longer - shorter for shorter, longer in pairwise(common))])
    wavers = len(common) > 2 or (step >= 2 * US and common == [step, 2 * step])
    on_grid = all(
        abs(length / step - round(length / step)) < 0.15 for length in lengths if length < 12 * step
    )
    return step if wavers and on_grid else 0.0
