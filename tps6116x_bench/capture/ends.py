# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Judges the frames that the two ends of a capture cut short, as far as they go."""

from tps6116x_bench.chips import EasyScaleChip, addresses
from tps6116x_bench.chips.easyscale import Mode


def judge_end(chip: EasyScaleChip, time: float) -> bool:
    """The edges have run out. Return whether that was in mid-frame."""
    receiver, log = chip.receiver, chip.log
    cut = receiver.mid_frame
    if cut:
        bits = receiver.judge_head(time)
        known_start = log.frames or chip.detections or receiver.began_apart
        if chip.mode is Mode.EASYSCALE and known_start:
            receiver.tally["placed"] += 1
            _check_bits(chip, time, bits, addresses.pattern(chip.spec))
    if not log.frames:
        chip.give_up_on_a_frame(time)
    receiver.abandon()
    return cut


def check_tail(chip: EasyScaleChip, time: float, bits: str) -> None:
    """The last bits of a frame. Only the frames after them show which chip they were for."""
    if chip.log.frames:
        _check_bits(chip, time, bits[::-1], addresses.pattern(chip.spec)[::-1])


def _check_bits(chip: EasyScaleChip, time: float, bits: str, pattern: str) -> None:
    if any(wanted not in ("?", bit) for bit, wanted in zip(bits, pattern, strict=False)):
        text = (
            "as far as the capture shows it, a frame has the wrong address, or a bit set that must"
            " be 0. Check the order of its bits, and which chip this line goes to."
        )
        chip.log.violation(time, "address", text)
