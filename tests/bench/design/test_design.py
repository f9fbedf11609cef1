# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x design`, against the datasheets' worked values."""

import pytest
from rig import Rig

from tps6116x_bench.design.boosts import BOOSTS, PWM_ONLY
from tps6116x_bench.design.worksheet import e96_near

PHONE = ["--chip", "TPS61163A", "--leds", 7, "--vf", 3, "--current", 20, "--vin", 3]
PANEL = ["--chip", "TPS61195", "--leds", 12, "--vf", 3.3, "--current", 20, "--vin", 10.8]
TORCH = ["--chip", "TPS61165", "--leds", 3, "--vf", 3.2, "--current", 350, "--vin", 7]
TINY = ["--chip", "TPS61158", "--leds", 6, "--vf", 3.2, "--current", 20, "--vin", 3.6]


def test_63_4_k_gives_20_ma(design):
    result = design(*PHONE)
    assert (result["r_iset"], round(result["current_ma"]), result["violations"]) == (63_400, 20, [])


def test_equations_4_to_7_at_the_worst_case(design):
    # 21.09 V and 39.93 mA from 3 V at 80%, with 7 uH at 1 MHz and 1 uF.
    result = design(*PHONE)
    assert result["vout"] == pytest.approx(21.09)
    assert result["inductor_ripple"] == pytest.approx(0.3676, abs=1e-4)
    assert result["inductor_peak"] == pytest.approx(0.3509 + 0.1838, abs=1e-4)
    assert result["output_ripple"] == pytest.approx(0.03425, abs=1e-5)


def test_tps61195_worked_values(design):
    result = design(*PANEL, "--ovp", 45)
    assert (result["r_iset"], result["violations"]) == (64_900, [])
    assert (result["r_fsw"], result["fsw"]) == (523_000, pytest.approx(1e6))
    assert (result["r_fdim"], round(result["fdim"])) == (953_000, 210)
    assert (result["r_ovp_top"], result["r_ovp_bottom"]) == (1e6, 45_300)
    assert (round(result["v_clamp"], 1), round(result["v_ovp"], 1)) == (45.0, 46.8)
    assert result["soft_start"] == pytest.approx(0.026 * (40.05 * 45.3 / 1045.3 - 0.72))


@pytest.mark.parametrize(("hertz", "ohms"), [(1_000, 200_000), (2_000, 100_000)])
def test_tps61195_table_2(design, hertz, ohms):
    assert design(*PANEL, "--fdim", hertz)["r_fdim"] == ohms


@pytest.mark.parametrize(
    ("arguments", "limit"),
    [
        ([*PHONE, "--chip", "TPS61162A", "--leds", 9], "over-voltage"),
        ([*PHONE, "--leds", 12, "--vin", 5], "over-voltage"),
        (
            [*PHONE, "--leds", 10, "--current", 30, "--inductor", 4.7, "--vin", 3.4],
            "switch current",
        ),
        ([*PHONE, "--leds", 10, "--vin", 2.7], "duty cycle"),
        ([*PHONE, "--leds", 10, "--vf", 3.58, "--vin", 5], "over-voltage"),
        (
            [*TORCH, "--chip", "TPS61160", "--leds", 8, "--vf", 3.05, "--current", 20],
            "over-voltage",
        ),
        (
            [*TORCH, "--chip", "TPS61161", "--leds", 11, "--vf", 3.31, "--current", 20],
            "over-voltage",
        ),
        ([*TORCH, "--chip", "TPS61161"], "switch current"),
        ([*TORCH, "--vin", 4], "switch current"),
        ([*TORCH, "--leds", 10, "--current", 5, "--vin", 3.1], "duty cycle"),
        ([*TORCH, "--current", 20, "--vin", 2.9], "input voltage"),
        ([*TORCH, "--strings", 2], "switch current"),
        ([*TINY, "--strings", 2], "total current"),
        ([*TINY, "--leds", 9, "--vf", 3.1], "over-voltage"),
        ([*TINY, "--vin", 5.6], "input voltage"),
        ([*TINY, "--cout", 4.7], "output capacitor"),
        ([*PHONE, "--strings", 1, "--current", 40], "string current"),
        ([*PANEL, "--strings", 5, "--current", 35], "string current"),
        ([*PHONE, "--current", 31], "string current"),
        ([*PHONE, "--vin", 7], "input voltage"),
        ([*PHONE, "--strings", 3], "strings"),
        ([*PHONE, "--leds", 1, "--vin", 5], "boost"),
        ([*PHONE, "--inductor", 22], "inductor"),
        ([*PHONE, "--cout", 10], "output capacitor"),
        ([*PANEL, "--leds", 14], "over-voltage"),
        ([*PANEL, "--ovp", 48], "output clamp"),
        ([*PANEL, "--fsw", 2e6], "switching frequency"),
        ([*PANEL, "--fdim", 100], "dimming frequency"),
    ],
)
def test_broken_limit_is_named(command, arguments, limit):
    status, out, _ = command("design", *arguments)
    assert (status, out.count("Limit broken")) == (1, 1)
    assert f"Limit broken: {limit}" in out


@pytest.mark.parametrize(("diode", "passes"), [(0, True), (0.1, True), (0.12, False)])
def test_over_voltage_is_sensed_a_diode_above_the_output(design, diode, passes):
    result = design(*PHONE, "--leds", 10, "--vf", 3.58, "--vin", 5, "--diode", diode)
    assert (result["vout"], result["v_sw"]) == pytest.approx((35.89, 35.89 + diode))
    assert (not result["violations"]) == passes


def test_tps61195_gives_the_saturation_current_and_calls_typical_figures_typical(design, command):
    result = design(*PANEL)
    assert result["inductor_saturation"] == pytest.approx(1.3 * result["inductor_peak"])
    lines = command("design", *PANEL)[1].splitlines()
    typical = [line[:17].strip() for line in lines if line.endswith("typical")]
    assert typical == ["R_FSW", "R_FDIM", "OVP divider", "Soft start"]


def test_one_string_parts_have_r_set_and_its_power(design):
    # 9.8 V and 347 mA from 7 V at 80%, with a 0.5 V diode and 7 uH at 1 MHz.
    result = design(*TORCH)
    assert (result["r_set"], result["violations"], "r_iset" in result) == (0.576, [], False)
    assert (result["current_ma"], result["r_set_power"]) == pytest.approx(
        (347.22, 0.06944), rel=1e-4
    )
    assert result["inductor_peak"] == pytest.approx(0.6076 + 0.3204 / 2, abs=1e-4)


@pytest.mark.parametrize(("arguments", "typed"), [(PHONE, 0.02), (PANEL, 0.1), (TORCH, 0.35)])
def test_a_current_that_cannot_be_set_is_refused_and_amperes_are_offered(command, arguments, typed):
    status, out, err = command("design", *arguments, "--current", typed)
    assert (status, out, f"amperes? Then write {typed}A" in err) == (2, "", True)


@pytest.mark.parametrize("chip", BOOSTS)
def test_every_constructor_line_runs(design, chip):
    least, rating = (1000 * amperes for amperes in BOOSTS[chip].current)
    for current in (least, 1.7, 20, 0.99 * rating, rating, 1.005 * rating, 1.1 * rating):
        result = design(*PHONE, "--chip", chip, "--current", current)
        assert result["constructor"] or current > rating
        rig = Rig(PWM_ONLY.get(chip, chip), wiring={"pin": None} if chip == "TPS61195" else None)
        names = {**vars(rig.driver), "board": rig.host.load("board"), "i2c": rig.i2c()}
        names["pwmio"] = rig.host.load("pwmio")
        if result["constructor"]:
            exec(result["constructor"], names)
            assert names["light"].full_scale_current == pytest.approx(result["current_ma"])
            assert (names["light"].interface == "pwm") == (chip in PWM_ONLY)


@pytest.mark.parametrize("bad", [["--vf", "nan"], ["--leds", 0], ["--current", -1], ["--fsw", 1e6]])
def test_bad_input_exits_2(command, bad):
    status, out, err = command("design", *PHONE, *bad)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert bad[0] in err


@pytest.mark.parametrize(("ohms", "nearest"), [(990, 1_000), (9.8e4, 97_600), (4.7e3, 4_750)])
def test_e96(ohms, nearest):
    assert e96_near(ohms)[0] == nearest
