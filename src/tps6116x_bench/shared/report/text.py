# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The report for the terminal."""

from collections.abc import Iterator, Sequence
from heapq import merge
from itertools import groupby, pairwise
from math import inf
from operator import attrgetter, itemgetter

from tps6116x_bench import MS, SECOND, counted, duration, frequency
from tps6116x_bench.shared.chips import Chip
from tps6116x_bench.shared.chips.log import Event, Frame, Log

_RUN_GAP = 90 * MS  # changes that are closer than this make one line, when there are many
_RUN = 5
_LINES = 40
_TURNS = 20
_VIOLATIONS = 10
_GUESS = "A guess: the sender probably meant code {}. The chip did not take it."
_DETECTION_UNSEEN = (
    "detection was not seen. To capture it, trigger on the first rise of EN, with 5 ms before it"
)

Item = Event | Frame


def plain(text: str) -> str:
    """Text from a file, with nothing in it that a terminal would act on."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def render(chip: Chip, title: str, subtitle: str = "", verdict: str = "", figures: str = "") -> str:
    """The report as text. ``verdict`` replaces "no violations", where that would mislead."""
    log = chip.log
    lines = [plain(line) for line in (title, subtitle) if line]
    if not chip.options.ohms:
        lines.append(assumed_resistor(chip))
    lines += ["", "Timeline", *(list(_timeline(log)) or ["  nothing"])]
    if figures:
        lines += ["", figures]
    if log.extremes:
        lines += ["", f"{'Timing':35}{'worst case':22}limit", *_timings(log)]
    if found := notes(log):
        lines += ["", "Notes", *(f"  {note}" for note in found)]
    if log.violations:
        lines += ["", "Violations"]
        for violation in log.violations[:_VIOLATIONS]:
            lines.append(_stamp(violation.time) + violation.text)
            if violation.guess is not None:
                lines.append(f"{'':17}{_GUESS.format(violation.guess)}")
        if log.violation_count > _VIOLATIONS:
            lines.append(f"  and {log.violation_count - _VIOLATIONS} more")
    if log.violations or not verdict:
        verdict = counted(log.violation_count, "violation")
    summary = f"{counted(log.frame_count, 'frame')}, {verdict}"
    return "\n".join([*lines, "", summary]) + "\n"


def assumed_resistor(chip: Chip) -> str:
    return f"For the milliamps, {chip.spec.resistor} is assumed to be {chip.spec.ohms:g} ohms."


def summary_of_all(chips: Sequence[Chip]) -> str:
    """The last line of a report on several lights."""
    frames = sum(chip.log.frame_count for chip in chips)
    violations = sum(chip.log.violation_count for chip in chips)
    parts = [counted(len(chips), "light"), counted(frames, "frame")]
    parts.append(counted(violations, "violation"))
    if idle := sum(not chip.log.times("start") for chip in chips):
        parts.append(f"{counted(idle, 'chip')} never started")
    return ", ".join(parts)


def happenings(log: Log) -> Iterator[str]:
    """Every event, frame and violation in order, with none left out."""
    lines = [(item.time, _describe(item)) for item in _items(log)]
    lines += [(it.time, f"violation: {it.text}") for it in log.violations]
    return (_stamp(time) + text for time, text in sorted(lines, key=itemgetter(0)))


def whole_timeline(log: Log) -> Iterator[Event]:
    """Every event and frame. A frame's kind is "code"."""
    return (Event(it.time, getattr(it, "kind", "code"), _describe(it)) for it in _items(log))


def notes(log: Log) -> list[str]:
    found = list(log.notes.values())
    step = duration(log.resolution)
    if log.unjudged and log.rounded:
        found.append(f"{_too_coarse(log).capitalize()}: each may be {step} off. Save more digits.")
    elif log.unjudged:
        faster = frequency(max(12e6, 4 * SECOND / log.resolution))
        advice = f"samples are {step} apart. Capture again at {faster} or more"
        found.append(f"{_too_coarse(log).capitalize()}: {advice}.")
    return found


def _too_coarse(log: Log) -> str:
    cause = "the file's rounded times are" if log.rounded else "the sample rate is"
    return f"{cause} too coarse to judge the {', '.join(sorted(log.unjudged))}"


def reservation(log: Log) -> str:
    """The verdict on a capture with no violation, which may lack a frame or hide a fault."""
    if log.excused or log.missing:
        return f"not judged: {_too_coarse(log) if log.excused else log.missing}"
    verdict = f"legal as sampled: {_too_coarse(log)}" if log.unjudged else "no violations"
    return f"{verdict}, but {_DETECTION_UNSEEN}" if log.assumes_detection else verdict


def _stamp(time: float) -> str:
    return f"{time / MS:12.3f} ms  "


def _describe(item: Item) -> str:
    if isinstance(item, Event):
        return item.text
    answer = ", acknowledged" if item.acknowledged else ", no acknowledge" if item.rfa else ""
    return f"code {item.code}, {item.current:.2f} mA{answer}"


def _items(log: Log) -> Iterator[Item]:
    return merge(log.events, log.frames, key=attrgetter("time"))


def _timeline(log: Log) -> Iterator[str]:
    """Long runs of changes are shortened, and then the middle of a timeline that is still long."""
    run, last_time, last_kind = 0, -inf, ""

    def run_of(item: Item) -> int:
        nonlocal run, last_time, last_kind
        kind = item.kind if isinstance(item, Event) else "code"
        if kind != last_kind or item.time - last_time > _RUN_GAP:
            run += 1
        last_time, last_kind = item.time, kind
        return run

    items, shown = list(_items(log)), list[int]()
    for _, group in groupby(range(len(items)), lambda index: run_of(items[index])):
        members = list(group)
        is_short = len(members) <= _RUN
        shown += members if is_short else _ends_and_turning_points(members, items, log)
    if len(shown) > _LINES:
        half = _LINES // 2
        shown[half - 1 : 1 - half] = _ends_and_turning_points(
            shown[half - 1 : 1 - half], items, log
        )
    for before, index in pairwise([-1, *shown]):
        if index > before + 1:
            yield f"{'':17}... {index - before - 1} more ..."
        yield _stamp(items[index].time) + _describe(items[index])


def _ends_and_turning_points(indices: list[int], items: list[Item], log: Log) -> list[int]:
    """Keep where the current turns. If that is too often, keep its lowest and its highest."""

    def current(index: int) -> float:
        if isinstance(item := items[index], Frame):
            return item.current
        return log.current_at(item.time)

    levels = [(value, next(same)) for value, same in groupby(indices, current)]
    turns = [
        (value, index)
        for (before, _), (value, index), (after, _) in zip(
            levels, levels[1:], levels[2:], strict=False
        )
        if (value > before) == (value > after)
    ]
    kept = turns if len(turns) <= _TURNS else [min(turns), max(turns)]
    return sorted({indices[0], indices[-1], *(index for _, index in kept)})


def _timings(log: Log) -> Iterator[str]:
    for rule, limit in log.limits.items():
        if rule in log.extremes:
            sides = zip(log.extremes[rule], (limit.least > 0, limit.most < inf), strict=True)
            worst = dict.fromkeys(limit.show(value) for value, bounded in sides if bounded)
            row = f"  {limit.label:33}{' to '.join(worst):22}{limit}"
            flag = "FAILS" if rule in log.failed else "?" if limit.label in log.unjudged else ""
            yield f"{row:76}{flag}".rstrip()
    if log.rise_time:
        yield f"  {'rise time, 10% to 90%':33}{log.rise_time[1]:22}none is given"
