# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The report as a picture: a close-up of the waveform, and the LED current throughout."""

import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping
from pathlib import Path
from textwrap import fill
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from tps6116x_bench import MS, US, BenchError
from tps6116x_bench.shared.chips import Chip, Protocol
from tps6116x_bench.shared.chips.limits import HIGH_FROM, LOW_UP_TO
from tps6116x_bench.shared.chips.log import Frame, Log, Trace
from tps6116x_bench.shared.report.text import plain

_LINE, _GOOD, _BAD, _FAINT = "#1f4e79", "#2e7d32", "#c62828", "#777777"
_BLAMED = "#ffcdd2"
_FIELDS = {  # by first and last pulse
    Protocol.ONE_STREAM: (("code {0}", 0, 8), ("RFA", 10, 10), ("address 0x{1:02X}", 16, 23)),
    Protocol.TWO_BYTES: (("address 0x{1:02X}", 0, 7), ("RFA", 9, 9), ("code {0}", 12, 16)),
}
_MOST_MARKS = 200

Volts = Callable[[float, float], tuple[Any, Any]]  # the times and volts between two times


def check_format(path: Path) -> None:
    if path.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        raise BenchError(f"cannot plot to {path}: end its name in .png, .svg or .pdf")


def write_plot(chips: Mapping[str, Chip], path: Path, volts: Volts | None = None) -> None:
    """One panel for each chip, under its title."""
    figure = Figure(figsize=(11, (7.6 if volts else 5.6) * len(chips)), layout="constrained")
    panels = figure.subfigures(len(chips), squeeze=False)[:, 0]
    for panel, (title, chip) in zip(panels, chips.items(), strict=True):
        panel.suptitle(plain(title), parse_math=False)
        wave, *scope, light = panel.subplots(3 if volts else 2)
        begin, unit = _waveform(wave, chip)
        if volts:
            _trace(scope[0], wave, volts, begin, unit)
        _current(light, chip)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    with warnings.catch_warnings():  # a character that the font lacks is drawn as a box
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(path, dpi=110)


def _subject(chip: Chip) -> tuple[str, float, float, Frame | None]:
    """The pin and the stretch of time that say most: the first fault, or else the first frame."""
    log = chip.log
    name = next(iter(log.traces))
    changes = log.traces[name].changes
    frame = log.frames[0] if log.frames and chip.spec.protocol is not Protocol.SMBUS else None
    until = None  # the end of a second frame that confirms the first
    duties = log.times("duty") or log.times("pwm")
    if log.violations and "PWM" not in log.traces:
        moment = log.violations[0].time
        frame = next((f for f in log.frames if abs(f.time - moment) < 1 * MS), None)
    elif frame:
        moment = frame.time
        confirmed = [it.time for it in log.frames[:2] if it.acknowledged]
        until = confirmed[0] if confirmed and confirmed[0] < moment + 2 * MS else None
    elif duties:
        name = "PWM" if "PWM" in log.traces else name
        changes = log.traces[name].changes
        first = bisect_left(changes, duties[0])
        shown = changes[first : first + 13] or [0.0, log.end]
        return name, shown[0], shown[-1], None
    else:
        return name, 0.0, log.end, None
    # Take in the whole burst round that moment, up to a frame's worth on either side.
    first = last = min(bisect_left(changes, moment), len(changes) - 1)
    while first > max(0, last - 54) and changes[first] - changes[first - 1] < 700 * US:
        first -= 1
    last = bisect_left(changes, until) if until else last
    limit = min(len(changes) - 1, last + (1 if frame and frame.time <= moment else 50))
    while last < limit and changes[last + 1] - changes[last] < 3 * MS:
        last += 1
    return (name, changes[first], changes[last], frame) if changes else (name, 0.0, log.end, None)


def _trace(axes: Axes, wave: Axes, volts: Volts, begin: float, unit: float) -> None:
    """Draw the scope's voltage, on the same time axis as the waveform."""
    left, right = wave.get_xlim()
    times, values = volts(begin + left * unit, begin + right * unit)
    axes.plot((times - begin) / unit, values, color=_LINE, linewidth=0.8)
    for threshold, name in ((LOW_UP_TO, "low up to"), (HIGH_FROM, "high from")):
        axes.axhline(threshold, color=_FAINT, linestyle="--", linewidth=0.7)
        axes.text(right, threshold, f" {name} {threshold} V", color=_FAINT, size=8, va="center")
    axes.set(xlim=(left, right), xlabel=wave.get_xlabel(), ylabel="volts")


def _waveform(axes: Axes, chip: Chip) -> tuple[float, float]:
    """Return the time at which its axis begins, and the axis's unit."""
    log = chip.log
    name, begin, end, frame = _subject(chip)
    trace = log.traces[name]
    margin = max(0.03 * (end - begin), 1 * US)
    first = bisect_left(trace.changes, begin - margin)
    times = [begin - margin, *trace.changes[first : bisect_right(trace.changes, end + margin)]]
    states = [(trace.first + first + n) % 2 for n in range(len(times))]
    unit, unit_name = (US, "µs") if end - begin < 20 * MS else (MS, "ms")
    xs = [(time - begin) / unit for time in [*times, end + margin]]
    axes.step(xs, [*states, states[-1]], where="post", color=_LINE, linewidth=1)
    axes.set(xlim=(xs[0], xs[-1]), ylim=(-0.6, 1.75), yticks=[0, 1], yticklabels=["low", "high"])
    axes.set_xlabel(f"{unit_name} from {begin / MS:.3f} ms")
    axes.set_ylabel(plain(name)[:30], parse_math=False)

    def span(text: str, left: float, right: float, height: float = 1.28) -> None:
        ends = [(left - begin) / unit, (right - begin) / unit]
        axes.plot(ends, [height, height], color=_GOOD, linewidth=1, marker="|")
        axes.text(sum(ends) / 2, height + 0.07, text, ha="center", color=_GOOD, fontsize=9)

    for time in log.times("detect"):
        index = bisect_left(trace.changes, time)
        if begin <= time <= end and index >= 2:
            rose, fell = trace.changes[index - 2 : index]
            span(f"delay {(fell - rose) / US:.0f} µs", max(rose, begin), fell)
            span(f"detection {(time - fell) / US:.0f} µs", fell, time)
    if frame and len(edges := _edges(trace, frame)) in (35, 49):  # or there is bounce among them
        falls = edges[::2]
        for fell, rose, closed in zip(falls, edges[1::2], falls[1:], strict=False):
            between_bytes = chip.spec.protocol is Protocol.TWO_BYTES and fell == falls[8]
            bit = "·" if between_bytes else "1" if closed - rose > rose - fell else "0"
            middle = ((fell + closed) / 2 - begin) / unit
            axes.text(middle, 1.07, bit, ha="center", color=_FAINT, fontsize=8)
        for text, low, high in _FIELDS[chip.spec.protocol]:
            if high + 1 < len(falls):
                span(text.format(frame.code, chip.spec.address), falls[low], falls[high + 1])
    for answered in log.frames[:2]:  # on PIO, a start's first frame only tests the line
        if answered.acknowledged and begin <= answered.time <= end:
            span("acknowledge", answered.time, end)
    for violation in log.violations[:1]:
        if violation.span:
            left, right = ((time - begin) / unit for time in violation.span)
            axes.axvspan(left, right, 0.2, 0.74, facecolor=_BLAMED, edgecolor=_BAD, gid="offending")
        elif begin <= violation.time <= end:
            axes.axvline((violation.time - begin) / unit, color=_BAD, linestyle=":")
        text = fill(violation.text, 165)
        axes.text(0.005, 0.02, text, color=_BAD, size=8, transform=axes.transAxes)
    return begin, unit


def _edges(trace: Trace, frame: Frame) -> list[float]:
    changes = trace.changes
    return list(changes[bisect_left(changes, frame.began) : bisect_right(changes, frame.time)])


def _current(axes: Axes, chip: Chip) -> None:
    log: Log = chip.log
    begin = min([0.0, *(time for time, _ in log.currents[:1])])
    points = [(begin, 0.0), *log.currents, (log.end, log.current)]
    xs, ys = [time / MS for time, _ in points], [current for _, current in points]
    axes.step(xs, ys, where="post", color=_LINE)
    axes.axhline(chip.full_scale, color=_FAINT, linestyle="--", linewidth=0.7, label="full scale")
    if log.violations:
        marks = [violation.time / MS for violation in log.violations[:_MOST_MARKS]]
        axes.plot(marks, [0] * len(marks), "x", color=_BAD, label="violation")
    axes.set(xlabel="ms", ylabel="LED current (mA)", ylim=(-0.05 * chip.full_scale, None))
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, fontsize=8)
