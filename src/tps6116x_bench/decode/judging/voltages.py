# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Judges what only a scope shows: the high, the low, and an acknowledge's own voltage."""

import numpy as np

from tps6116x_bench import US
from tps6116x_bench.decode.edges.analog import Slicer
from tps6116x_bench.decode.source import Floats
from tps6116x_bench.shared.chips.log import Frame, Log

_MEASURED = 200  # acknowledges
_RISEN = 0.8  # of the swing, at which one is over
_LEAST_DWELL = 40 * US  # under the high, to be an acknowledge that gave the chip's pin no edge


def judge_voltages(log: Log, slicer: Slicer, time: float, is_easyscale: bool) -> None:
    """Measure the voltages, and judge them if the signal is EasyScale.

    A violation is reported at ``time``, which is the time of the first edge.
    """
    answers = _take_out_acknowledges(log, slicer)
    voltages = slicer.voltages
    for rule, volts in (("high_level", voltages.true_high), ("low_level", voltages.low)):
        if not is_easyscale:
            log.fault(rule, volts, (volts, volts))
        elif not log.judge(time, rule, volts, (volts, volts)):
            log.notes["levels"] = "The frames are shown as if the levels had been legal."
    swing = voltages.high - voltages.low
    found = [(frame, _plateau(frame, samples, voltages.low, swing)) for frame, samples in answers]
    if measured := [(frame, voltage) for frame, voltage in found if voltage is not None]:
        volts = round(float(np.median([voltage for _, voltage in measured])), 2) + 0.0
        log.judge(measured[0][0].time, "ack_level", volts, (volts, volts))
    log.rise_time = slicer.rise_time()


def _take_out_acknowledges(log: Log, slicer: Slicer) -> list[tuple[Frame, Floats]]:
    """Find the two voltages again, without the time in which the chip may be answering.

    Return the first frames that asked for an answer, each with the times and volts of that stretch.
    """
    asked = [index for index, frame in enumerate(log.frames) if frame.rfa]
    if not asked:
        return []
    nexts = [frame.began for frame in log.frames[1:]] + [np.inf]
    begins = np.array([log.frames[index].time for index in asked])
    ends = np.minimum(begins + log.limits["ack"].most, [nexts[index] for index in asked])
    kept: list[Floats] = []
    for times, volts in slicer.blocks():
        which = np.searchsorted(begins, times, "right") - 1
        inside = (which >= 0) & (times < ends[which])
        slicer.voltages.leave_out(volts[inside])
        kept.append(np.array((which, times, volts), float)[:, inside & (which < _MEASURED)])
    slicer.voltages.conclude()
    rows = np.concatenate(kept, axis=1)
    firsts = enumerate(asked[:_MEASURED])
    return [(log.frames[index], rows[1:, rows[0] == n]) for n, index in firsts]


def _plateau(frame: Frame, samples: Floats, low: float, swing: float) -> float | None:
    """The acknowledge's voltage, from its second half. The controller holds the line at first."""
    times, volts = samples
    under = np.flatnonzero(volts < low + _RISEN * swing)
    if not under.size:
        return None
    risen = np.flatnonzero(volts[under[0] :] >= low + _RISEN * swing)
    end = under[0] + risen[0] if risen.size else len(volts)
    first, voltage, third = np.percentile(volts[(under[0] + end) // 2 : end], (25, 50, 75))
    is_flat = times[end - 1] - frame.time > _LEAST_DWELL and third - first < 0.05 * swing
    return (
        float(voltage) if frame.acknowledged or (is_flat and voltage > low + 0.1 * swing) else None
    )
