# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x decode` takes no time for exact, no number for volts and no row for titles unseen."""

import io
import json
import zipfile

import numpy as np
import pytest
from scopes import MAKERS, record
from waves import DETECT, IDLE, changes, frame_16, frame_24, session, stream

from tps6116x_bench.decode.formats import sigrok
from tps6116x_bench.decode.formats.cells import COLUMN_LIMIT

SLOW = {"short": 10, "long": 30, "eos": 10}


def wave(frame=frame_24, **timing):
    return [(0, 200), *DETECT, *frame(21, **timing), (1, 500), *frame(10, **timing), (1, 200)]


@pytest.fixture
def report(decode_file):
    def run(content, *options):
        status, out, err = decode_file(content, "--json", *options)
        found = json.loads(out or "{}")
        codes = [frame["code"] for frame in found.get("frames", [])]
        rules = sorted({each["rule"] for each in found.get("violations", [])})
        return found | {"verdict": (status, codes, rules), "err": err}

    return run


GOOD = (0, [21, 10], [])


@pytest.mark.parametrize("start", [-0.106, -0.0155, 0.0095, 0.015, 0.105, 0.5])
@pytest.mark.parametrize("time", ["{t:.4E}", "{t:.5g}", "{t:.5f}"])
@pytest.mark.parametrize("logic", [False, True])
def test_even_samples_are_recovered_from_rounded_times(report, start, time, logic):
    for timing, verdict in (((3, 7.5), GOOD), ((6, 9), (1, [], ["ratio"]))):
        trace = record(wave(short=timing[0], long=timing[1]), 1e7 / 3, start=start)
        if logic:
            trace.volts = (trace.volts > 1.5) * 1
        found = report(f"Time(s),{'EN' if logic else 'CH1(V)'}\n" + trace.rows(time + ",{v:.3g}"))
        assert found["verdict"] == verdict
        first = [frame["start"] - start for frame in found["frames"][:1]]
        assert first == pytest.approx([660e-6] * len(first), abs=1e-6)


def edge_list(phases, time, start):
    edges, end = changes(phases)
    rows = [*edges, (end, edges[-1][1])]
    return "Time [s],EN\n" + "".join(f"{time.format(start + t / 1e6)},{v}\n" for t, v in rows)


@pytest.mark.parametrize("time", ["{:.4E}", "{:.6f}"])
def test_rounding_that_cannot_be_undone_counts_as_a_sample_rate_does(report, time):
    found = report(edge_list(wave(short=2.6, long=5.4), time, 0.015))
    assert (found["verdict"][::2], "rounded times" in found["err"]) == ((2, []), True)
    assert report(edge_list(wave(**SLOW), time, 0.015))["verdict"] == GOOD
    assert report(edge_list(wave(short=20, long=25), time, 0.015))["verdict"] == (1, [], ["ratio"])


def test_uneven_analog_rows_with_rounded_times_are_not_passed_blind(report):
    trace = record(wave(short=3, long=7), 2e6, start=0.105)
    kept = np.r_[0:200:20, 200 : len(trace.times)]
    trace.times, trace.volts, trace.supply = trace.times[kept], trace.volts[kept], trace.volts[kept]
    found = report("Time(s),CH1(V)\n" + trace.rows("{t:.4E},{v:.2f}"))
    assert (found["verdict"][0], "rounded" in found["err"]) == (2, True)


@pytest.mark.parametrize(
    ("per_volt", "zero"), [(1e3, 0), (25, 0), (25, 128), (10, 0), (0.1, 0), (1, 1), (1e6, 0)]
)
def test_numbers_with_no_unit_that_are_not_logic_ask_for_the_scale(report, per_volt, zero):
    trace = record(wave(**SLOW), noise=0.01)
    trace.volts += zero / per_volt
    text = "Time (s),CH1\n" + trace.rows("{t:.7f},{v:.4f}", per_volt=per_volt)
    found = report(text)
    assert (found["verdict"][0], "states no unit" in found["err"]) == (2, True)
    assert "--scale" in found["err"]
    if not zero:
        scaled = report(text, "--scale", 1 / per_volt)
        assert (scaled["verdict"], scaled["levels"]["high"]) == (GOOD, 3.3)


def test_numbers_that_are_taken_for_volts_are_said_to_be(decode_file):
    trace = record(wave(**SLOW))
    said = ["states no unit" in decode_file(MAKERS[it][1](trace))[1] for it in ("bare", "rigol")]
    assert said == [True, False]


@pytest.mark.parametrize("maker", ["owon", "picoscope, in German", "gw instek, counts", "numpy"])
def test_no_option_makes_it_forget_a_stated_unit(report, maker):
    text = MAKERS[maker][1](record(wave(**SLOW), noise=0))
    for options, high in (
        (["--sample-rate", "2M"], 3.3),
        (["--scale", 1], 3.3),
        (["--scale", 0.5], 1.65),
    ):
        found = report(text, *options)
        assert (found["verdict"], found["levels"]["high"]) == (GOOD, pytest.approx(high, abs=0.011))


def test_ones_and_zeros_that_are_stated_to_be_volts_are_no_logic_levels(report):
    trace = record(wave(**SLOW), high=1, noise=0)
    assert report(MAKERS["rigol"][1](trace))["verdict"] == (1, [21, 10], ["high_level"])
    assert "--scale is for volts" in report(edge_list(wave(), "{:.9f}", 0), "--scale", 3)["err"]


@pytest.mark.parametrize(
    ("frame", "high", "legal"),
    [
        (frame_24, 7.5, 0),
        (frame_24, 33, 0),
        (frame_24, 330, 0),
        (frame_16, 12, 1),
        (frame_16, 33, 0),
    ],
)
def test_a_high_over_the_pins_maximum_names_the_probe(report, frame, high, legal):
    text = MAKERS["rigol"][1](record(wave(frame, **SLOW), high=high, noise=high / 1000))
    found = report(text)
    assert found["verdict"] == (GOOD if legal else (1, [21, 10], ["high_level"]))
    assert found["levels"]["high"] == pytest.approx(high, rel=0.01)
    assert all("probe" in each["message"] for each in found["violations"])
    assert report(text, "--scale", 3.3 / high)["verdict"] == GOOD


@pytest.mark.parametrize("before", [[(1, 50)], [(0, 300), *DETECT], [(0, 5_000), *DETECT]])
@pytest.mark.parametrize("idle", [30, 3_000])
@pytest.mark.parametrize(
    ("level", "rules"), [(0.1, []), (0.3, []), (0.9, ["ack_level"]), (1.6, ["ack_level", "no_ack"])]
)
def test_an_acknowledge_is_a_level_of_its_own(report, before, idle, level, rules):
    bits = frame_24(341, rfa=1, short=4, long=12, eos=5)[:-1]
    trace = record([*before, *bits, (0, 480), (1, idle)], start=0, noise=0.01)
    released = sum(length for _, length in before + bits) / 1e6
    trace.volts[(trace.times > released) & (trace.volts < 1)] += level
    found = report(MAKERS["rigol"][1](trace))
    assert found["verdict"] == (int(bool(rules)), [341], rules)
    levels = [found["levels"][name] for name in ("high", "low", "acknowledge")]
    assert levels == pytest.approx([3.3, 0, level], abs=0.011)


@pytest.mark.parametrize("first", ["X", "h00", ""])
@pytest.mark.parametrize("place", ["{t:.7f},{bus},{v}", "{t:.7f},{v},{bus}"])
def test_a_bus_column_is_no_channel(report, first, place):
    trace = record(wave(**SLOW))
    buses = [first] * 50 + ["h00", "hA5", "X"] * len(trace.times)
    rows = zip(trace.times, (trace.volts > 1.5) * 1, buses, strict=False)
    text = place.replace("{t:.7f}", "Time").format(bus="SPI", v="EN") + "\n"
    found = report(text + "".join(place.format(t=t, v=v, bus=bus) + "\n" for t, v, bus in rows))
    assert (found["verdict"], found["channel"]) == (GOOD, "EN")


def test_logic_levels_may_be_parted_by_spaces(report):
    text = edge_list(wave(), "{:.9f}", 0).replace(",", "   ")
    assert [report(text)[key] for key in ("verdict", "channel")] == [GOOD, "EN"]


@pytest.mark.parametrize(
    "row", [",0", "?,0", "-0.2x,0", "-0.2,zero", "abc,def", "-0.2", "#N/A,0", "0.2-,0\n0.1-,0"]
)
@pytest.mark.parametrize(
    "titles", ["Time (ms),CH1 (mV)", "Time,CH1\n(ms),(mV)", "t (ms),CH1 (mV)", "t (ms),EN"]
)
def test_a_damaged_first_row_is_refused_and_never_taken_for_the_titles(report, row, titles):
    trace = record(wave(**SLOW))
    trace.volts = trace.volts * 1e3 if "mV" in titles else (trace.volts > 1.5) * 1
    found = report(f"{titles}\n{row}\n" + trace.rows("{t:.4f},{v:.0f}", 1e3))
    assert (found["verdict"][0], f"line {titles.count(chr(10)) + 2}" in found["err"]) == (2, True)


@pytest.mark.parametrize("high", ["1", "3.3"])
def test_columns_are_read_up_to_the_limit_and_refused_over_it(report, high):
    phases = [(1, 40), *stream("01110010", 10, 30, 10), *stream("00010101", 10, 30, 10), *IDLE]
    levels = record(phases, 2e5).volts[:160] > 1.5

    def table(columns):
        titles = "Time (us)," + ",".join(f"C{n}" for n in range(1, columns)) + "\n"
        rest = ",0" * (columns - 2) + "\n"
        return titles + "".join(f"{5 * n},{high if v else 0}{rest}" for n, v in enumerate(levels))

    assert report(table(COLUMN_LIMIT))["verdict"] == (0, [21], [])
    assert f"over the limit of {COLUMN_LIMIT}" in report(table(COLUMN_LIMIT + 1))["err"]


def test_a_sessions_limit_is_for_all_its_channels_together(report, monkeypatch):
    monkeypatch.setattr(sigrok, "SIZE_LIMIT", 10_000)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        names = "".join(f"analog{n}=A{n}\n" for n in (1, 2, 3))
        files.writestr("metadata", f"[device 1]\nsamplerate=1 MHz\n{names}")
        for n in (1, 2, 3):
            files.writestr(f"analog-1-{n}-1", bytes(4_000))
    assert "unpack to 12000 bytes, over the limit" in report(archive.getvalue())["err"]


def with_a_row_of_units(titles, units, per_microsecond):
    edges, end = changes(session(77))
    rows = "".join(f"{time * per_microsecond:.9f},{level}\n" for time, level in [*edges, (end, 1)])
    return f"{titles}\n{units}\n{rows}"


@pytest.mark.parametrize(
    ("titles", "units", "per_microsecond"),
    [
        ("Time [s],EN", "s,-", 1e-6),
        ("Time,EN", "ms,", 1e-3),
        ("Time,EN", "[us],[1]", 1),
        ("Time (ns),EN", "(ns),1", 1e3),
        ("Time,EN", "seconds,logic", 1e-6),
        ("t,EN", "\N{MICRO SIGN}s,bit", 1),
    ],
)
def test_a_logic_csv_may_have_a_row_of_units(decode_file, titles, units, per_microsecond):
    status, out, err = decode_file(with_a_row_of_units(titles, units, per_microsecond))
    assert (status, "channel EN" in out, "code 77" in out) == (0, True, True), err


def test_a_row_of_units_that_contradicts_the_title_is_refused(decode_file):
    status, _, err = decode_file(with_a_row_of_units("Time [s],EN", "ms,-", 1e-3))
    assert (status, "another unit" in err) == (2, True)
