# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x decode` on what a scope saves."""

import json
import re

import numpy as np
import pytest
from scopes import MAKERS, record
from scopes import session as sigrok_session
from waves import DETECT, IDLE, frame_24

CODES = [100, 341]
TIMING = {"short": 10, "long": 30, "eos": 10}
WAVE = [(0, 200), *DETECT, *frame_24(100, **TIMING), (1, 500), *frame_24(341, **TIMING), *IDLE]
FIRST = (460 + 24 * 40) / 1e6  # when the first frame is latched
SALEAE = MAKERS["saleae"][1]


@pytest.fixture
def decoded(decode_file):
    def run(content, *options, status=0):
        result = decode_file(content, "--json", *options)
        assert (result[0], result[2]) == (status, "")
        report = json.loads(result[1])
        return report | {"codes": [frame["code"] for frame in report["frames"]]}

    return run


@pytest.mark.parametrize("maker", MAKERS)
@pytest.mark.parametrize("noise", [0, 0.05])
def test_each_makers_csv(decoded, maker, noise):
    name, write = MAKERS[maker]
    report = decoded(write(record(WAVE, noise=noise)))
    assert (report["channel"], report["codes"], report["notes"]) == (name, CODES, [])
    has_times = not re.search("counts|no times", maker)  # or else they count from the first row
    assert report["frames"][0]["time"] == pytest.approx(
        FIRST + 200e-6 * (not has_times), abs=0.5e-6
    )
    assert report["levels"]["high"] == pytest.approx(3.3, abs=0.02)


@pytest.mark.parametrize("maker", MAKERS)
def test_a_long_clean_low_before_the_trigger_is_still_volts(decoded, maker):
    wave = [(0, 3_000), *WAVE]
    assert decoded(MAKERS[maker][1](record(wave, rate=1e6, noise=0)))["codes"] == CODES


@pytest.mark.parametrize("logic", [b"", bytes(9_000)], ids=["alone", "with idle logic"])
def test_analog_channels_in_a_sigrok_session(decoded, logic):
    report = decoded(sigrok_session(record(WAVE, rate=50e6), logic))
    assert (report["channel"], report["codes"]) == ("EN", CODES)


def test_logic_goes_before_its_analog_copy_and_either_can_be_chosen(decoded):
    trace = record(WAVE)
    both = sigrok_session(trace, (trace.volts > 1.5).astype(np.uint8).tobytes())
    assert [decoded(both)[key] for key in ("channel", "codes", "levels")] == ["D0", CODES, None]
    assert decoded(both, "--channel", "EN")["levels"]["low"] == 0


@pytest.mark.parametrize("high", [1.8, 3.3, 5])
@pytest.mark.parametrize(("rate", "tau"), [(1e6, 0), (5e6, 1.0), (50e6, 0.05)])
def test_any_logic_level_with_noise_and_ringing(decoded, high, rate, tau):
    report = decoded(SALEAE(record(WAVE, rate, high=high, noise=0.07, tau=tau, ringing=0.2)))
    assert report["codes"] == CODES
    assert [report["levels"][key] for key in ("low", "high")] == pytest.approx([0, high], abs=0.03)


def test_edges_are_at_the_chips_thresholds_and_the_rise_time_is_reported(decode_file):
    text = SALEAE(record(WAVE, 20e6, noise=0, tau=2.0))
    rows = {row[2:35].strip(): row[35:].split("  ")[0] for row in decode_file(text)[1].splitlines()}
    lag = 2.0 * np.log(3.3 / (3.3 - 1.2))  # to 1.2 V, where half way would take 1.39 us
    assert float(rows["detection pulse"].split()[0]) == pytest.approx(300 + lag, abs=0.1)
    assert float(rows["rise time, 10% to 90%"].split()[0]) == pytest.approx(2.2 * 2.0, abs=0.1)
    assert (rows["high level"], rows["low level"]) == ("3.3 V", "0 V")


def test_a_rise_within_one_sample_is_not_given_a_figure(decode_file):
    assert "under 500 ns" in decode_file(SALEAE(record(WAVE)))[1]


@pytest.mark.parametrize(
    ("low", "high", "rule"),
    [
        (0, 1.0, "high_level"),
        (0, 0.33, "high_level"),
        (0.45, 3.3, "low_level"),
        (1.5, 5, "low_level"),
    ],
)
def test_a_level_that_the_chip_would_not_see_is_a_violation(decoded, low, high, rule):
    report = decoded(SALEAE(record(WAVE, low=low, high=high, noise=0.015)), status=1)
    assert ([each["rule"] for each in report["violations"]], report["codes"]) == ([rule], CODES)


@pytest.mark.parametrize(
    ("low", "high"), [(0.5, 3.3), (0.9, 5), (1.1, 5), (0.35, 0.68), (0.9, 1.15)]
)
@pytest.mark.parametrize(("noise", "ringing"), [(0.02, 0), (0.005, 0.2), (0.02, 0.3)])
@pytest.mark.parametrize("before", [200, 20_000])
def test_a_bad_level_is_found_when_its_noise_or_ringing_crosses_a_threshold(
    decoded, low, high, noise, ringing, before
):
    wave = [(0, before), *WAVE[1:]]
    trace = record(wave, 4e6, low, high, noise * min(high - low, 3), ringing=ringing)
    report = decoded(SALEAE(trace), status=1)
    assert {each["rule"] for each in report["violations"]} <= {"low_level", "high_level"}
    assert (report["codes"], report["levels"]["low"]) == (CODES, pytest.approx(low, abs=0.02))


def test_ringing_across_both_thresholds_is_bounce(decoded):
    report = decoded(SALEAE(record(WAVE, 50e6, high=5, ringing=0.6)), status=1)
    assert ([each["rule"] for each in report["violations"]], report["codes"]) == (["bounce"], CODES)


def test_a_fault_in_volts_is_found(decoded):
    wave = [(0, 200), (1, 150), (0, 200), *WAVE[3:]]
    assert decoded(SALEAE(record(wave)), status=1)["violations"][0]["rule"] == "detection"


def test_a_supply_that_comes_up_is_not_the_signal_and_two_signals_are_offered(decoded, decode_file):
    trace = record(WAVE)
    trace.supply[:100] = 0
    assert decoded(SALEAE(trace))["channel"] == "Channel 0"
    trace.supply = trace.volts[::-1]
    assert "one of 'Channel 0', 'Channel 1'" in decode_file(SALEAE(trace))[2]
    assert decoded(SALEAE(trace), "--channel", "0")["codes"] == CODES


@pytest.mark.parametrize("level", [0, 0.8, 3.7])
def test_steady_channels_are_not_active(decode_file, level):
    status, _, err = decode_file(SALEAE(record(WAVE, low=level, high=level)))
    assert (status, "nothing changes" in err) == (2, True)


def test_samples_that_are_over_range_or_missing(decoded):
    text = MAKERS["picoscope"][1](record(WAVE, noise=0))
    for mark in ("\N{INFINITY}", "Infinity", "", "9.9E+37"):
        assert decoded(re.sub(r"(\n3\.1\d+),3\.30+", rf"\1,{mark}", text))["codes"] == CODES


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda rows: [*rows[:5000], "0.1,volts,5\n", *rows[5000:]], "line 5001 is not a row"),
        (lambda rows: [*rows[:5000], rows[9], *rows[5000:]], "line 5001: the time goes backwards"),
        (lambda rows: [rows[0], "#VALUE!,0.01,5.01\n", *rows[2:]], "line 2 is not a row"),
        (lambda rows: [rows[0].replace("[s]", "(min)"), *rows[1:]], "no known unit"),
        (lambda rows: [row.partition(",")[2] for row in rows], "--sample-rate"),
    ],
)
def test_damage_is_refused_with_its_line(decode_file, damage, cause):
    status, _, err = decode_file("".join(damage(SALEAE(record(WAVE)).splitlines(True))))
    assert (status, cause in err) == (2, True)


def test_the_time_may_come_last_and_a_unit_may_have_a_remark_after_it(decoded):
    rows = record(WAVE).rows("{v:.1f},{t:.6f}", per_second=1e3, per_volt=1e3)
    report = decoded("EN (mV) probe 1,Time (ms) from trigger\n" + rows)
    assert (report["codes"], report["levels"]["high"]) == (CODES, 3.3)


def test_volts_with_no_time_take_the_rate_as_typed(decoded):
    assert decoded(record(WAVE).rows("{v:.3f}"), "--sample-rate", "2 MSa/s")["codes"] == CODES


def test_plot_draws_the_trace_and_the_thresholds(decode_file, tmp_path):
    assert decode_file(SALEAE(record(WAVE)), "--plot", tmp_path / "plot.svg")[0] == 0
    plot = (tmp_path / "plot.svg").read_text("utf-8")
    assert ("high from 1.2 V" in plot, "volts" in plot, plot.count("\nL ") > 1000) == (True,) * 3


@pytest.mark.parametrize(
    "content", [b"<SALEAE>\0\0\0\0" + bytes(40), b"\x10\x27\0\0\0\0\0\0\1" * 99]
)
def test_saleaes_bin_gets_the_hint_to_export(decode_file, content):
    status, _, err = decode_file(content)
    assert (status, "export the capture as CSV or VCD" in err) == (2, True)


NOT_EASYSCALE = {
    "a spike of 50 ns": ([(0, 1), (1, 0.05), (0, 1)], 1e8),
    "a pulse": ([(0, 100), (1, 30), (0, 100)], 2e6),
    "a step": ([(0, 100), (1, 300)], 2e6),
    "a dip": ([(1, 100), (0, 10), (1, 100)], 2e6),
    "a slow square wave": ([(0, 300), (1, 300)] * 2, 2e6),
    "a serial byte": ([(1, 500), (0, 9), (1, 17), (0, 26), (1, 9), (0, 17), (1, 500)], 2e6),
}


@pytest.mark.parametrize("name", NOT_EASYSCALE)
@pytest.mark.parametrize(("low", "high"), [(0, 1.0), (0.6, 3.3), (0, 12)])
def test_the_voltage_of_a_signal_that_is_not_easyscale_is_not_judged(decode_file, name, low, high):
    phases, rate = NOT_EASYSCALE[name]
    capture = SALEAE(record(phases, rate, low, high, noise=0))
    status, out, _ = decode_file(capture)
    assert (status, "bad level" in out, "FAILS" in out) == (2, False, False)


@pytest.mark.parametrize("idle", [0, 1])
@pytest.mark.parametrize(("width", "count"), [(0.05, 1), (0.3, 1), (0.1, 3)])
def test_spikes_alone_are_said_not_to_be_easyscale(decode_file, idle, width, count):
    phases = [*[(idle, 1), (1 - idle, width)] * count, (idle, 1)]
    status, out, err = decode_file(SALEAE(record(phases, 1e8, 0, 1.0, noise=0)))
    assert (status, out, "no EasyScale" in err) == (2, "", True)


@pytest.mark.parametrize(
    "wave", [WAVE, [*IDLE, *frame_24(7, **TIMING), *IDLE], WAVE[:30]], ids=["all", "one", "cut"]
)
def test_easyscale_whose_high_is_too_low_is_a_violation(decoded, wave):
    report = decoded(SALEAE(record(wave, high=1.0)), status=1)
    assert [violation["rule"] for violation in report["violations"]] == ["high_level"]
