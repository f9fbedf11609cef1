# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The exit status and the JSON of `run`, which a project's CI relies on."""

import json
import re
import struct

import pytest

from tps6116x_bench.run import command as run_command
from tps6116x_bench.shared.chips.limits import LIMITS

START = "import board, busio, pwmio, time\nfrom adafruit_tps6116x import *\n"
LIGHTS = {
    "TPS61163A": "TPS61163A(board.GP15, brightness=0.1{})",
    "TPS61165": "TPS61165(board.GP15, r_set=10, brightness=0.1{})",
    "TPS61195": "TPS61195(busio.I2C(board.GP5, board.GP4), brightness=0.1{})",
}
LATER = "time.sleep(1)\nlight.brightness = 0.2\ntime.sleep(0.5)\n"


def report(run, source, *options):
    status, out, _ = run(START + source, "--json", *options)
    found = json.loads(out)
    assert found["status"] == status
    return status, *found["lights"]


@pytest.mark.parametrize("chip", LIGHTS)
@pytest.mark.parametrize(
    ("rest", "dips", "status"),
    [
        (LATER, ["0.5"], 0),
        (LATER, ["0.4:0.2", "0.5:0.2"], 0),
        (LATER, ["0.5", "1.4"], 1),
        (LATER, ["0.5", "1.4:9"], 1),
        ("while True: time.sleep(1)", ["0.5"], 1),
        ("time.sleep(1)\nlight.deinit()\ntime.sleep(1)", ["0.5"], 1),
        ("light.deinit()\ntime.sleep(1)", ["0.7"], 0),
        ("time.sleep(1)\nlight.enabled = False", ["0.5"], 0),
    ],
)
def test_a_brown_out_fails_the_run_unless_the_chip_gets_its_level_again(
    run, chip, rest, dips, status
):
    options = [f"--brown-out={dip}" for dip in dips]
    found, light = report(run, f"light = {LIGHTS[chip].format('')}\n{rest}", *options)
    assert (found, [it["rule"] for it in light["violations"]]) == (status, ["brown_out"] * status)


def test_a_light_that_is_released_at_full_scale_fails_on_either_runner(run, where):
    source = f"with {LIGHTS['TPS61163A'].format('')}:\n    time.sleep(4)"
    status, light = report(run, source, "--brown-out", 3, *where)
    assert (status, "at deinit()" in light["violations"][0]["message"]) == (1, True)


@pytest.mark.parametrize("chip", ["TPS61163A", "TPS61165"])
@pytest.mark.parametrize("dip", ["0.5", "0:0.5"])
def test_with_no_acknowledge_the_light_stays_at_full_scale(run, chip, dip):
    status, light = report(
        run, f"light = {LIGHTS[chip].format(', ack=False')}\n{LATER}", "--brown-out", dip
    )
    assert (status, light["violation_count"], round(light["final_current"])) == (1, 1, 20)


@pytest.mark.parametrize(("length", "status"), [(2, 0), (20, 1)])
def test_a_script_may_wait_for_a_late_supply(run, length, status):
    source = f"""while True:
    try:
        light = {LIGHTS["TPS61163A"].format("")}
        break
    except RuntimeError:
        time.sleep(0.5)
"""
    assert report(run, source, "--brown-out", f"0:{length}")[0] == status


def test_other_faults_are_still_judged_after_a_brown_out(run):
    source = """import digitalio
pin = digitalio.DigitalInOut(board.GP15)
light = TPS61163A(pin, brightness=0.1)
time.sleep(1)
pin.value = False
pin.value = True
time.sleep(1)
light.enabled = False
"""
    verdicts = [report(run, source, *dip)[1]["violations"] for dip in ([], ["--brown-out", 0.5])]
    assert verdicts[0] and verdicts[0] == verdicts[1]


@pytest.mark.parametrize(
    ("source", "options", "status"),
    [
        ("import digitalio\ndigitalio.DigitalInOut(board.GP3).switch_to_output(True)", [], 2),
        ("TPS61163A(board.GP15, enabled=False)", [], 2),
        ("TPS61163A(board.GP15, enabled=False)", ["--brown-out", 0.05], 2),
        ("TPS61163A(board.GP15, ack=False)", ["--absent"], 0),
        ("1 / 0", [], 1),
    ],
)
def test_a_run_in_which_no_chip_started_has_judged_nothing(run, source, options, status):
    found, _, err = run(START + source, *options)
    assert (found, "nothing was judged" in err) == (status, status == 2)


def test_json_has_each_lights_currents_and_whole_timeline_and_none_of_the_scripts_output(run):
    source = f"""{START}import sys
first, second = TPS61163A(board.GP15, brightness=1), TPS61163A(board.GP16, brightness=0.5)
print("said"), sys.stdout.write("written")
time.sleep(1)
for code in range(200): first.code = code
"""
    status, out, err = run(source, "--json", "--r-iset", "63.4k")
    first, second = json.loads(out)["lights"]
    assert (status, err, first["channel"], second["channel"]) == (
        0,
        "said\nwritten",
        "GP15",
        "GP16",
    )
    figures = [
        (it["peak_current"], it["final_current"], it["time_at_full_scale"])
        for it in (first, second)
    ]
    assert figures[0] == pytest.approx((19.97, 19.97 * 199 / 511, 1.21), abs=0.02)
    assert figures[1] == pytest.approx((10, 10, 0), abs=0.01)
    assert sum(it["kind"] == "code" for it in first["timeline"]) == len(first["frames"]) > 200
    assert "Peak current: 19.97 mA" in run(source)[1]


@pytest.mark.parametrize(("typed", "seconds"), [("10min", 600), ("2h", 7200), ("1,5 hours", 5400)])
def test_a_time_may_be_in_minutes_or_hours(run, typed, seconds):
    out = run("import time\ntime.sleep(1e5)", "--seconds", typed)[1]
    assert f"stopped at {seconds} s" in out


@pytest.mark.parametrize("option", ["--seconds=10m", "--brown-out=1:2M", "--press=GP2@1m"])
def test_a_bare_m_is_refused(run, option):
    status, _, err = run("", option)
    assert (status, "min: write the one you mean" in err) == (2, True)


@pytest.mark.parametrize(("name", "status"), [("brigthness", 1), ("enable", 1), ("label", 0)])
def test_a_misspelt_attribute_fails_the_run_and_another_is_a_note(run, name, status):
    found, out, _ = run(f"{START}light = TPS61163A(board.GP15)\nlight.{name} = 1")
    assert (found, f"sets `{name}`" in out) == (status, True)


@pytest.mark.parametrize("level", [0, 0.5])
def test_a_light_that_gave_no_light_is_noted(run, level):
    out = run(f"{START}TPS61163A(board.GP15, brightness={level})\ntime.sleep(0.1)")[1]
    assert ("never gave any light" in out) == (not level)


@pytest.mark.parametrize(
    ("pwm", "is_noted"),
    [("pwm=pwmio.PWMOut(board.GP14, frequency=20_000)", True), ("board.GP15", False)],
)
def test_pwm_that_freezes_in_a_light_sleep_is_noted(run, pwm, is_noted):
    sleep = "alarm.light_sleep_until_alarms(alarm.time.TimeAlarm(monotonic_time=3))"
    out = run(f"{START}import alarm\nTPS61163A({pwm}, brightness=0.3)\ntime.sleep(0.1)\n{sleep}")[1]
    assert ("froze" in out) == is_noted


@pytest.mark.parametrize("en", ["", ", en=board.GP15"])
def test_a_tps61195_under_pwm_shows_its_first_level(run, en):
    light = f"TPS61195(pwm=pwmio.PWMOut(board.GP14, frequency=1000), brightness=0.3{en})"
    assert re.search(r"duty 30\.0%.*6\.02 mA", run(f"{START}{light}\ntime.sleep(0.1)")[1])


@pytest.mark.parametrize(
    ("rule", "value", "shown"),
    [("ratio", 1.9996, "1.9996"), ("long", 360_001, "360.001 us"), ("ratio", 1.5, "1.5")],
)
def test_a_miss_has_enough_digits_to_show(rule, value, shown):
    assert f"is {shown}, and" in LIMITS[rule].missed_by(value)


@pytest.mark.parametrize(
    ("blocks", "total", "cause"),
    [(99, 100, "cut short"), (101, 100, "too large"), (5000, 5000, "too large")],
)
def test_a_uf2_that_is_not_whole_is_refused(run, tmp_path, blocks, total, cause):
    block = struct.pack("<8sIIIII", b"UF2\nWQ]\x9e", 0, 0x10000000, 256, 0, total).ljust(512, b"\0")
    (tmp_path / "a.uf2").write_bytes(block * blocks)
    status, _, err = run("", "--firmware", tmp_path / "a.uf2")
    assert (status, cause in err) == (2, True)


def test_a_run_that_is_too_long_to_keep_is_stopped(run, tmp_path, monkeypatch):
    monkeypatch.setattr(run_command, "_MOST_EDGES", 1000)
    light = "TPS61163A(pwm=pwmio.PWMOut(board.GP14, frequency=20_000), brightness=0.3)"
    source = f"{START}{light}\ntime.sleep(1e4)"
    status, _, err = run(source, "--vcd", tmp_path / "a.vcd", "--seconds", "1h")
    assert (status, "1,000 edges" in err) == (2, True)


def test_a_long_text_report_keeps_its_ends_and_counts_all_frames(run, monkeypatch):
    monkeypatch.setattr("tps6116x_bench.run.wiring._LONGEST_TIMELINE", 40)
    loop = "for code in (*range(100), 511, *range(100, 200)): light.code = code"
    out = run(f"{START}light = TPS61163A(board.GP15, ack=False)\n{loop}")[1]
    assert all(it in out for it in ("code 199,", "202 frames, no violations", "current: 19.97 mA"))
