# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Panels whose strings do not match the chip's sinks one for one."""

import pytest

LCD = ["--chip", "TPS61165", "--leds", 3, "--vf", 3.2, "--vin", 5]
PANEL = ["--chip", "TPS61195", "--leds", 8, "--vf", "2.7..3.1", "--vin", 12]


@pytest.mark.parametrize(
    ("chip", "strings", "current", "ohms"),
    [
        ("TPS61165", 7, 20, 1.43),
        ("TPS61165", 9, 15, 1.47),
        ("TPS61161", 2, 25, 4.02),
        ("TPS61160A", 4, 12.5, 4.02),
        ("TPS61158", 3, 10, 6.81),  # 6.65 would be over its 30 mA
    ],
)
def test_a_one_string_chip_is_designed_for_the_total(design, chip, strings, current, ohms):
    result = design(*LCD, "--chip", chip, "--strings", strings, "--current", current)
    as_one = design(*LCD, "--chip", chip, "--current", strings * current)
    assert (result["r_set"], result["violations"]) == (ohms, [])
    assert result["total_ma"] == result["full_scale_ma"] == pytest.approx(200 / ohms)
    assert result["current_ma"] == pytest.approx(200 / ohms / strings)
    for key in ("r_set_power", "inductor_peak", "output_ripple"):
        assert result[key] == pytest.approx(as_one[key])
    assert result["constructor"] == as_one["constructor"]
    assert f"total of the {strings} strings. Nothing balances" in " ".join(result["notes"])


def test_the_report_gives_both_currents(command):
    out = command("design", *LCD, "--strings", 7, "--current", 20)[1]
    assert "1.43 ohm, for 139.86 mA in all, or 19.98 mA a string" in out


@pytest.mark.parametrize(
    ("strings", "current", "ohms", "pins"),
    [
        (4, 40, 64_900, "IFB1 + IFB2, IFB3 + IFB4, IFB5 + IFB6, IFB7 + IFB8. That"),
        (3, 60, 44_200, "IFB5 + IFB6. Tie IFB7, IFB8 to ground"),
        (2, 75, 52_300, "IFB1 + IFB2 + IFB3, IFB4 + IFB5 + IFB6. Tie IFB7, IFB8"),
        (1, 90, 44_200, ": IFB1 + IFB2 + IFB3. Tie IFB4,"),
    ],
)
def test_a_tps61195_joins_its_sinks(design, strings, current, ohms, pins):
    result = design(*PANEL, "--strings", strings, "--current", current)
    assert (result["r_iset"], result["violations"]) == (ohms, [])
    assert result["current_ma"] == pytest.approx(current, rel=0.02)
    assert result["full_scale_ma"] == pytest.approx(1229 * 1060 / ohms)
    assert (pins in result["notes"][-2], "are one sink's" in result["notes"][-1]) == (True, True)


def test_joined_sinks_load_the_converter_as_separate_ones_do(design):
    joined = design(*PANEL, "--strings", 4, "--current", 40)
    assert joined["inductor_peak"] == design(*PANEL, "--current", 20)["inductor_peak"]


def test_sinks_are_not_joined_without_need(design):
    assert design(*PANEL, "--strings", 4, "--current", 25)["notes"] == []


@pytest.mark.parametrize("chip", ["TPS61162A", "TPS61163", "TPS61163A"])
def test_a_two_string_chip_does_not_join_its_sinks(design, chip):
    result = design(*LCD, "--chip", chip, "--strings", 1, "--current", 45)
    assert (result["constructor"], "does not offer" in result["violations"][0]) == (None, True)
