# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Works out how a capture begins, and plays it to a virtual chip."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise

from tps6116x_bench import MS, SECOND, US, BenchError, duration
from tps6116x_bench.capture.reader import Channel
from tps6116x_bench.capture.source import Source
from tps6116x_bench.chips import SPECS, EasyScaleChip, Options
from tps6116x_bench.chips.easyscale import Mode
from tps6116x_bench.chips.log import Log, Trace
from tps6116x_bench.chips.receiver import IDLE

Edge = tuple[float, bool]
_LOOK_AHEAD = 2_000  # edges
_TRIAL = 200
_BATCH = 20_000
_TRACED = 2_000_000  # edges that are kept for a plot
_LONGEST_LOW = 600 * US  # on a running chip: an acknowledge


@dataclass(frozen=True)
class _Opening:
    """One reading of a capture's start: the chip was off, or it was running and listening."""

    mode: Mode
    skipped: int = 0  # edges, which ended something that began before the capture

    def play(self, chip: EasyScaleChip, edges: list[Edge]) -> None:
        time, level = edges[self.skipped]
        if self.mode is Mode.OFF:
            chip.join(time, False, Mode.OFF)
            if level:
                chip.en(time, True)
        else:
            chip.join(time, level, self.mode)
        for time, level in edges[self.skipped + 1 :]:
            chip.en(time, level)


def decode(
    source: Source,
    channel: Channel,
    name: str | None = None,
    ohms: float | None = None,
    traced: bool = False,
    progress: Callable[[float], None] = lambda _: None,
) -> EasyScaleChip:
    edges = iter(channel)
    head = list(islice(edges, _LOOK_AHEAD))
    stated = SECOND / source.sample_rate if source.sample_rate else 0.0
    resolution = max(stated or _sample_period(head), source.tick if source.tick > 1 else 0.0)

    def new_chip(part: str) -> EasyScaleChip:
        chip = EasyScaleChip(SPECS[part], Options(ohms=ohms), Log(resolution))
        chip.receiver.overhears = True
        return chip

    trials = {
        part: _best_opening(head[:_TRIAL], part, new_chip)
        for part in ([name] if name else ["TPS61163A", "TPS61165"])
    }
    part = name or _family(trials["TPS61163A"][1], trials["TPS61165"][1])
    opening, chip = trials[part][0], new_chip(part)
    if opening.mode is not Mode.OFF:
        chip.log.notes["start"] = (
            "The capture begins after detection, which is taken to have worked."
        )
    trace = chip.log.traces[channel.name] = Trace(head[0][1])
    trace.changes.extend(time for time, _ in head[1:])
    opening.play(chip, head)
    while batch := list(islice(edges, _BATCH)):
        for time, level in batch:
            chip.en(time, level)
        if traced and len(trace.changes) < _TRACED:
            trace.changes.extend(time for time, _ in batch)
        progress(source.progress())
    chip.finish(source.end)
    _conclude(chip, channel.name)
    return chip


def _conclude(chip: EasyScaleChip, channel: str) -> None:
    log = chip.log
    if chip.mode is Mode.EASYSCALE and chip.receiver.mid_frame:
        log.notes["end"] = "The capture ends in mid-frame."
    if not (chip.receiver.recognized or chip.detections):
        cause = f"no EasyScale on {channel[:40]!r}: no detection pulse and no frame"
        if log.resolution >= 2 * US:
            cause += f"; a sample every {duration(log.resolution)} may be too coarse to show one"
        raise BenchError(cause)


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


def _openings(edges: list[Edge]) -> Iterator[_Opening]:
    """The readings that are possible, the plainest first."""
    (began, level), lead = edges[0], edges[1][0] - edges[0][0]
    if not level:
        yield _Opening(Mode.OFF)
        if lead > _LONGEST_LOW:
            return
    for skipped in range(0 if level else 1, min(50, len(edges) - 1), 2):
        if skipped < 2 or _could_be_a_tail(edges, skipped):
            yield _Opening(Mode.EASYSCALE, skipped)
    if level and edges[1][0] - began < 1 * MS:
        yield _Opening(Mode.OFF)  # the analyser triggered on the first rise


def _could_be_a_tail(edges: list[Edge], count: int) -> bool:
    """Whether the first edges could end a frame like the next one, or be the detection pulse."""
    gaps = [later - time for (time, _), (later, _) in pairwise(edges)]
    *phases, last_low = gaps[:count]
    if count == 2 and phases[0] < 1 * MS and 260 * US <= last_low < 1 * MS:
        return True
    like = 1.5 * max(gaps[count + 1 : count + 17], default=IDLE)
    between_bytes = sum(like < phase <= IDLE for phase in phases[1:])
    fits = phases[0] <= like and max(phases) <= IDLE and between_bytes <= 1
    return fits and last_low <= (_LONGEST_LOW if count > 2 else like)


def _best_opening(
    edges: list[Edge], part: str, new_chip: Callable[[str], EasyScaleChip]
) -> tuple[_Opening, EasyScaleChip]:
    if len(edges) < 2:
        raise BenchError("no EasyScale: the channel has only glitches of no width")
    trials = []
    for opening in _openings(edges):
        chip = new_chip(part)
        opening.play(chip, edges)
        trials.append((opening, chip))
    heard = [trial for trial in trials if trial[1].receiver.recognized or trial[1].detections]
    return min(heard or trials, key=lambda t: t[1].log.violation_count - len(t[1].log.frames))


def _family(dual: EasyScaleChip, single: EasyScaleChip) -> str:
    """The 24-bit parts, unless the frames make better sense as pairs of bytes."""
    framing = Counter(violation.rule for violation in single.log.violations)
    two_bytes = single.receiver.addressed > framing["partial"] + framing["address"] / 2
    return (single if two_bytes and not dual.receiver.addressed else dual).spec.name
