# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The reading of a capture: properties over generated waveforms, and the cases that they miss."""

import json
import random

import captures
import pytest
from waves import DETECT, IDLE, OFF, changes, frame_16, frame_24, session

CHIPS = {"TPS61163A": None, "TPS61165": 0x72, "TPS61158": 0x58}
TIMING = {"short": 5, "long": 15, "eos": 5}


@pytest.fixture
def decode(decode_file):
    def run(phases, *options):
        status, out, err = decode_file(captures.vcd(phases), "--json", *options)
        report = json.loads(out or '{"chip": null, "frames": [], "violations": []}')
        report["codes"] = [frame["code"] for frame in report["frames"]]
        report["said"] = " ".join(each["message"] for each in report["violations"]) or err
        return status, report

    return run


class Controller:
    """A legal one, with a pace and habits of its own."""

    def __init__(self, seed):
        self.dice = dice = random.Random(seed)
        self.chip = dice.choice(list(CHIPS))
        self.short = dice.choice([4, dice.uniform(4, 12), dice.uniform(12, 70)])
        self.long = self.short * dice.uniform(2.4, 4.8)
        self.eos = dice.choice([4, self.short, self.long, dice.uniform(4, 340)])
        self.start = dice.choice([4, self.short, dice.uniform(4, 300)])
        self.rest = dice.choice([0, 100, 2_000])
        self.between_bytes = dice.choice([0, 0, 1_500])
        self.rfa = dice.random() < 0.3

    def frame(self):
        """Its code, and its phases, which begin with a fall and end with a high."""
        address, dice = CHIPS[self.chip], self.dice
        code = dice.randrange(3, 32) if address else dice.randrange(512)
        timing = {"short": self.short, "long": self.long, "eos": self.eos}
        if address:
            phases = frame_16(code, int(self.rfa), address, **timing)
            phases[17] = (1, self.start + self.between_bytes)
        else:
            phases = frame_24(code, int(self.rfa), **timing)
        phases[-2:] = [(0, 480 if self.rfa else self.eos), (1, self.start + self.rest)]
        return code, [(level, length * dice.uniform(0.96, 1.04)) for level, length in phases]

    def opening(self):
        delay, pulse = self.dice.uniform(105, 300), self.dice.uniform(460, 680)
        return self.dice.choice([IDLE, [*OFF, (1, delay), (0, pulse), (1, self.start)]])


def window(phases, dice):
    """From somewhere in one phase to somewhere in a later one."""
    edges, end = changes(phases)
    times = [time for time, _ in edges] + [end]
    first, last = sorted(dice.sample(range(len(edges)), 2))
    marks = [dice.uniform(*times[first : first + 2]), *times[first + 1 : last + 1]]
    marks.append(dice.uniform(*times[last : last + 2]))
    return [(edges[first + n][1], marks[n + 1] - marks[n]) for n in range(len(marks) - 1)]


@pytest.mark.parametrize("seed", range(100))
def test_a_window_on_a_legal_waveform_is_never_exit_1(decode, seed):
    controller = Controller(seed)
    frames = [controller.frame() for _ in range(3)]
    codes = [code for code, _ in frames]
    phases = [*controller.opening(), *(phase for _, frame in frames for phase in frame), *IDLE]
    status, report = decode(phases)
    assert (status, report["chip"], report["codes"]) == (0, controller.chip, codes)
    for options in ([], [], [], ["--chip", controller.chip]):
        part = window(phases, controller.dice)
        status, report = decode(part, *options)
        assert status != 1, (part, report["said"])
        assert any(report["codes"] == codes[n : n + len(report["codes"])] for n in range(4)), part


def replaced(frame, at, *phases):
    return [*frame[:at], *phases, *frame[at + len(phases) :]]


def flipped(frame, at):
    return replaced(frame, at, (0, frame[at + 1][1]), (1, frame[at][1]))


def each_short(frame, change):
    """Every bit's short phase, by its long one."""
    for at in bits_of(frame):
        (_, low), (_, high) = frame[at : at + 2]
        short = (0, change(high)) if low < high else (1, change(low))
        frame = replaced(frame, at + short[0], short)
    return frame


def bits_of(frame):
    """Where each bit begins."""
    return [at for at in range(0, len(frame) - 2, 2) if (len(frame), at) != (36, 16)]


FAULTS = {  # each gets a frame's phases, and where one of its bits begins
    "a stall while high": lambda frame, at: replaced(frame, at + 1, (1, 800)),
    "a stall while low": lambda frame, at: replaced(frame, at, (0, 800)),
    "one bad ratio": lambda frame, at: replaced(frame, at, (0, 20), (1, 26)),
    "one phase too short": lambda frame, at: replaced(frame, at, (0, 1.6), (1, 20)),
    "a bit missing": lambda frame, at: frame[:at] + frame[at + 2 :],
    "a bit too many": lambda frame, at: frame[: at + 2] + frame[at:],
    "a wrong address": lambda frame, at: flipped(frame, at % 16 + 32 * (len(frame) > 36)),
    "every ratio": lambda frame, at: each_short(frame, lambda long: long / 1.4),
    "too fast": lambda frame, at: each_short(frame, lambda long: 1.6),
    "too slow": lambda frame, at: [(level, 150 * length) for level, length in frame],
    "no end of stream": lambda frame, at: frame[:-2],
    "a long last low": lambda frame, at: replaced(frame, len(frame) - 2, (0, 1_500)),
}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("seed", range(12))
def test_a_whole_frame_with_one_clear_fault_is_exit_1(decode, fault, seed):
    controller = Controller(f"{fault} {seed}")
    dice, frame = controller.dice, controller.frame()[1]
    bad = FAULTS[fault](frame, dice.choice(bits_of(frame)))
    before, after = (controller.frame()[1] * dice.randrange(2) for _ in range(2))
    status, report = decode([*controller.opening(), *before, *bad, *IDLE, *after, *IDLE])
    assert (status, report["chip"]) == (1, controller.chip), report["said"]


@pytest.mark.parametrize(("frame", "chip"), [(frame_24, "TPS61163A"), (frame_16, "TPS61165")])
@pytest.mark.parametrize("before", [IDLE, OFF + DETECT])
def test_an_interrupt_anywhere_in_a_lone_frame_is_named(decode, frame, chip, before):
    phases = frame(20, **TIMING)
    for at in (at + level for at in bits_of(phases) for level in (0, 1)):
        status, report = decode(before + replaced(phases, at, (at % 2, 800)) + IDLE)
        assert (status, report["chip"], "800 us" in report["said"]) == (1, chip, True), at


@pytest.mark.parametrize("before", [IDLE, OFF + DETECT])
@pytest.mark.parametrize("rest", [10, 2_000])
@pytest.mark.parametrize("place", [0, 2, 4])
def test_a_frame_with_several_faults_does_not_hide_the_good_ones(decode, before, rest, place):
    frames = [frame_16(code, **TIMING) for code in range(10, 15)]
    for at in (2, 6, 22):
        frames[place] = replaced(frames[place], at, (0, 9), (1, 11))
    status, report = decode([*before, *(p for it in frames for p in [*it, (1, rest)]), *IDLE])
    assert (status, report["codes"]) == (1, [code for code in range(10, 15) if code != 10 + place])


@pytest.mark.parametrize("periods", [30, 3_000])
def test_easyscale_after_pwm_and_a_shutdown_is_read(decode, periods):
    phases = [*OFF, *[(1, 20), (0, 30)] * periods, *session(20, frame=frame_16)]
    status, report = decode(phases, *["--chip", "TPS61165"] * (periods > 1_000))
    assert (status, report["chip"], report["codes"]) == (0, "TPS61165", [20])


@pytest.mark.parametrize(
    ("phases", "status", "words"),
    [
        (session(5, short=300, long=900, eos=300), 1, "too slow, at 1.2 ms a bit"),
        ([*OFF, (1, 150), (0, 90), (1, 50), *frame_24(5, short=25, long=90), *IDLE], 1, "is 90 us"),
        ([*OFF, (1, 150), (0, 90), (1, 50), *frame_16(5, short=25, long=90), *IDLE], 1, "is 90 us"),
        ([*session(5), (0, 1_000), (1, 200)], 1, "a lone low of 1 ms"),
        ([*frame_24(5, eos=1)[30:], *IDLE, *frame_24(5), *IDLE], 1, "end of stream is 1 us"),
        ([(0, 600), *frame_24(5)[31:], *IDLE, *frame_24(5), *IDLE], 1, "600 us"),
        ([(1, 50), (0, 350), (1, 50), *frame_24(5), *IDLE], 0, ""),
        ([(0, 800), (1, 50), *frame_24(5), *IDLE], 2, "Capture 5 ms before"),
        ([(1, 3), (0, 5), *IDLE], 2, "no whole frame"),
        ([(0, 2_800), *[(1, 80), (0, 120)] * 10, (0, 1_200)], 2, "looks like PWM"),
    ],
)
def test_what_the_ends_of_a_capture_show(decode, phases, status, words):
    found, report = decode(phases)
    assert (found, words in report["said"]) == (status, True), report["said"]


@pytest.mark.parametrize(("rate", "status"), [("100kHz", 2), ("1MHz", 1)])
def test_an_end_of_stream_may_fall_between_samples(decode, rate, status):
    phases = [*OFF, *DETECT, *frame_24(5, short=30, long=90)[:-2], *IDLE]
    assert decode(phases, "--sample-rate", rate)[0] == status


@pytest.mark.parametrize("blip", [3, 2_000])
def test_a_start_with_no_detection_may_come_before_a_legal_one(decode, blip):
    status, report = decode([*OFF, (1, blip), (0, 110_000), *session(5)])
    assert (status, report["codes"]) == (0, [5])


@pytest.mark.parametrize(
    ("eos", "last", "status"),
    [(10, 10, 1), (50, 50, 1), (150, 150, 1), (10, 50, 0), (10, 150, 0), (50, 90, 0)],
)
def test_an_acknowledge_is_told_from_the_controllers_own_end_of_stream(decode, eos, last, status):
    frame = frame_16(9, rfa=1, short=50, long=150, eos=eos)
    assert decode([*IDLE, *replaced(frame, 34, (0, last)), *IDLE])[0] == status


@pytest.mark.parametrize("seen", range(5, 34))
def test_a_code_that_a_lost_end_of_stream_shifted_is_never_exit_0(decode, seen):
    """The next frame is shifted too, which shows in its address, however little of it there is."""
    good, lost, cut = (frame_16(code, short=15, long=70, eos=5) for code in (22, 13, 18))
    lost[15:18] = [(1, sum(length for _, length in lost[15:18]))]
    status, _ = decode([*IDLE, *good, *lost, *cut[:seen]], "--sample-rate", "200kHz")
    assert status != 0
