# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What a capture shows of the shutdown and the detection before its frames, and what it cannot."""

import json
from functools import partial

import captures
import pytest
from waves import IDLE, frame_16, frame_24

from tps6116x_bench import US, duration

TIMING = {"short": 5, "long": 15, "eos": 5}
FRAMES = {
    "TPS61163A": partial(frame_24, **TIMING),
    "TPS61165": partial(frame_16, **TIMING),
    "TPS61158": partial(frame_16, address=0x58, **TIMING),
}
LONGEST_LOW = {"TPS61163A": 900, "TPS61165": 900, "TPS61158": 3_400}
UNSEEN = "but detection was not seen. To capture it, trigger on the first rise of EN, with 5 ms"


@pytest.fixture
def decode(decode_file):
    def run(phases):
        status, out, _ = decode_file(captures.logic2(phases), "--json")
        last_line = decode_file(captures.logic2(phases))[1].splitlines()[-1]
        return status, json.loads(out), last_line

    return run


@pytest.mark.parametrize("chip", FRAMES)
@pytest.mark.parametrize("low", [350, 370, 890, 910, 1_000, 2_000, 3_390, 3_410, 5_000])
@pytest.mark.parametrize("high", [10, 200, 5_000])
def test_a_low_that_no_legal_pulse_explains_is_a_shutdown(decode, chip, low, high):
    status, report, last_line = decode([(0, low), (1, high), *FRAMES[chip](20), *IDLE])
    assert report["chip"] == chip
    if low > LONGEST_LOW[chip]:
        assert (status, report["frames"]) == (1, [])
        assert report["violations"][0]["message"].startswith("missed detection")
    elif low > 360:
        assert (status, last_line.endswith("Capture 5 ms before the rise")) == (2, True)
    else:
        assert (status, UNSEEN in last_line) == (0, True)


@pytest.mark.parametrize("chip", FRAMES)
@pytest.mark.parametrize("low", [0, 1_000, 5_000])
def test_a_detection_that_was_seen_needs_no_reservation(decode, chip, low):
    start = [(0, low)] * bool(low) + [(1, 150), (0, 500), (1, 10)]
    status, _, last_line = decode([*start, *FRAMES[chip](20), *IDLE])
    assert (status, last_line) == (0, "1 frame, no violations")


def test_a_capture_that_begins_between_frames_says_that_it_saw_no_detection(decode):
    frames = [*IDLE, *frame_24(5), *IDLE]
    assert UNSEEN in decode(frames)[2]
    restart = [(0, 110_000), (1, 150), (0, 300), (1, 10), *frame_24(6), *IDLE]
    assert decode(frames + restart)[2] == "2 frames, no violations"


@pytest.mark.parametrize("chip", FRAMES)
@pytest.mark.parametrize("low", [400, 600, 1_000, 2_400])
@pytest.mark.parametrize(("delay", "pause"), [(150, 10), (300, 200), (150, 2_000)])
def test_a_short_shutdown_is_the_only_fault_named(decode, chip, low, delay, pause):
    restart = [(0, low), (1, delay), (0, 500), (1, pause), *FRAMES[chip](20), *IDLE]
    status, report, _ = decode([(1, 10_000), *restart])
    (violation,) = report["violations"]
    needed = "4 ms" if chip == "TPS61158" else "2.5 ms"
    assert (status, report["chip"]) == (1, chip)
    assert f"a low of {duration(low * US)} is too short" in violation["message"]
    assert f"which needs {needed}" in violation["message"]
    assert [violation["guessed_code"], *(it["code"] for it in report["frames"])][-1] == 20


@pytest.mark.parametrize("chip", ["TPS61163A", "TPS61165"])
def test_a_short_shutdown_leaves_a_chip_in_pwm_mode(decode, chip):
    restart = [(0, 1_500), (1, 150), (0, 320), (1, 10), *FRAMES[chip](20), *IDLE]
    status, report, _ = decode([(0, 5_000), (1, 10_000), *restart])
    (violation,) = report["violations"]
    assert (status, report["frames"]) == (1, [])
    assert "a low of 1.5 ms is too short to be sure of a shutdown" in violation["message"]
