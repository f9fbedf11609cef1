# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What the report of a run must not leave out."""

import re

import pytest

from tps6116x_bench.run import command as run_command

LIT = """import board, supervisor, time
from adafruit_tps6116x import TPS61163A
light = TPS61163A(board.GP15, brightness=0.3)
"""


def codes(out):
    return [int(code) for code in re.findall(r"ms  code (\d+)", out)]


@pytest.mark.parametrize("end", ["", "supervisor.reload()", "time.sleep(99)"])
def test_presses_and_faults_that_were_not_reached_are_named(run, end):
    late = ["--brown-out 3", "--press GP2@4", "--lose-frame 3"]
    options = ["--seconds", 2, "--press", "GP3@0.5", *" ".join(late).split()]
    status, out, _ = run(f"{LIT}time.sleep(1)\n{end}", *options)
    assert (status, f"The run ended before these were due: {', '.join(late)}." in out) == (0, True)


def test_there_is_no_such_note_when_all_were_reached(run):
    assert "were due" not in run(f"{LIT}time.sleep(1)", "--press", "GP3@0.5", "--lose-frame", 1)[1]


def test_a_shortened_timeline_keeps_its_turning_points(run):
    out = run(f"{LIT}for level in 0.05, 0.9, 0.3:\n light.fade(level, 0.5)")[1]
    assert (codes(out), out.count(" more ...")) == ([153, 26, 460, 153], 3)


def test_a_long_timeline_keeps_the_turning_point_in_its_middle(run):
    steps = "for code in [*range(150, 100, -1), *range(100, 150)]:\n light.code = code\n"
    found = codes(run(f"{LIT}{steps} time.sleep(0.1)", "--seconds", 20)[1])
    assert (min(found), len(found) < 45) == (100, True)


@pytest.mark.parametrize(
    ("error", "words"), [(MemoryError(), "ran out of memory"), (KeyError(3), "the bench itself")]
)
def test_a_failure_of_the_bench_is_no_violation(run, monkeypatch, error, words):
    def fail(*_):
        raise error

    monkeypatch.setattr(run_command.report, "render", fail)
    status, _, err = run(LIT)
    assert (status, words in err) == (2, True)


@pytest.mark.parametrize(("argument", "is_assumed"), [("", True), (", r_iset=63_400", False)])
def test_the_report_says_when_the_resistor_is_assumed(run, argument, is_assumed):
    out = run(LIT.replace("=0.3", f"=0.3{argument}"))[1]
    assert ("r_iset is assumed to be 63400 ohms" in out) == is_assumed
