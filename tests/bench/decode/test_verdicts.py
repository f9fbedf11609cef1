# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x decode` never passes a bad capture, and never blames a signal that is not EasyScale."""

import json
import random
import re

import captures
import pytest
from waves import DETECT, IDLE, OFF, bits_24, frame_16, frame_24, session, stream

from tps6116x_bench.shared.chips import SPECS

SLOW = {"short": 10, "long": 30, "eos": 10}


@pytest.fixture
def decode(decode_file):
    return lambda phases, *options, write=captures.vcd: decode_file(write(phases), *options)


@pytest.fixture
def report(decode):
    def run(phases, *options, **how):
        status, out, err = decode(phases, "--json", *options, **how)
        assert out, err
        found = json.loads(out)
        codes = [frame["code"] for frame in found["frames"]]
        return status, codes, [violation["rule"] for violation in found["violations"]]

    return run


def frames(frame=frame_24, gap=2_000, **timing):
    return [phase for code in (9, 21) for phase in [*frame(code, **timing), (1, gap)]]


@pytest.mark.parametrize("write", [captures.vcd, captures.logic2])
@pytest.mark.parametrize(("short", "long"), [(10, 15), (20, 30), (5, 9), (4, 6)])
def test_a_guessed_rate_excuses_nothing(report, write, short, long):
    phases = session(100, **SLOW) + frame_24(341, short=short, long=long) + IDLE + frames(**SLOW)
    assert report(phases, write=write) == (1, [100, 9, 21], ["ratio"])


def test_a_rate_that_seems_coarse_is_only_suggested(decode):
    status, out, _ = decode(captures.sampled(session(341, 170, 85, short=2.3, long=4.9), 1e6))
    assert (status, "pass --sample-rate 1MHz" in out) == (1, True)


@pytest.mark.parametrize("rate", [1e6, 5e5, 2.5e5, 2e5])
@pytest.mark.parametrize("write", [captures.vcd, captures.logic2])
def test_a_known_rate_that_hides_the_answer_is_no_pass_and_no_violation(decode, rate, write):
    phases = captures.sampled(session(341, 170, 85, short=2.3, long=4.9), rate)
    status, out, err = decode(phases, "--sample-rate", rate, write=write)
    assert (status, "Violations" in out, "too coarse" in err) == (2, False, True)
    assert "no violations" not in out


def test_legal_samples_that_cannot_prove_it_say_so_on_the_last_line(decode):
    status, out, _ = decode(session(341, short=3, long=7), "--sample-rate", "1MHz")
    assert (status, "legal as sampled: the sample rate is too coarse" in out.splitlines()[-1]) == (
        0,
        True,
    )


@pytest.mark.parametrize("rate", ["2e+06Hz", "2 MHz", "2,0E6", "2000 kSa/s", "2 Hz"])
def test_a_stated_rate_is_read_whole_and_a_wrong_one_excuses_nothing(report, rate):
    def write(phases):
        return f"#Sample rate: {rate}\n" + captures.logic2(phases)

    phases = [*OFF, (1, 150), (0, 100), (1, 50), *frames(**SLOW)]
    assert report(phases, write=write) == (1, [], ["detection"])


@pytest.mark.parametrize("frame", [frame_24, frame_16])
@pytest.mark.parametrize("before", [[], [(0, 20)], [(0, 200)]], ids=["on the rise", "20", "200"])
@pytest.mark.parametrize("gap", [10, 50, 2_000])
@pytest.mark.parametrize("timing", [{}, SLOW], ids=["fast", "slow"])
@pytest.mark.parametrize(
    ("delay", "pulse", "legal"),
    [
        (150, 300, True),
        (100, 890, True),
        (150, 200, False),
        (150, 70, False),
        (60, 300, None),  # on the rise, the delay may have been any longer
        (800, 300, False),
    ],
)
def test_detection_is_judged_when_the_capture_is_triggered_on_the_first_rise(
    report, frame, before, gap, timing, delay, pulse, legal
):
    phases = [*before, (1, delay), (0, pulse), (1, gap), *frames(frame, **timing)]
    legal = not before if legal is None else legal
    assert report(phases) == ((0, [9, 21], []) if legal else (1, [], ["detection"]))


@pytest.mark.parametrize(
    ("low", "verdict"), [(200, (0, [9, 21], [])), (1_100, (1, [], ["detection"]))]
)
def test_no_detection_shows_after_a_low_that_no_running_chip_has(report, low, verdict):
    assert report([(0, low), *IDLE, *frames()]) == verdict


@pytest.mark.parametrize("frame", [frame_24, frame_16])
@pytest.mark.parametrize("gap", [10, 2_000])
@pytest.mark.parametrize("running", [False, True])
def test_detection_with_no_shutdown_before_it_is_explained(decode, frame, gap, running):
    before = session(5, frame=frame) if running else []
    status, out, _ = decode([*before, (1, 4_000), (0, 300), (1, gap), *frames(frame)])
    assert (status, out.count("detection counts only after a shutdown")) == (1, 1)
    assert out.endswith("1 violation\n")


def bouncing(phases, level, times, width=0.042):
    flurry = [(level, width), (1 - level, width)] * times
    return [part for phase in phases for part in (flurry if phase[0] == level else []) + [phase]]


@pytest.mark.parametrize("level", [0, 1])
@pytest.mark.parametrize("times", [1, 4])
def test_bounce_is_named_and_decoded_through(report, level, times):
    merged = captures.sampled(DETECT + frames(), 1e9)
    assert report(OFF + bouncing(merged, level, times)) == (1, [9, 21], ["bounce"])


@pytest.mark.parametrize("width", [0.01, 0.3, 1])
@pytest.mark.parametrize("at", [0, 1, 2, 10, 11, 55])  # off, in detection, in bits, and in an idle
def test_a_glitch_is_named_and_decoded_through(report, width, at):
    phases = OFF + DETECT + frames(**SLOW)
    level, length = phases[at]
    phases[at : at + 1] = [(level, length / 2), (1 - level, width), (level, length / 2)]
    assert report(phases) == (1, [9, 21], ["glitch"])


def one_wire(seed):
    dice = random.Random(seed)
    phases = [(1, dice.choice([300, 5_000]))]
    for _ in range(dice.randrange(1, 12)):
        phases += [(0, 480), (1, 30), (0, 120), (1, 330)]
        for _ in range(dice.choice([2, 3, 11])):
            for _ in range(8):
                phases += dice.choice([[(0, 6), (1, 64)], [(0, 60), (1, 10)]])
            phases.append((1, seed % 3 * 250 + 1))
        phases.append((1, 20_000))
    return phases


def uart(seed, idle):
    dice, bit = random.Random(seed), 1e6 / [2_400, 9_600, 115_200][seed % 3]
    bits = [b for _ in range(40) for b in (0, *dice.choices((0, 1), k=8), 1, *[1] * (seed % 5 * 9))]
    return [(idle, 5_000), *((b if idle else 1 - b, bit) for b in bits), (idle, 5_000)]


def spi_clock(seed):
    half, count = [0.125, 0.5, 5, 50][seed % 4], [8, 16, 24, 25, 64][seed % 5]
    return [(seed % 2, 3_000), *[(1 - seed % 2, half), (seed % 2, half)] * count] * 12


def neopixel(seed):
    bits = random.Random(seed).choices((0.4, 0.8), k=24 * 8)
    return [(0, 3_000), *(phase for high in bits for phase in ((1, high), (0, 1.25 - high)))] * 3


@pytest.mark.parametrize(
    "signal", [one_wire, lambda n: uart(n, 1), lambda n: uart(n, 0), spi_clock, neopixel]
)
def test_other_signals_are_not_a_list_of_violations(decode, signal):
    for seed in range(20):
        status, out, err = decode(signal(seed))
        assert (status, out, "no EasyScale" in err) == (2, "", True), seed


@pytest.mark.parametrize(
    ("high", "low", "chip", "words"),
    [
        (300, 700, "TPS61163A", "1 kHz and 30% duty. A low of 700 us can pass for detection"),
        (1_000, 4_000, "TPS61163A", "200 Hz and 20% duty. Each low of 4 ms shuts the chip down"),
        (12.5, 37.5, "TPS61163A", "20 kHz and 25% duty. On EN, that does not dim"),
        (40, 10, "TPS61165", "20 kHz and 80% duty, which dims a TPS61165"),
        (50, 50, "TPS61158", "10 kHz and 50% duty. That is outside the chip's range"),
    ],
)
@pytest.mark.parametrize("before", [[], OFF])
def test_pwm_is_named_with_what_it_does(decode, high, low, chip, words, before):
    status, _, err = decode([*before, *[(1, high), (0, low)] * 60, *IDLE], "--chip", chip)
    assert (status, f"looks like PWM at {words}" in err) == (2, True)


@pytest.mark.parametrize("hertz", [50, 200, 500, 1_000, 1_500, 2_000, 5_000, 25_000, 100_000])
@pytest.mark.parametrize("duty", [0.1, 0.25, 0.5, 0.9])
@pytest.mark.parametrize("before", [[], OFF])
def test_no_chip_is_guessed_from_pwm(decode, hertz, duty, before):
    period = 1e6 / hertz
    status, out, err = decode([*before, *[(1, duty * period), (0, (1 - duty) * period)] * 40])
    assert (status, out, "TPS" in err.partition("no EasyScale")[2]) == (2, "", False)
    assert f"Hz and {duty:.0%} duty. Pass --chip" in err


@pytest.mark.parametrize("frame", [frame_24, frame_16])
@pytest.mark.parametrize("before", [OFF + DETECT, IDLE])
def test_an_inverted_signal_is_named(decode, frame, before):
    status, _, err = decode([(1 - level, length) for level, length in before + frames(frame)])
    assert (status, "looks inverted" in err) == (2, True)


SWAPPED = bits_24(5).translate(str.maketrans("01", "10"))
FAILED = {
    "equal phases": OFF + DETECT + frames(short=20, long=20),
    "too fast": OFF + DETECT + frames(short=0.3, long=0.9, eos=0.3),
    "too slow": OFF + DETECT + frames(short=250, long=750),
    "far too slow, with no detection": OFF
    + IDLE
    + frames(short=1_000, long=3_000, eos=1_000, gap=20_000),
    "half a frame": OFF + DETECT + stream(bits_24(5)[:12]) + IDLE,
    "one bit": OFF + DETECT + stream("0") + IDLE,
    "all ones": OFF + DETECT + stream("1" * 24) + IDLE,
    "swapped": IDLE + stream(SWAPPED) + IDLE,
    "wrong order, no detection": OFF + IDLE + stream(bits_24(5)[::-1]) + IDLE,
    "two bytes in one stream": OFF + DETECT + stream("0111001000000101") + IDLE,
    "a stray bit": IDLE + stream("1" * 10 + bits_24(5)[10:]) + IDLE,
    "an unsafe code": session(1, frame=frame_16),
    "too soon": session(5) + session(6),
    "no acknowledge": session(5, rfa=1),
    "good frames and then PWM": session(5) + [(0, 30), (1, 20)] * 5_000,
}


@pytest.mark.parametrize("how", FAILED)
def test_a_failed_attempt_exits_1_and_each_diagnosis_ends_with_what_to_do(decode, how):
    status, out, err = decode(FAILED[how], "--json")
    assert status == 1, err
    verbs = "Add|Change|Check|End|Hold|Keep|Lengthen|Mask|Pass|Put|Send|Shorten|Wait"
    for violation in json.loads(out)["violations"]:
        assert re.search(rf"\. ({verbs}) (?!.*\. [A-Z]).*\.$", violation["message"])


def test_only_the_failing_rows_are_flagged(decode):
    rows = decode(session(5, short=10, long=15))[1].splitlines()
    assert [row[2:35].strip() for row in rows if row.endswith("FAILS")] == [
        "long phase / short phase"
    ]


def test_the_offending_bit_is_marked(decode, tmp_path, monkeypatch):
    spans = []
    monkeypatch.setattr(
        "matplotlib.axes.Axes.axvspan", lambda _, left, right, *a, **k: spans.append((left, right))
    )
    frame = frame_24(0, **SLOW)
    frame[2 * 7 + 1] = (1, 20)  # the high of bit 7
    decode(IDLE + frame + IDLE, "--plot", tmp_path / "plot.svg")
    assert spans == [pytest.approx((7 * 40, 7 * 40 + 50))]


FOR = {
    "TPS61163A": frames(**SLOW),
    "TPS61165": frames(frame_16, **SLOW),
    "TPS61158": frames(frame_16, address=0x58, **SLOW),
}


@pytest.mark.parametrize("sent", FOR)
@pytest.mark.parametrize("told", [None, *FOR, "TPS61160"])
def test_the_chip_that_fits_is_taken_or_named(decode, sent, told):
    phases = [*OFF, (1, 150), (0, 500), (1, 20), *FOR[sent]]
    status, out, _ = decode(phases, *(["--chip", told] if told else []))
    if told and SPECS[told].address != SPECS[sent].address:
        assert (status, f"Pass --chip {sent}." in out) == (1, True)
    else:
        assert (status, f"as a {told or sent} would" in out, "code 21" in out) == (0, True, True)


def test_a_mirrored_address_gets_both_readings(decode):
    out = decode(IDLE + frames(frame_16, address=0x4E))[1]
    assert (
        "0x4E is either another chip's address, such as a TPS62400's, or 0x72 in the wrong" in out
    )


TPS61158 = {"frame": frame_16, "address": 0x58}


@pytest.mark.parametrize(
    ("phases", "assumed"),
    [
        (IDLE + frames(short=2.5, long=9, **TPS61158), True),
        (IDLE + frames(short=100, long=400, **TPS61158), True),
        (IDLE + frame_16(1, address=0x58, **SLOW) + IDLE, True),
        (session(5, **TPS61158, **SLOW), True),
        (session(5) + session(6), True),
        (session(5, rfa=1), True),
        (IDLE + frames(frame_16, short=1.8), False),
        (IDLE + frames(short=10, long=15, **TPS61158), False),
        (session(1, frame=frame_16), False),
    ],
)
def test_a_verdict_that_rests_on_an_assumed_limit_says_so(decode, phases, assumed):
    status, out, _ = decode(phases, "--json")
    assert (status, "assumed" in json.loads(out)["violations"][0]["message"]) == (1, assumed)
