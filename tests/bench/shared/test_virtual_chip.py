# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The judge itself: it takes what the datasheet allows, and rejects each thing that it does not."""

import re

import pytest
from rig import ROOT
from waves import DETECT, IDLE, OFF, bits_24, frame_16, frame_24, play, session, stream

from tps6116x_bench import MS, US
from tps6116x_bench.shared.chips import SPECS, make_chip


def rules(log):
    return [violation.rule for violation in log.violations]


@pytest.mark.parametrize(
    "timing",
    [
        {"short": 2, "long": 4.25, "eos": 2},
        {"short": 180, "long": 360, "eos": 360},
        {"short": 3, "long": 7},
    ],
)
def test_takes_phases_at_the_limits(timing):
    log = play(session(0x155, 0, 511, **timing))
    assert (log.codes, rules(log)) == ([0x155, 0, 511], [])


@pytest.mark.parametrize(
    ("phases", "rule"),
    [
        (frame_24(5, short=1.9, long=8), "short"),
        (stream(bits_24(5), short=181, long=360)[:-2] + stream(""), "short"),
        (frame_24(5, short=4, long=7.9), "ratio"),
        (frame_24(5, short=2, long=4), "period"),
        ([(0, 361), *frame_24(0)[1:]], "long"),
        (stream(bits_24(5, address=0x8E)), "address"),
        (stream(bits_24(5)[:-1]), "partial"),
        (stream("1" * 10 + bits_24(5)[10:]), "reserved"),
        ([(0, 1_000)], "long_low"),
        ([*frame_24(5)[:10], (0, 2_600)], "long_low"),
    ],
)
def test_rejects_a_bad_frame(phases, rule):
    log = play(OFF + DETECT + phases + IDLE)
    assert rule in rules(log)
    assert log.codes == []


@pytest.mark.parametrize("eos", [1.9, 361])
def test_flags_a_bad_end_of_stream(eos):
    assert rules(play(session(5, eos=eos))) == ["eos"]


def test_rejects_a_short_start():
    log = play([*OFF, *DETECT[:2], (1, 1.9), *frame_24(5), *IDLE])
    assert (log.codes, rules(log)) == ([], ["start"])


@pytest.mark.parametrize(
    "detection",
    [[(1, 99), (0, 300)], [(1, 150), (0, 259)], [(1, 700), (0, 301)], [(1, 1_500)], [(1, 20)]],
)
@pytest.mark.parametrize(("name", "frame"), [("TPS61163A", frame_24), ("TPS61165", frame_16)])
def test_missed_detection_leaves_it_in_pwm_mode_at_full_scale(detection, name, frame):
    log = play([*OFF, *detection, (1, 10), *frame(5), (1, 20_000)], name)
    assert log.codes == []
    assert "detection" in rules(log)
    assert log.current == pytest.approx(20, abs=0.05)


@pytest.mark.parametrize(("judging", "failed"), [(True, {"detection", "delay"}), (False, set())])
def test_a_missed_detection_fails_its_rules_only_while_the_chip_is_judging(judging, failed):
    chip = make_chip("TPS61163A")
    chip.log.judging = judging  # it stops when a script ends, and the firmware may blink the pin
    for micros, is_high in ((200_000, True), (200_020, False), (200_320, True)):
        chip.en(micros * US, is_high)
    assert chip.log.failed == failed


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({}, None),
        ({"pulse": 449}, "detection"),
        ({"pulse": 800}, None),
        ({"pulse": 3_400}, None),
        ({"pulse": 3_401}, "detection"),
        ({"short": 3.3, "long": 6.7}, None),
        ({"short": 3.2, "long": 6.7}, "period"),
        ({"short": 2.9}, "short"),
        ({"eos": 3.4}, "eos"),
        ({"address": "01110010"}, "address"),
    ],
)
def test_tps61158_has_its_own_address_and_minimums(change, rule):
    sent = {"pulse": 450, "short": 5, "long": 15, "eos": 3.5, "address": "01011000"} | change
    pulse, address = sent.pop("pulse"), sent.pop("address")
    frame = stream(address, **sent) + stream("00010110", **sent)
    log = play([*OFF, (1, 100), (0, pulse), (1, 10), *frame, *IDLE], "TPS61158")
    assert (log.codes, set(rules(log))) == (([], {rule}) if rule else ([22], set()))


@pytest.mark.parametrize(("name", "heard"), [("TPS61158", True), ("TPS61165", False)])
def test_samsungs_detection_needs_the_tps61158s_longer_window(name, heard):
    address = "01011000" if name == "TPS61158" else "01110010"
    frame = stream(address, 5, 15) + stream("00010110", 5, 15)
    log = play([*OFF, (1, 205), (0, 805), (1, 200), *frame, *IDLE], name)
    assert (log.codes, rules(log)) == (([22], []) if heard else ([], ["detection"]))


def test_must_stay_off_for_100_ms():
    again = DETECT + frame_24(2) + IDLE
    assert rules(play([*session(1), (0, 99_900), *again])) == ["off_time"]
    assert rules(play([*session(1), (0, 100_100), *again])) == []


@pytest.mark.parametrize(("low", "broken"), [(99 * MS, ["off_time"]), (101 * MS, [])])
def test_the_time_off_counts_from_the_pwm_pins_fall_too(low, broken):
    chip = make_chip("TPS61163A")
    chip.en(0, True)
    chip.pwm(5 * MS, False)
    chip.pwm(5 * MS + low, True)
    assert rules(chip.log) == broken


def test_code_is_511_after_a_start_so_a_late_frame_flashes():
    log = play(OFF + DETECT + IDLE + frame_24(1) + IDLE)
    assert [round(current, 2) for _, current in log.currents] == [19.97, 0.04]


def test_5_bit_code_survives_a_shutdown():
    log = play(session(10, frame=frame_16) + OFF + DETECT + IDLE, "TPS61165")
    assert [current for _, current in log.currents] == pytest.approx([3.2, 0, 3.2])


@pytest.mark.parametrize("code", [0, 1, 2])
def test_5_bit_code_under_3_is_a_violation(code):
    assert rules(play(session(code, frame=frame_16), "TPS61165")) == ["unsafe_code"]


def test_partial_frame_is_dropped_or_counted_on():
    whole = frame_24(7)
    phases = OFF + DETECT + whole[:2] + IDLE + whole[2:] + IDLE
    assert play(phases, lenient=True).codes == []
    assert play(phases, lenient=True, keeps_counting=True).codes == [7]


@pytest.mark.parametrize("gap", [1_500, 1_000_000])
def test_nothing_limits_the_time_between_the_two_bytes(gap):
    phases = frame_16(9)
    phases[17] = (1, gap)
    log = play(OFF + DETECT + phases + IDLE, "TPS61165")
    assert (log.codes, rules(log)) == ([9], [])


def test_pulses_that_it_ignored_before_a_start_excuse_no_frame_after_it():
    ignored = [*OFF, *IDLE, (0, 20), *IDLE, (0, 20), (1, 10)]
    assert "partial" in rules(play(ignored + OFF + DETECT + frame_16(9)[:-2] + IDLE, "TPS61165"))


def test_symptom_first_level_wrong_when_line_is_not_raised_after_detection():
    log = play(OFF + DETECT[:2] + frame_24(6) + IDLE)
    assert (log.codes, rules(log)) == ([], ["partial"])


def test_symptom_random_level_after_an_interrupt_in_mid_frame():
    phases = frame_24(0)
    phases[15] = (1, 100)
    assert play(OFF + DETECT + phases + IDLE, lenient=True).codes == [128]


def test_symptom_stuck_after_a_stall_while_low():
    log = play([*session(1), *frame_24(2)[:8], (0, 3_000), (1, 10), *frame_24(3), (1, 20_000)])
    assert log.codes == [1]
    assert rules(log) == ["long_low", "off_time", "detection"]


def test_symptom_pwm_stops_working_when_a_long_low_passes_for_detection():
    log = play(OFF + [(1, 200), (0, 300)] * 40, "TPS61165")
    assert log.times("detect")
    assert log.violations


def test_pwm_outside_the_range_is_a_violation():
    assert rules(play(OFF + [(1, 60), (0, 100)] * 40, "TPS61165")) == ["pwm"]
    assert rules(play(OFF + [(1, 2), (0, 98)] * 40, "TPS61165")) == ["pwm"]
    assert rules(play(OFF + [(1, 50), (0, 100)] * 40, "TPS61165")) == []


def test_smbus_read_needs_a_repeated_start():
    chip = make_chip("TPS61195")
    chip.en(0, True)
    assert chip.connect(1, 0x2C, False)
    chip.write(3)
    chip.stop(2)
    chip.connect(3, 0x2C, True)
    assert rules(chip.log) == ["smbus", "smbus"]


def test_tps61195_is_dark_in_its_reset_mode_with_dpwm_unconnected():
    chip = make_chip("TPS61195")
    chip.en(0, True)
    for control, current in ((0b001, 0), (0b101, 20.07)):
        chip.connect(1, 0x2C, False)
        chip.write(1)
        chip.write(control)
        chip.stop(1)
        assert chip.log.current == pytest.approx(current, abs=0.01)


def test_feedback_table_is_the_datasheets():
    table = "0 5 8 11 14 17 20 23 26 29 32 35 38 44 50 56 62 68 74 80 86 92 98 104 116 128 140 152"
    millivolts = [round(200 * step) for step in SPECS["TPS61165"].steps]
    assert millivolts == [*map(int, table.split()), 164, 176, 188, 200]


def test_virtual_chips_import_nothing_from_the_driver():
    sources = list((ROOT / "src/tps6116x_bench/shared/chips").glob("*.py"))
    assert sources
    assert not [path for path in sources if re.search("(import|from) adafruit", path.read_text())]
