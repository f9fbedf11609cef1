# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Works out how a capture begins: with the chip off, or running, or in mid-frame."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from tps6116x_bench import US, duration
from tps6116x_bench.capture.channel import Edge
from tps6116x_bench.capture.ends import judge_end
from tps6116x_bench.chips import EasyScaleChip
from tps6116x_bench.chips.easyscale import Mode
from tps6116x_bench.chips.receiver import IDLE, LIKE_DETECTION, needs_a_shutdown


@dataclass(frozen=True)
class Opening:
    """One reading of a capture's start: the chip was off, or it was running and listening."""

    mode: Mode
    skipped: int = 0  # edges, which ended something that began before the capture
    stray_pulse: bool = False  # they end in a detection pulse that followed no shutdown

    def play(self, chip: EasyScaleChip, edges: list[Edge]) -> str:
        """Return the bits among the skipped edges, which are judged though no chip takes them."""
        tail = [time for time, _ in edges[1 if edges[0][1] else 2 : self.skipped + 1]]
        bits = chip.receiver.judge_tail(tail)
        time, level = edges[self.skipped]
        if self.mode is Mode.OFF:
            chip.join(time, False, Mode.OFF)
            if level:
                chip.en(time, True)
        else:
            chip.join(time, level, self.mode)
        if self.stray_pulse:
            (rose, _), (fell, _) = edges[self.skipped - 2 : self.skipped]
            text = (
                f"a detection pulse of {duration(time - fell)} came after the line had been high"
                f" for {duration(fell - rose)} or more, and {needs_a_shutdown(chip.spec)}"
            )
            chip.log.violation(fell, "detection", text, (fell, time))
        for time, level in edges[self.skipped + 1 :]:
            chip.en(time, level)
        return bits


@dataclass
class Trial:
    """What a chip made of a capture's first edges."""

    opening: Opening
    chip: EasyScaleChip

    @property
    def faults(self) -> int:
        return self.chip.log.violation_count - len(self.chip.log.frames)

    @property
    def has_only_parts(self) -> bool:
        """Of frames, which the ends of the capture cut."""
        tally = self.chip.receiver.tally
        return tally["cut"] > 0 and tally["groups"] <= 1

    @property
    def heard(self) -> bool:
        tally = self.chip.receiver.tally
        only_cut = self.has_only_parts and self.opening.mode is not Mode.OFF
        return bool(tally["addressed"] or tally["alike"] or self.chip.detections or only_cut)


def best_opening(edges: list[Edge], new_chip: Callable[[], EasyScaleChip]) -> Trial:
    def attempt(opening: Opening) -> Trial:
        chip = new_chip()
        opening.play(chip, edges)
        judge_end(chip, edges[-1][0])
        return Trial(opening, chip)

    (began, level), (moved, _) = edges[:2]
    rise = 0 if level else 1  # the first edge at which the line is high
    gaps = [later - time for (time, _), (later, _) in pairwise(edges)]
    off = attempt(Opening(Mode.OFF))
    longest_low = 1.15 * off.chip.spec.limits["ack"].most  # on a running chip
    # A scope puts its trigger at zero. With more than a phase of low before it, that is a start.
    triggered = began < 0 and abs(moved) < 2 * US and gaps[0] > _like(gaps, 3)
    if not level and (gaps[0] > longest_low or triggered):
        return off
    could_detect = len(gaps) > rise and (
        gaps[rise] < off.chip.spec.limits["window"].most or not level
    )
    if len(edges) == rise + 3 and could_detect:  # one pulse, which belongs to no frame
        return off
    running = [attempt(Opening(Mode.EASYSCALE, n)) for n in _tails(gaps, rise, longest_low)]
    if len(edges) > rise + 3:
        past = attempt(Opening(Mode.EASYSCALE, rise + 2))
        if _is_a_pulse_of_its_own(gaps[rise + 1], past, running):
            if could_detect:
                return off
            if gaps[rise + 1] >= LIKE_DETECTION:
                return attempt(replace(past.opening, stray_pulse=True))
    running.reverse()  # among equals, it more likely began in mid-frame than with half a frame
    trials = [off, *running] if not level or off.chip.detections else running
    return min([trial for trial in trials if trial.heard] or trials, key=lambda trial: trial.faults)


def _like(gaps: list[float], count: int) -> float:
    """The longest phase that would belong to a frame like the one after, or else before, there."""
    return 1.5 * max(gaps[count + 1 : count + 17] or gaps[1 : count - 1] or [IDLE])


def _tails(gaps: list[float], rise: int, longest_low: float) -> Iterator[int]:
    """Each number of first edges that could end a frame like the next one."""
    yield rise
    for count in range(rise + 2, min(50, len(gaps) + 1), 2):
        *phases, last_low = gaps[:count]
        like = _like(gaps, count)
        between_bytes = sum(like < phase <= IDLE for phase in phases[1:])
        fits = phases[0] <= like and max(phases) <= IDLE and between_bytes <= 1
        if fits and last_low <= longest_low:
            yield count


def _is_a_pulse_of_its_own(low: float, past: Trial, running: list[Trial]) -> bool:
    """Whether the first low belongs neither to the frame after it nor to the end of one before."""
    log, spec = past.chip.log, past.chip.spec
    others = [trial for trial in running if trial.opening != past.opening]
    if not (spec.limits["short"].least <= low < spec.shutdown and past.heard):
        return False
    if any(trial.heard and trial.faults <= past.faults for trial in others):
        return False
    if len(others) == len(running):  # it could not be a tail
        return True
    ends = log.extremes.get("eos", ())
    is_end = any(0.7 * end - log.resolution <= low <= 1.3 * end + log.resolution for end in ends)
    return not (is_end or any(frame.rfa for frame in log.frames[:1]))
