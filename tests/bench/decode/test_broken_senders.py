# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Other people's senders: each mistake is named once, beside the code that was probably meant."""

import json

import captures
import pytest
from waves import DETECT, IDLE, OFF, frame_16, frame_24, session, stream

FRAMES = pytest.mark.parametrize("frame", [frame_24, frame_16])


@pytest.fixture
def report(decode_file):
    def run(phases):
        status, out, err = decode_file(captures.logic2(phases), "--json")
        assert out, err
        found = json.loads(out)
        violations = found["violations"]
        return {
            "status": status,
            "codes": [frame["code"] for frame in found["frames"]],
            "rules": [it["rule"] for it in violations],
            "guesses": [it["guessed_code"] for it in violations if it["guessed_code"] is not None],
        }

    return run


def failure(codes, rules, guesses):
    return {"status": 1, "codes": codes, "rules": rules, "guesses": guesses}


def with_a_marginal_bit(phases, bit):
    (_, low), (_, high) = phases[2 * bit : 2 * bit + 2]
    marginal = [(0, 9), (1, 13)] if low < high else [(0, 13), (1, 9)]
    return [*phases[: 2 * bit], *marginal, *phases[2 * bit + 2 :]]


@FRAMES
@pytest.mark.parametrize("bit", [0, 5, 16])
def test_a_marginal_bit_gets_a_guess_that_is_not_among_the_codes(report, frame, bit):
    phases = session(6, frame=frame) + with_a_marginal_bit(frame(27), bit) + IDLE + frame(9) + IDLE
    assert report(phases) == failure([6, 9], ["ratio"], [27])


def test_the_guess_is_marked_as_one_under_its_violation(decode_file):
    out = decode_file(captures.vcd(OFF + DETECT + with_a_marginal_bit(frame_24(0), 3) + IDLE))[1]
    violation, guess, _, summary = out.splitlines()[-4:]
    assert ("bad ratio" in violation, summary) == (True, "no frames, 1 violation")
    assert guess.strip() == "A guess: the sender probably meant code 0. The chip did not take it."


@FRAMES
@pytest.mark.parametrize("code", [18, 19])
def test_a_frame_with_no_end_of_stream_gets_a_guess(report, frame, code):
    assert report(OFF + DETECT + frame(code)[:-2] + IDLE) == failure([], ["partial"], [code])


def test_there_is_no_guess_for_another_address_or_for_bits_that_the_capture_missed(report):
    other = with_a_marginal_bit(frame_16(9, address=0x33), 2)
    assert report(session(5, frame=frame_16) + other + IDLE)["guesses"] == []
    assert report(frame_24(0)[10:-2] + IDLE + frame_24(5) + IDLE)["guesses"] == []
    assert report(with_a_marginal_bit(frame_24(0), 12)[10:] + IDLE + frame_24(5))["guesses"] == []


@FRAMES
@pytest.mark.parametrize("pulse", [210, 280, 355, 500, 1_800])
@pytest.mark.parametrize("gap", [4, 50, 340])
def test_a_repeated_detection_pulse_is_one_violation(report, frame, pulse, gap):
    again = [(0, pulse), (1, gap), *frame(22), *IDLE]
    phases = session(7, frame=frame) + again + again
    assert report(phases) == failure([7], ["detection"] * 2, [22, 22])


def test_a_slow_frames_first_0_is_not_taken_for_a_detection_pulse(report):
    assert report(session(4, short=100, long=300))["codes"] == [4]


@pytest.mark.parametrize(("low", "rules"), [(100_200, []), (99_800, ["off_time"])])
def test_the_time_off_counts_from_the_fall(report, low, rules):
    found = report([*session(33), (0, low), *session(444)[1:]])
    assert (found["codes"], found["rules"]) == ([33, 444], rules)


@pytest.mark.parametrize(
    ("frame", "address"), [(frame_24, None), (frame_16, 0x72), (frame_16, 0x58)]
)
@pytest.mark.parametrize(("short", "long"), [(190, 370), (250, 400), (500, 600), (900, 1_400)])
@pytest.mark.parametrize("count", [1, 3])
def test_a_sender_that_is_too_slow_and_too_even_is_told_both(
    report, frame, address, short, long, count
):
    timing = {"short": short, "long": long, "eos": 100} | ({"address": address} if address else {})
    start = [*OFF, (1, 150), (0, 480), (1, 200)]
    found = report(start + [*frame(13, **timing), (1, 5_000)] * count)
    assert (found["status"], found["codes"], found["guesses"]) == (1, [], [13] * count)
    assert {"ratio", "long"} <= set(found["rules"]) <= {"ratio", "long", "short"}


@FRAMES
def test_such_a_sender_is_known_by_a_whole_frame_with_no_start(report, frame):
    found = report([(1, 5_000), *frame(13, short=220, long=390), (1, 5_000)])
    assert ({"ratio", "long"} <= set(found["rules"]), found["guesses"]) == (True, [13])


@FRAMES
def test_a_sender_that_is_too_fast_and_too_even_is_told_both(report, frame):
    found = report(session(13, frame=frame, short=1.6, long=2.4))
    assert ({"ratio", "short"} <= set(found["rules"]), found["guesses"]) == (True, [13])


@FRAMES
@pytest.mark.parametrize("spoil", [lambda it: it[:-2], lambda it: it[:6] + it[8:]])
def test_a_slow_and_even_sender_may_make_another_mistake_too(report, frame, spoil):
    phases = OFF + DETECT + spoil(frame(13, short=240, long=390)) + IDLE
    assert report(phases)["status"] == 1


@FRAMES
def test_a_sender_that_is_only_too_slow_is_not_told_that_it_stalled(report, frame):
    found = report(session(13, frame=frame, short=120, long=400))
    assert (set(found["rules"]), found["guesses"]) == ({"long"}, [13])


@pytest.mark.parametrize("rest", [3_000, 6_000])
@pytest.mark.parametrize("bits", ["0110100000010101", "1110001100011101", "0111000000001101"])
def test_one_wire_is_not_taken_for_such_a_sender(decode_file, rest, bits):
    """Its reset can pass for detection, and its first bits can be close to an address."""
    reset = [(1, rest), (0, 480), (1, 30), (0, 120), (1, 330)]
    slots = [it for bit in bits for it in ([(0, 6), (1, 64)] if bit == "1" else [(0, 60), (1, 10)])]
    assert decode_file(captures.logic2(reset + slots + [(1, 9_000)]))[0] == 2


@FRAMES
@pytest.mark.parametrize("code", [4, 31])
@pytest.mark.parametrize(
    "slow", [{(0, 90): (0, 250), (1, 200): (1, 400)}, {(0, 200): (0, 400), (1, 90): (1, 250)}]
)
def test_a_sender_whose_delays_are_wrong_for_one_kind_of_bit_is_told_both(
    report, frame, code, slow
):
    found = report([slow.get(it, it) for it in session(code, frame=frame, short=90, long=200)])
    assert (set(found["rules"]), found["guesses"]) == ({"ratio", "long", "short"}, [code])


def test_the_rests_of_a_sender_that_is_too_fast_do_not_make_it_too_slow(report):
    address, data = (stream(bits, short=1.5, long=4) for bits in ("01011000", "00000000"))
    found = report([*OFF, (1, 150), (0, 480), *IDLE, *address, *IDLE, *data, *IDLE])
    assert (found["status"], "short" in found["rules"]) == (1, True)
    assert found["rules"].count("long") == 2  # one for each byte, whose long phases are too short
