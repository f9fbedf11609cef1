# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What a virtual chip saw."""

from array import array
from bisect import bisect_right, insort
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple

from tps6116x_bench.shared.chips.limits import LIMITS, ROUNDING, Limit

KEPT = 1_000  # violations that are listed; the rest are only counted


class Event(NamedTuple):
    """A line of the timeline. A "code" or "duty" event is a change of level."""

    time: float
    kind: str
    text: str


@dataclass(slots=True)
class Frame:
    """A code that the chip took. ``time`` is that of the edge that latched it."""

    time: float
    code: int
    current: float
    began: float
    rfa: bool = False
    acknowledged: bool = False


class Violation(NamedTuple):
    """A broken rule."""

    time: float
    rule: str
    text: str  # what is wrong, and then what to do
    span: tuple[float, float] | None = None  # the bit or the pulse to blame
    guess: int | None = None  # the code that the sender probably meant, and the chip did not take


@dataclass
class Trace:
    """Whether a pin was high at first, and the times at which it changed."""

    first: bool = False
    changes: Any = field(default_factory=lambda: array("d"))  # or a deque that keeps none


def _time_of(item: Frame | tuple[float, Any] | Event) -> float:
    return item.time if isinstance(item, Frame) else item[0]


@dataclass(slots=True)
class Log:
    """Everything that a report needs. ``resolution`` is how far off a measured time can be."""

    resolution: float = 0.0
    limits: dict[str, Limit] = field(default_factory=lambda: LIMITS)
    end: float = 0.0
    judging: bool = True  # when not, no rule is applied
    events: list[Event] = field(default_factory=list)
    frames: list[Frame] = field(default_factory=list)
    violations: list[Violation] = field(default_factory=list)
    violation_count: int = 0
    notes: dict[str, str] = field(default_factory=dict)  # one for each subject
    extremes: dict[str, tuple[float, float]] = field(default_factory=dict)
    unjudged: set[str] = field(default_factory=set)  # labels of what the resolution hides
    excused: bool = False  # whether some of that would otherwise have been a violation
    rounded: bool = False  # whether a file's digits set the resolution, and not its samples
    missing: str = ""  # why a capture cannot pass, though nothing in it is wrong
    assumes_detection: bool = False  # a capture begins after it, and shows no later one
    failed: set[str] = field(default_factory=set)  # rules
    rise_time: tuple[float | None, str] | None = None  # as a scope showed it, and in words
    currents: list[tuple[float, float]] = field(default_factory=list)  # mA from each time on
    traces: dict[str, Trace] = field(default_factory=dict)
    keeps_edges: bool = True  # in its traces
    longest: float = inf  # events, frames or currents; past that, the middle ones are left out
    frame_count: int = 0
    peak: float = 0.0  # mA
    left_out: int = 0  # events and frames

    @property
    def codes(self) -> list[int]:
        return [frame.code for frame in self.frames]

    @property
    def current(self) -> float:
        return self.currents[-1][1] if self.currents else 0.0

    def forget(self) -> None:
        """Drop the past, for a chip that runs for ever. The present current stays."""
        del self.events[:], self.frames[:], self.violations[:], self.currents[:-1]
        for trace in self.traces.values():
            del trace.changes[: len(trace.changes) // 2 * 2]

    def times(self, kind: str) -> list[float]:
        return [event.time for event in self.events if event.kind == kind]

    def event(self, time: float, kind: str, text: str) -> None:
        self.events.append(Event(time, kind, text))
        self._shorten(self.events)

    def frame(self, frame: Frame) -> None:
        self.frames.append(frame)
        self.frame_count += 1
        self._shorten(self.frames)

    def new_trace(self, pin: str) -> Trace:
        trace = self.traces[pin] = Trace() if self.keeps_edges else Trace(changes=deque(maxlen=0))
        return trace

    def _shorten(self, grown: list[Any]) -> None:
        """Leave the same stretch of time out of every list."""
        if len(grown) <= self.longest:
            return
        quarter, before = len(grown) // 4, len(self.events) + len(self.frames)
        first, last = _time_of(grown[quarter]), _time_of(grown[-quarter])
        first = min([first, *self.times("gap")])
        lists: list[list[Any]] = [self.events, self.frames, self.currents]
        for items in lists:
            items[:] = [it for it in items if not first <= _time_of(it) < last]
        self.left_out += before - len(self.events) - len(self.frames) - bool(self.left_out)
        insort(
            self.events, Event(first, "gap", f"... {self.left_out} more, which were not kept ...")
        )

    def take_back_the_start(self, text: str) -> None:
        """The last start has turned out to be only a blip, such as a pull-up makes."""
        for index in reversed(range(len(self.events))):
            if self.events[index].kind == "start":
                self.events[index] = Event(self.events[index].time, "blip", text)
                return

    def light(self, time: float, current: float) -> None:
        if current != self.current:
            self.currents.append((time, current))
            self.peak = max(self.peak, current)
            self._shorten(self.currents)

    def current_at(self, time: float) -> float:
        place = bisect_right(self.currents, time, key=_time_of)
        return self.currents[place - 1][1] if place else 0.0

    def violation(
        self,
        time: float,
        rule: str,
        text: str,
        span: tuple[float, float] | None = None,
        causes: Iterable[str] = (),
    ) -> None:
        """Record a broken rule. ``causes`` are other rules whose failure led to this one."""
        if not self.judging:
            return
        self.violation_count += 1
        self.failed.update((rule, *causes))
        if len(self.violations) < KEPT:
            self.violations.append(Violation(time, rule, text, span))

    def guess(self, code: int, since: float) -> None:
        """Put a code beside the last violation, if that belongs to the frame that began then."""
        is_listed = self.judging and 0 < self.violation_count <= KEPT
        if is_listed and self.violations and self.violations[-1].time >= since:
            self.violations[-1] = self.violations[-1]._replace(guess=code)

    def hide(self, label: str) -> None:
        """Note that something looked wrong, but the samples are too far apart to judge it."""
        self.unjudged.add(label)
        self.excused = True

    def fault(self, rule: str, value: float, span: tuple[float, float] | None = None) -> str | None:
        """Record a measurement that truly lies in ``span``. Say what is surely wrong with it."""
        least, most = self.extremes.get(rule, (inf, -inf))
        if self.judging and not least <= value <= most:
            self.extremes[rule] = (min(least, value), max(most, value))
        limit = self.limits[rule]
        floor, ceiling = limit.least * (1 - ROUNDING), limit.most * (1 + ROUNDING)
        low, high = span or (value - self.resolution, value + self.resolution)
        if floor <= max(low, 0) and high <= ceiling:
            return None
        if low < high and high > limit.least and low < limit.most:
            self.unjudged.add(limit.label)
            self.excused |= not floor <= value <= ceiling
            return None
        return limit.missed_by(value)

    def judge(
        self,
        time: float,
        rule: str,
        value: float,
        span: tuple[float, float] | None = None,
        blame: Callable[[], tuple[float, float]] | None = None,
    ) -> bool:
        """Record a measurement, and a violation if it is surely out of range."""
        text = self.fault(rule, value, span)
        if text:
            remedy = self.limits[rule].remedy
            self.violation(time, rule, f"{text}. {remedy}.", blame() if blame else None)
        return text is None
