# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Units, encodings and noise, on which `decode` must not judge by a guess."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from waves import changes, session

KINDS = pytest.mark.parametrize("high", [1, 3.3], ids=["logic", "volts"])


def table(title, per_microsecond, high, name="EN"):
    edges, end = changes(session(77))
    times = np.arange(0, end, 0.5)
    states = np.array([state for _, state in edges])[
        np.searchsorted([it for it, _ in edges], times, "right") - 1
    ]
    rows = (
        f"{time * per_microsecond:.10g},{state * high:g}\n"
        for time, state in zip(times, states, strict=True)
    )
    return f"{title},{name}\n{''.join(rows)}"


def codes(result):
    status, out, err = result
    assert (status, err) == (0, "")
    return [frame["code"] for frame in json.loads(out)["frames"]]


@KINDS
@pytest.mark.parametrize(
    ("title", "per_microsecond"),
    [
        *((title, 1e-3) for title in ("Time/ms", "millis", "TimeMs", "t [msec]")),
        *(
            (title, 1)
            for title in ("t/us", "Time (usec)", "micros", "time in microseconds", "t_µs")
        ),
        *((title, 1e-6) for title in ("Time", "t/s", "Time (secs)")),
        ("Time ns", 1e3),
    ],
)
def test_the_usual_spellings_of_a_time_unit_are_read(decode_file, title, per_microsecond, high):
    assert codes(decode_file(table(title, per_microsecond, high), "--json")) == [77]


@KINDS
@pytest.mark.parametrize(
    ("title", "per_microsecond"), [("Time", 1), ("t", 1e-3), ("Time/ticks", 1)]
)
def test_times_that_cannot_be_seconds_need_their_unit(decode_file, title, per_microsecond, high):
    status, _, err = decode_file(table(title, per_microsecond, high))
    assert (status, "such as Time (us)" in err) == (2, True)


@KINDS
@pytest.mark.parametrize("has_titles", [False, True])
def test_a_damaged_first_row_is_no_title(decode_file, high, has_titles):
    titles, _, *rows = table("Time", 1e-6, high).splitlines()
    status, _, err = decode_file("\n".join([*[titles] * has_titles, "0,oops", *rows]))
    assert (status, f"line {1 + has_titles} is not a row" in err) == (2, True)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(
            (it, "EN")
            for it in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        ("gbk", "背光使能"),
        ("shift_jis", "バックライト"),
    ],
)
def test_any_encoding_of_the_titles_is_read(decode_file, encoding, name):
    text = table("Time (µs)" if name == "EN" else "Time (us)", 1, 1, name)
    assert codes(decode_file(text.encode(encoding), "--json")) == [77]


@pytest.mark.parametrize("command", ["decode", "run"])
def test_a_name_that_the_terminal_and_the_font_lack_loses_nothing(tmp_path, command):
    script = (
        "import board, adafruit_tps6116x as it\nprint('光')\nit.TPS61163A(board.GP15).code = 77"
    )
    path = tmp_path / "背光.txt"
    path.write_text(script if command == "run" else table("Time", 1e-6, 1, "背光"), "utf-8")
    done = subprocess.run(
        [sys.executable, "-m", "tps6116x_bench", command, path, "--plot", tmp_path / "a.png"],
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
    )
    assert (done.returncode, b"Warning" in done.stderr, b"code 77" in done.stdout) == (
        0,
        False,
        True,
    )


@pytest.mark.parametrize("step", [100e-6, 20e-6, 1e-6])
@pytest.mark.parametrize("seed", range(6))
def test_noise_and_ringing_get_no_advice_on_timing(decode_file, seed, step):
    random, index = np.random.default_rng(seed), np.arange(600)
    ringing = 3 * np.exp(-(index % 150) / 40) * np.sin(index * random.uniform(0.3, 3))
    spikes = 3.3 * (random.random(600) < random.choice([0.03, 0.5]))
    for volts in (random.normal(0.8, 0.6, 600), ringing, spikes):
        rows = (
            f"{n * step:.7f},{it:.2f}\n" for n, it in enumerate(volts + random.normal(0, 0.05, 600))
        )
        assert decode_file("Time (s),CH1 (V)\n" + "".join(rows))[0] == 2
