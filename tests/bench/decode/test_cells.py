# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Times that are spelled with a unit or a decimal comma, and tables with one bad cell."""

import json
import re

import pytest
from waves import changes, frame_24

PHASES = [(0, 1_000), (1, 150), (0, 300), (1, 10), *frame_24(77, short=10, long=30), (1, 50)]
EDGES, END = changes(PHASES)
LOGIC = [*EDGES, (END, 1)]
SAMPLES = [
    (time, [level for at, level in EDGES if at <= time][-1] * 3.3 + 0.01 * (time % 3))
    for time in range(900, END, 2)
]


def with_the_nearest_unit(us):
    return f"{us / 1000:.3f} ms" if us >= 1_000 else f"{us * 1000} ns"


SPELLINGS = {
    "us": lambda us: f"{us - 1000:.3f} us",
    "micro sign, no space": lambda us: f"{us}\N{MICRO SIGN}s",
    "quoted mu": lambda us: f'"{us} \N{GREEK SMALL LETTER MU}s"',
    "seconds": lambda us: f"{us / 1e6:.6f} s",
    "exponent": lambda us: f"{us / 1000:.6e} ms",
    "mixed": with_the_nearest_unit,
}


@pytest.fixture
def frames(decode_file):
    def run(*rows):
        status, out, err = decode_file("\n".join(rows) + "\n", "--json")
        assert (status, err) == (0, "")
        return [
            (it["code"], round((it["time"] - it["start"]) * 1e6))
            for it in json.loads(out)["frames"]
        ]

    return run


@pytest.mark.parametrize("spell", SPELLINGS.values(), ids=SPELLINGS)
@pytest.mark.parametrize("title", ["Time", "Time (us)", "t"])
def test_a_unit_in_each_time_cell(frames, spell, title):
    assert frames(f"{title},EN", *(f"{spell(t)},{level}" for t, level in LOGIC)) == [(77, 960)]
    assert frames(f"EN;{title}", *(f"{level};{spell(t)}" for t, level in LOGIC)) == [(77, 960)]
    assert frames(f"{title},CH1", *(f"{spell(t)},{v:.2f} V" for t, v in SAMPLES)) == [(77, 960)]


def test_a_unit_after_a_decimal_comma(frames):
    rows = (f"{time / 1000:.3f} ms;{level}".replace(".", ",") for time, level in LOGIC)
    assert frames("Time;EN", *rows) == [(77, 960)]


@pytest.mark.parametrize("offset", [0, -990, 999_000])
@pytest.mark.parametrize("others", ["", ",", ",0", ",1,0"])
def test_dsviews_decimal_commas_with_no_quotes(frames, offset, others):
    titles = "Time(s), EN" + re.sub(r"\d", r" D\g<0>", others)
    times = (f"{(time + offset) / 1e6:.15g}".replace(".", ",") for time, _ in LOGIC)
    rows = (f"{time},{level}{others}" for time, (_, level) in zip(times, LOGIC, strict=True))
    assert frames("; Sample rate: 10 MHz", titles, *rows) == [(77, 960)]


def test_a_column_with_no_title_is_not_taken_for_decimals(frames):
    assert frames("Time (us),EN", *(f"{t},{level},0" for t, level in LOGIC)) == [(77, 960)]


@pytest.mark.parametrize("titles", [["t", "EN"], []])
@pytest.mark.parametrize("order", [1, -1])
def test_a_time_column_is_known_by_its_numbers(frames, titles, order):
    rows = [titles, *([f"{time / 1e6:g}", str(level)] for time, level in LOGIC)]
    assert frames(*(",".join(row[::order]) for row in rows)) == [(77, 960)]


@pytest.mark.parametrize("title", ["Time [s]", "t"])
@pytest.mark.parametrize("row", [0, 1, 2, 30, -1])
@pytest.mark.parametrize("bad", ["", "#VALUE!", "0.00o5"])
@pytest.mark.parametrize(
    ("table", "column"), [(LOGIC, 0), (LOGIC, 1), (LOGIC, 2), (SAMPLES, 0)], ids=range(4)
)
def test_one_bad_cell_is_named(decode_file, title, row, bad, table, column):
    rows = [[f"{time / 1e6:.6f}", f"{value:g}", "0"] for time, value in table]
    rows[row][column] = bad
    text = "\n".join(map(",".join, [[title, "EN", "D1"], *rows]))
    status, _, err = decode_file(text)
    assert (status, f"line {row % len(rows) + 2} is not a row" in err) == (2, True), err
    assert f"column {column + 1} " + (f"has {bad!r}" if bad else "is empty") in err
