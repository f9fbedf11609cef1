# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What `design` assumes, and where it asks instead."""

import pytest

FOUR_LEDS = ["--chip", "TPS61165", "--leds", 4, "--current", 20]
BUILT = ["--chip", "TPS61163A", "--leds", 9, "--vf", 3.2, "--r-iset", "47k", "--vin", 3.3]
PANEL = ["--chip", "TPS61195", "--leds", 8, "--vf", 3.2, "--current", 20, "--vin", 12]


@pytest.mark.parametrize(
    ("vf", "vin", "status", "words"),
    [
        ("3.4", "9..12.6", 2, "Give --vf as a range"),
        ("3..3.4", "9..12.6", 1, "the output, 12.2 V, must be above the input"),
        ("3.2-3.4V", "9..12.6", 0, "13.00 to 13.80 V"),
        ("3.4", "9..11", 0, "assumed to be 80% of --vf"),
        ("3", "9..12.6", 1, "must be above the input"),
    ],
)
def test_the_lowest_output_must_be_above_the_input(command, vf, vin, status, words):
    found, out, err = command("design", *FOUR_LEDS, "--vf", vf, "--vin", vin)
    assert (found, words in out + err) == (status, True)


@pytest.mark.parametrize(
    ("more", "status"),
    [([], 2), (["--inductor", 10], 0), (["--inductor", 4.7], 1), (["--r-iset", "100k"], 0)],
)
def test_a_built_board_is_asked_for_its_inductor_if_that_decides(command, more, status):
    found, _, err = command("design", *BUILT, *more)
    assert (found, "--inductor" in err) == (status, status == 2)


def test_each_assumed_part_is_printed(command, design):
    out = command("design", *FOUR_LEDS, "--vf", 3, "--vin", 5, "--cout", 2.2)[1]
    assert all(it in out for it in ("10 uH, assumed", "2.2 uF\n", "0.5 V, assumed"))
    assert design(*FOUR_LEDS, "--vf", 3, "--vin", 5, "--cout", 2.2)["assumed"] == [
        "inductor",
        "diode",
    ]


@pytest.mark.parametrize(
    ("options", "accuracy"), [([*BUILT, "--inductor", 10], 0.023), (PANEL, 0.015)]
)
def test_the_currents_worst_case_has_the_chips_tolerance_and_the_resistors(
    design, options, accuracy
):
    result = design(*options)
    shares = [result[f"current_{end}_ma"] / result["current_ma"] for end in ("min", "max")]
    assert shares == pytest.approx([0.99 - accuracy, 1.01 + accuracy], abs=0.0005)


def test_a_tps61195_gets_its_fdpwm_resistor_and_enough_capacitance_to_be_stable(command, design):
    assert "R_FDPWM          43.2 kohm" in command("design", *PANEL)[1]
    (violation,) = design(*PANEL, "--cout", 2.2)["violations"]
    assert "4.7 to 10 uF" in violation
