# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x design` for a supply that varies, and for a board that already has its resistor."""

import pytest

ONE_LED = ["--chip", "TPS61163A", "--leds", 1, "--strings", 2, "--vf", 3.2, "--current", 20]
PHONE = ["--chip", "TPS61163A", "--leds", 7, "--vf", 3]


@pytest.mark.parametrize("vin", ["3V..4.2V", "3..4.2", "4.2..3", "3,0..4,2", "3-4.2V", "3V to 4V2"])
def test_an_input_that_can_rise_above_the_output_is_refused(design, vin):
    (violation,) = design(*ONE_LED, "--vin", vin)["violations"]
    assert "the output, 3.29 V, must be above the input, which reaches 4.2 V" in violation


@pytest.mark.parametrize(
    ("vf", "named"), [("3..6", ["lithium", "USB"]), (5.5, ["USB"]), (7, [])], ids=str
)
def test_with_one_input_a_note_names_the_supplies_above_the_output(design, vf, named):
    result = design(*ONE_LED, "--vf", vf, "--vin", 3)
    assert [word for word in ("lithium", "USB") if word in " ".join(result["notes"])] == named
    assert result["violations"] == []


@pytest.mark.parametrize("vin", ["2.5..4.2", "3..7"])
def test_both_ends_must_be_within_the_chips_input_range(design, vin):
    violations = design(*PHONE, "--current", 10, "--vin", vin)["violations"]
    assert [text.startswith("input voltage") for text in violations] == [True]


def test_each_figure_is_from_its_worse_end(design):
    low, high, both = (design(*PHONE, "--current", 20, "--vin", it) for it in (3, 4.2, "3..4.2"))
    for key in ("inductor_peak", "duty", "output_ripple", "input_current"):
        assert both[key] == low[key] > high[key]
    assert both["inductor_ripple"] == high["inductor_ripple"] > low["inductor_ripple"]


def test_the_input_current_is_printed_with_its_efficiency(command):
    out = command("design", *PHONE, "--current", 20, "--vin", "3..4.2")[1]
    # 21.09 V times 39.93 mA, over 3 V times 80%
    assert "350.9 mA at 3 V, at an assumed efficiency of 80%" in out


@pytest.mark.parametrize(
    ("chip", "flag", "typed", "strings", "ohms", "each"),
    [
        ("TPS61163A", "--r-iset", "100k", 2, 100_000, 12.66),
        ("TPS61195", "--r-iset", "68k", 8, 68_000, 19.16),
        ("TPS61165", "--r-set", "4R7", 1, 4.7, 42.55),
        ("TPS61165", "--r-set", "4R7", 2, 4.7, 21.28),
    ],
)
def test_it_works_from_the_users_resistor(design, chip, flag, typed, strings, ohms, each):
    options = ["--chip", chip, "--leds", 5, "--vf", 3, "--vin", 6, "--strings", strings]
    result = design(*options, flag, typed)
    assert (result[flag[2:].replace("-", "_")], result["violations"]) == (ohms, [])
    assert result["current_ma"] == pytest.approx(each, abs=0.01)


def test_a_resistor_that_gives_too_much_is_a_violation(design):
    result = design(*PHONE, "--vin", 3.6, "--r-iset", "33k")
    assert (len(result["violations"]), result["constructor"]) == (1, None)


@pytest.mark.parametrize(
    "options",
    [
        ["--vin", 3],
        ["--vin", 3, "--current", 20, "--r-iset", "63k4"],
        ["--vin", "3..", "--current", 20],
        ["--vin", 3, "--r-iset", "63M"],
    ],
)
def test_bad_input_is_refused(command, options):
    assert command("design", *PHONE, *options)[:2] == (2, "")
