# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Exit 0 means that a whole frame was judged, and that all that was seen is legal."""

import json

import captures
import pytest
from waves import DETECT, IDLE, OFF, bits_24, frame_16, frame_24, session, stream

SLOW = {"short": 10, "long": 30, "eos": 10}
BAD = {"short": 6, "long": 9}
both_frames = pytest.mark.parametrize("frame", [frame_24, frame_16])


@pytest.fixture
def verdict(decode_file):
    """The status, and the rules that were broken or else the line that says what is missing."""

    def run(phases, *options):
        status, out, err = decode_file(captures.vcd(phases), "--json", *options)
        rules = {each["rule"] for each in json.loads(out)["violations"]} if out else None
        return status, rules or err

    return run


@both_frames
@pytest.mark.parametrize("before", ["detection", "short detection", "idle"])
@pytest.mark.parametrize("code", [0, 4, 21])
def test_a_legal_frame_that_is_cut_anywhere_is_not_judged(verdict, frame, before, code):
    lead = {"detection": OFF + DETECT, "short detection": [(0, 50), *DETECT], "idle": [(1, 150)]}
    phases = frame(code if frame is frame_24 else code + 3, **SLOW)
    for cut in range(9 if before == "idle" else 3, len(phases)):
        status, why = verdict(lead[before] + phases[:cut])
        assert (status, "ends in mid-frame" in why) == (2, True), (cut, why)


@both_frames
@pytest.mark.parametrize("before", ["detection", "frames"])
def test_a_bad_ratio_counts_wherever_the_end_cuts_its_frame(verdict, frame, before):
    lead = OFF + DETECT if before == "detection" else session(5, frame=frame)
    phases = frame(21, **BAD)
    for cut in range(3, len(phases) - 2):
        assert verdict(lead + phases[:cut]) == (1, {"ratio"}), cut


def test_a_bad_ratio_counts_in_a_capture_that_is_only_part_of_a_frame(verdict):
    phases = frame_24(341, **BAD)
    for part in ([(1, 150), *phases[:41]], phases[3:41], [*phases[3:], *IDLE]):
        assert verdict(part) == (1, {"ratio"})


@both_frames
def test_a_bad_ratio_counts_wherever_the_start_cuts_its_frame(verdict, frame):
    phases = frame(21, **BAD)
    for cut in range(1, len(phases) - 5):
        assert verdict([*phases[cut:], *IDLE, *frame(9), *IDLE]) == (1, {"ratio"}), cut


@both_frames
def test_a_legal_frame_whose_start_or_both_ends_are_cut_is_not_judged(verdict, frame):
    phases = frame(21, **SLOW)
    for begin in range(1, 14):
        for part in ([*phases[begin:], (1, 200)], phases[begin:-6]):
            status, why = verdict(part)
            assert (status, "not judged" in why) == (2, True), (begin, why)


@pytest.mark.parametrize(
    ("phases", "rule"),
    [
        (session(5) + stream(bits_24(5, address=0x8E))[:41], "address"),
        (session(5) + stream("1" * 24)[:25], "address"),
        (session(5, frame=frame_16) + stream("01001110")[:11], "address"),
        (stream(bits_24(5, address=0x8E))[21:] + IDLE + frame_24(5) + IDLE, "address"),
        ([*session(5), *frame_24(5)[:10], (0, 500)], "long"),
        ([*session(5), *frame_24(5)[:48], (0, 400)], "eos"),
        ([*session(5), *frame_24(5, rfa=1)[:48], (0, 700)], "ack"),
        ([*session(5), *frame_24(5)[:10], (0, 1.8), (1, 3)], "short"),
    ],
)
def test_any_other_fault_in_a_cut_frame_counts(verdict, phases, rule):
    assert verdict(phases) == (1, {rule})


def test_a_capture_may_end_in_the_low_of_a_shutdown(verdict):
    assert verdict([*session(5), (0, 1_000)]) == (0, "")


@pytest.mark.parametrize("before", [OFF, [(0, 50)], []])
@pytest.mark.parametrize("after", [50, 2_000])
@pytest.mark.parametrize("chip", [[], ["--chip", "TPS61165"]])
class TestDetectionAlone:
    def test_that_is_legal_is_shown_and_not_judged(self, decode_file, before, after, chip):
        status, out, err = decode_file(captures.vcd([*before, *DETECT, (1, after)]), *chip)
        assert (status, "detects EasyScale" in out, "but no frame" in err) == (2, True, True)
        assert "no violations" not in out

    @pytest.mark.parametrize("pulse", [20, 120, 200, 259])
    def test_that_is_too_short_is_a_violation(self, verdict, before, after, chip, pulse):
        status, why = verdict([*before, (1, 150), (0, pulse), (1, after)], *chip)
        if before == OFF or after > 360:
            assert (status, why) == (1, {"detection"})
        else:  # it may as well be a legal bit
            assert (status, "not judged" in why) == (2, True)


@both_frames
@pytest.mark.parametrize("before", [OFF, [(0, 50)]])
def test_a_missed_detection_counts_before_a_cut_frame(verdict, frame, before):
    phases = [*before, (1, 150), (0, 200), (1, 10), *frame(21, **SLOW)[:13]]
    assert verdict(phases) == (1, {"detection"})


@pytest.mark.parametrize("high", [12.5, 20, 30])
def test_a_screen_of_pwm_is_still_not_a_cut_frame(verdict, high):
    status, why = verdict([(1, high), (0, 50 - high)] * 12)
    assert (status, "looks like PWM" in why) == (2, True)


@pytest.mark.parametrize("code", [26, 78, 282, 334])
def test_a_cut_frame_whose_code_is_another_chips_address_is_not_that_chips(verdict, code):
    for cut in range(15, 49):
        assert verdict(OFF + DETECT + frame_24(code, **SLOW)[:cut])[0] == 2, cut


@pytest.mark.parametrize("lead", [10, 2_000])
def test_a_whole_two_byte_frame_is_not_taken_for_part_of_a_longer_one(verdict, lead):
    assert verdict([(1, lead), *frame_16(21, eos=3), (1, 100)]) == (0, "")
