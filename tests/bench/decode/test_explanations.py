# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x decode` says in words why a backlight ignores its controller."""

import json

import captures
import pytest
from waves import DETECT, IDLE, OFF, bits_24, changes, frame_16, frame_24, session, stream


@pytest.fixture
def decode(decode_file):
    return lambda phases, *options, write=captures.vcd: decode_file(write(phases), *options)


def codes(out):
    return [frame["code"] for frame in json.loads(out)["frames"]]


def started(phases):
    return OFF + DETECT + phases + IDLE


@pytest.mark.parametrize(
    ("phases", "words"),
    [
        (
            [*OFF, (1, 150), (0, 200), (1, 10), *frame_24(5), *IDLE],
            "missed detection: the detection",
        ),
        ([*OFF, (1, 50), (0, 300), (1, 10), *frame_24(5), *IDLE], "missed detection: the high"),
        (OFF + IDLE + frame_24(5) + IDLE, "missed detection: no detection pulse"),
        (OFF + IDLE + frame_16(5) + IDLE, "missed detection: no detection pulse"),
        (started(stream(bits_24(5)[::-1])), "wrong bit order"),
        (started(stream(bits_24(5)[16:] + bits_24(5)[:16])), "wrong byte order"),
        (started(stream("01001110") + stream("10100000")), "wrong bit order"),
        (started(stream(bits_24(5, address=0x8E))), "wrong address: 0x8E"),
        (IDLE + stream(bits_24(5, address=0x8E)) + IDLE, "wrong address: 0x8E"),
        (session(5, short=10, long=15), "bad ratio"),
        (session(5, short=4, long=6), "bad ratio"),
        (started([*frame_24(5)[:20], (0, 3_000)]), "long low in mid-frame shut the chip down"),
        (started(frame_24(5, rfa=1)), "no acknowledge"),
        (started(frame_24(5, rfa=1, short=50, long=120, eos=50)), "no acknowledge"),
        (started(frame_24(5)[:-2]), "needs the falling edge of an end of stream"),
    ],
)
def test_explains_a_fault_and_exits_1(decode, phases, words):
    status, out, _ = decode(phases)
    assert status == 1
    assert words in out.split("Violations")[1]


def test_names_the_other_family_when_told_the_wrong_chip(decode):
    status, out, _ = decode(session(5, frame=frame_16), "--chip", "tps61163")
    assert status == 1
    assert "TPS61165" in out


def test_json_has_frames_and_violations(decode):
    phases = started(frame_24(256, rfa=1, eos=300)) + stream(bits_24(5, address=0)) + IDLE
    status, out, _ = decode(phases, "--json", "--r-iset", "126800")
    result = json.loads(out)
    assert status == 1
    assert result["frames"] == [
        {
            "time": 0.005724,
            "start": 0.00546,
            "code": 256,
            "current": pytest.approx(5.0, abs=0.01),
            "rfa": True,
            "acknowledged": True,
        }
    ]
    assert [(v["time"], v["rule"]) for v in result["violations"]] == [(0.008298, "address")]


@pytest.mark.parametrize("frame", [frame_24, frame_16])
@pytest.mark.parametrize("gap", [30, 2_000])
def test_capture_that_begins_anywhere_decodes_the_whole_frames(decode, frame, gap):
    phases = DETECT + [phase for code in (9, 10, 11) for phase in [*frame(code), (1, gap)]]
    for cut in range(len(DETECT) + len(frame(9))):
        status, out, _ = decode(phases[cut:], "--json")
        assert (status, codes(out)) == (0, [9, 10, 11] if cut < len(DETECT) else [10, 11]), cut


def test_capture_that_ends_in_mid_frame_is_clean(decode):
    status, out, _ = decode(session(5) + frame_24(6)[:21])
    assert status == 0
    assert "ends in mid-frame" in out


def test_coarse_samples_do_not_excuse_a_gross_fault(decode):
    status, out, _ = decode(session(5, short=20, long=25), "--sample-rate", "1e6")
    assert status == 1
    assert "bad ratio" in out


def test_fine_samples_need_no_caveat(decode):
    status, out, _ = decode(captures.sampled(session(341, short=2.5, long=6.6), 24e6))
    assert status == 0
    assert "coarse" not in out


def test_channel_name_stays_plain_text(decode, tmp_path):
    name = "\x1b[31m[bold]$\\oops{$<b>"
    plot = tmp_path / "plot.svg"
    status, out, _ = decode(session(5), "--plot", plot, write=lambda p: captures.vcd(p, name=name))
    assert status == 0
    assert "\x1b" not in out
    assert "\\x1b[31m[bold]$\\oops{$<b>" in out
    assert "[bold]$\\oops{$&lt;b&gt;" in plot.read_text("utf-8")


def test_plots_a_fault(decode, tmp_path):
    assert decode(session(5, short=4, long=6), "--plot", tmp_path / "plot.svg")[0] == 1
    assert "bad ratio" in (tmp_path / "plot.svg").read_text("utf-8")


def test_many_violations_are_counted_and_not_all_kept(decode):
    result = json.loads(decode(session(*[5] * 1_200, short=4, long=6), "--json")[1])
    assert (len(result["violations"]), result["violation_count"]) == (1_000, 1_200)


def test_edge_of_no_width_is_no_edge(decode):
    phases = started(frame_24(5))
    glitch = changes(phases)[1] * 1_000
    status, out, _ = decode(phases, "--json", write=lambda p: f"{captures.vcd(p)}#{glitch} 0! 1!")
    assert (status, codes(out)) == (0, [5])
