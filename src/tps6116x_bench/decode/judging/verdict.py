# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Plays a capture to the virtual chip that it fits, and gives the verdict."""

from collections.abc import Callable, Iterator
from itertools import chain, islice, pairwise
from statistics import median_low

from tps6116x_bench import SECOND, US, BenchError, duration, frequency
from tps6116x_bench.decode.edges import sampling
from tps6116x_bench.decode.edges.channel import Channel, Edge
from tps6116x_bench.decode.edges.glitches import WIDTHS, Deglitcher
from tps6116x_bench.decode.judging.listener import Listener
from tps6116x_bench.decode.judging.voltages import judge_voltages
from tps6116x_bench.decode.reading import other_protocols
from tps6116x_bench.decode.reading.automaton import START, Waiver
from tps6116x_bench.decode.reading.choice import FAMILIES, Fit, Head
from tps6116x_bench.decode.source import STATE_THE_UNIT, Source
from tps6116x_bench.shared.chips import SPECS, EasyScaleChip, Options
from tps6116x_bench.shared.chips.easyscale import Mode
from tps6116x_bench.shared.chips.limits import IDLE
from tps6116x_bench.shared.chips.log import Log, Trace
from tps6116x_bench.shared.chips.specs import sharing

_LOOK_AHEAD = 2_000  # edges
_PULSES_OF_A_START = 2 + 4  # the first rise, the detection pulse, and enough bits to be no chance
_BATCH = 20_000
_TRACED = 2_000_000  # edges that are kept for a plot
_NO_DETECTION = (
    "detection was not seen, and the first low is too short to prove a shutdown. Capture 5 ms"
    " before the rise"
)
_NO_FRAME = {
    "cut": "the capture ends in mid-frame, with no whole one. Capture for longer",
    "detected": "the capture has a legal detection, but no frame. Capture for longer",
    "none": "the capture has no whole frame. Trigger before one begins, and capture for longer",
}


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
    if len(first) < _LOOK_AHEAD and len(list(Deglitcher(WIDTHS[0])(first))) < 2:
        channel.require_logic_edges()
        raise BenchError(
            f"no EasyScale on {channel.name[:40]!r}: it has only glitches, which are too short to"
            " be any part of a bit. Check the channel, and that the probe is on EN"
        )
    phases = [later - time for (time, _), (later, _) in pairwise(first[1:])]
    if source.assumes_seconds and phases and median_low(phases) > IDLE:
        raise BenchError(
            f"the times have no unit, and as seconds cannot be EasyScale: {STATE_THE_UNIT}"
        )
    period = sampling.stated_period(source, first, channel)
    end = channel.end if len(first) < _LOOK_AHEAD else first[-1][0]
    head = Head(first, end, sampling.resolution(period, source.tick))
    fit = head.read(FAMILIES)
    owner = fit.spec if fit.has_frames else head.chip_of_any_frame(FAMILIES)
    if (spec := SPECS[name] if name else owner or fit.spec) is not fit.spec:
        fit = head.read([spec])

    chip = EasyScaleChip(spec, Options(ohms=ohms), Log(head.step), Listener)
    log = chip.log
    trace = log.traces[channel.name] = Trace(first[0][1])
    trace.changes.extend(time for time, _ in first[1:])

    def batches() -> Iterator[list[Edge]]:
        while batch := list(islice(edges, _BATCH)):
            if traced and len(trace.changes) < _TRACED:
                trace.changes.extend(time for time, _ in batch)
            progress(source.progress())
            log.resolution = sampling.resolution(period, source.tick)  # late times are coarser
            yield batch

    deglitcher = Deglitcher(fit.width, spec)
    _play(chip, fit, deglitcher(chain(first, chain.from_iterable(batches()))), channel)
    log.rounded = log.resolution > 2 * period
    deglitcher.report(log)
    # A frame that only its rests show may be a burst of PWM. EasyScale may also come late.
    is_sure = owner and not (fit.waived is Waiver.ADDRESS and fit.has_frames)
    if not (is_sure or (log.frames and log.times("detect"))):
        channel.require_logic_edges()
        _refuse_other_protocols(log, head, fit, channel.name, bool(owner), is_named=bool(name))
    if not log.frames:
        _refuse_noise(log, phases, channel)
    if owner and owner.address != spec.address and not (fit.is_legal or log.frames or log.excused):
        log.notes["chip"] = f"The frames fit a {sharing(owner)}. Pass --chip {owner.name}."
        if not log.violations:
            log.violation(log.end, "address", f"no frame is for this chip. {log.notes['chip']}")
    _annotate(log, fit, first, channel)
    return chip


def _play(chip: EasyScaleChip, fit: Fit, edges: Iterator[Edge], channel: Channel) -> None:
    """Put the chip in the state that the reading begins in, and give it every edge."""
    log, listener, state = chip.log, chip.receiver, fit.reading.start
    assert isinstance(listener, Listener)
    if Waiver.SPEED in fit.waived and fit.has_frames:  # so a long high is a bit's, and no stall
        listener.stall = max(listener.stall, _bit_time(fit, log))
    time, is_high = next(edges)
    first_low = 0.0  # if the capture begins in it, and it does not prove a shutdown
    if state == START:
        chip.join(time, Mode.DETECTING if is_high else Mode.OFF)
        if is_high:
            log.notes["start"] = "The capture begins high, which is treated as the first rise."
    else:
        log.notes["start"] = "The capture begins after detection, which is assumed to have worked."
        rose = time if is_high else next(edges)[0]
        chip.join(rose, Mode.EASYSCALE)
        first_low = rose - time
        if state != "D":
            listener.join(time, rose, len(state))
    for time, is_high in edges:
        chip.en(time, is_high)
    chip.finish(channel.end)
    log.assumes_detection = state != START and not log.times("start")
    whole = len(log.frames) - listener.awaits_the_end
    if cut := listener.leave(channel.end):
        log.notes["end"] = "The capture ends in mid-frame."
    if not log.frames:
        chip.give_up_on_a_frame(channel.end)
    if not whole:
        log.missing = _NO_FRAME["cut" if cut else "detected" if log.times("detect") else "none"]
    elif log.assumes_detection and first_low > IDLE + log.resolution:
        log.missing = _NO_DETECTION


def _refuse_other_protocols(
    log: Log, head: Head, fit: Fit, channel: str, framed: bool, is_named: bool
) -> None:
    """Raise unless the signal is an attempt at EasyScale, or could be a legal part of it."""
    step = log.resolution
    pwm = other_protocols.find_pwm(list(Deglitcher(fit.width)(head.edges)))
    after_a_rest = not pwm or fit.pulses[0].high.least > 2 * pwm.period  # equal bits are like PWM
    if fit.is_legal and after_a_rest and not log.violations:
        return
    if head.inverted().chip_of_any_frame(FAMILIES):
        cause = (
            "the signal looks inverted, as its frames are right upside down. Check for an inverting"
            " level shifter, or the instrument's invert setting"
        )
    elif pwm:
        cause = other_protocols.describe_pwm(pwm, fit.spec if is_named else None)
    elif framed or other_protocols.is_an_attempt(fit, log):
        return
    elif step >= 2 * US and log.rounded:
        cause = f"times that are rounded to {duration(step)} may hide it. Save more digits"
    elif step >= 2 * US:
        cause = f"a sample every {duration(step)} may be too coarse to show it. Sample faster"
    elif not fit.reading.unread:
        cause = "no whole frame, and too little to judge. Check the channel, and capture for longer"
    else:
        cause = "no detection pulse and no frame. Check the channel, and that the probe is on EN"
    raise BenchError(f"no EasyScale on {channel[:40]!r}: {cause}")


def _refuse_noise(log: Log, phases: list[float], channel: Channel) -> None:
    """Noise fits some reading by chance, if each of its phases may be wrong by its whole length."""
    start, step = f"no EasyScale on {channel.name[:40]!r}", log.resolution
    if channel.slicer and not channel.slicer.voltages.swings:
        raise BenchError(
            f"{start}: the signal does not rest at two voltages, and looks like noise or ringing."
            " Check the channel, and that the probe is on EN"
        )
    if log.violations and sum(phase < 1.5 * step for phase in phases) > len(phases) / 4:
        raise BenchError(
            f"{start}: many of its pulses last one sample, so it is noise, or a sample every"
            f" {duration(step)} is too coarse to show it. Sample faster"
        )


def _bit_time(fit: Fit, log: Log) -> float:
    """The usual period of a 0 or of a 1, whichever is longer. Wrong delays can make them differ."""
    pulses = [(low.least, high.least) for low, high in fit.pulses]
    periods = ([low + high for low, high in pulses if (low < high) == is_one] for is_one in (0, 1))
    # A pulse before a rest looks like a very slow 1. Up to half of the 1s can be such pulses, so
    # take the low median, which is then still a real bit's period.
    return max(median_low(each) for each in periods if each) + 2 * log.resolution


def _annotate(log: Log, fit: Fit, edges: list[Edge], channel: Channel) -> None:
    bit = _bit_time(fit, log)
    slowest = log.limits["short"].most + log.limits["long"].most
    if Waiver.SPEED in fit.waived and fit.has_frames and bit > slowest:
        text = f"The frames are too slow, at {duration(bit)} a bit. Send them faster."
        log.notes["slow"] = text
        log.violation(edges[1][0], "long", text)
    if log.violations and not log.resolution and (period := sampling.sample_period(edges)):
        rate = frequency(SECOND / period).replace(" ", "")
        log.notes["rate"] = (
            "The file states no sample rate, so its times are taken as exact. If they were sampled"
            f" at {rate}, pass --sample-rate {rate}."
        )
    if channel.slicer:
        # A few legal pulses could be part of any signal. A fault in timing was read as EasyScale.
        has_bits = len(fit.pulses) > _PULSES_OF_A_START
        is_easyscale = bool(log.frames or log.violations or (log.times("detect") and has_bits))
        judge_voltages(log, channel.slicer, edges[1][0], is_easyscale)
    log.violations.sort(key=lambda violation: violation.time)
