# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The self-test, on the bench: each chip passes, and each fault gets its own diagnosis."""

import json
import re

import pytest
from example_runs import example
from rig import DUAL, SINGLE

from tps6116x_bench.run.desktop.runner import run_on_desktop
from tps6116x_bench.run.hardware.circuit import Circuit
from tps6116x_bench.run.job import Job
from tps6116x_bench.shared.chips import Options, make_chip

FAMILIES = ["TPS61163A", "TPS61165", "TPS61158"]
UART = {"PIN": "'/dev/ttyAMA0'"}


def source_for(chip="TPS61163A", **constants):
    text = example("selftest").read_text("utf-8")
    for name, value in {
        "CHIP": repr(chip),
        "OHMS": 10 if chip in SINGLE else 63_400,
        **constants,
    }.items():
        text, count = re.subn(
            rf"^{name}(: .*?)? = .*", f"{name} = {value}", text, flags=re.MULTILINE
        )
        assert count == 1
    return text


@pytest.fixture
def selftest(run):
    def go(*options, chip="TPS61163A", **constants):
        _, out, err = run(source_for(chip, **constants), "--json", "--seconds", 60, *options)
        report = json.loads(out)
        assert report["error"] is None
        (light,) = report["lights"]
        assert light["final_current"] == 0 or "a pull-up can light" in err
        return err.partition("\ntps6116x:")[0].splitlines()[-1], err, light

    return go


@pytest.mark.parametrize("chip", [*DUAL, *SINGLE, "TPS61195"])
def test_each_chip_passes_when_it_is_named(selftest, chip):
    verdict, said, light = selftest(chip=chip)
    assert (verdict[:4], light["violations"], light["chip"]) == ("PASS", [], chip)
    expected = re.findall(r"expect ([\d.]+) mA", said)[:3]
    assert set(expected) <= {f"{frame['current']:.2f}" for frame in light["frames"]}
    assert (len(expected), "mV at FB" in said) == (3, chip in SINGLE)
    assert ("0x2c" if chip == "TPS61195" else "300 changes") in said
    assert light["peak_current"] < 11


@pytest.mark.firmware
@pytest.mark.parametrize("form", ["compiled", "split"])
def test_it_passes_on_the_firmware(selftest, uf2, compiled_libraries, monkeypatch, form):
    if form == "split":
        monkeypatch.delitem(compiled_libraries, "adafruit_tps6116x", raising=False)
    verdict, said, light = selftest("--firmware", uf2, HOLD=0.1)
    assert (verdict[:4], light["violations"], "circuitpython" in said) == ("PASS", [], True)


@pytest.mark.firmware
@pytest.mark.parametrize(
    ("option", "chip", "verdict"),
    [
        ("--chip=TPS61158", "TPS61163A", "FAIL: the chip answers as a TPS61158"),
        ("--pulled-up", "TPS61165", "FAIL: the line is high"),
        ("--rise-time=50", "TPS61165", "UNCONFIRMED"),
        ("--chip=TPS61195", "TPS61195", "PASS"),
    ],
)
def test_its_other_paths_run_on_the_firmware(selftest, uf2, option, chip, verdict):
    assert selftest("--firmware", uf2, option, chip=chip, HOLD=0.1)[0].startswith(verdict)


@pytest.mark.parametrize(
    ("named", "fitted"), [(a, b) for a in FAMILIES for b in FAMILIES if a != b]
)
def test_the_wrong_family_is_named(selftest, named, fitted):
    verdict, _, light = selftest("--chip", fitted, chip=named)
    assert verdict.startswith(f"FAIL: the chip answers as a {fitted}")
    assert {frame["code"] for frame in light["frames"]} == {8}


@pytest.mark.parametrize(
    ("options", "constants", "verdict"),
    [
        (["--absent"], {}, "FAIL: no chip answers"),
        (["--shorted"], {}, "FAIL: .* shorted to ground"),
        (["--shorted"], {"PULL": "'down'"}, "FAIL: EN is stuck low"),
        (["--pulled-up"], {}, "FAIL: .* tied to VIN"),
        (["--pulled-up"], {"PULL": "'up'"}, "PASS"),
        (["--pulled-down"], {"PULL": "'down'"}, "UNCONFIRMED: .* pull-down"),
        (["--rise-time", 50], {}, "UNCONFIRMED: .* rises too slowly"),
        ([], {"PIN": "board.D18"}, "UNCONFIRMED: .* plain pin"),
        ([], {"PIN": "board.D18", "WIRING": "{'sense': board.D23}"}, "PASS"),
        ([], {"WIRING": "{'pwm_enable': board.GP14}"}, "PASS"),
        ([], {**UART, "WIRING": "{'gate': board.D23}"}, "PASS"),
        (["--absent"], {**UART, "WIRING": "{'gate': board.D23}"}, "FAIL: no chip answers"),
        ([], {**UART, "WIRING": "{'ack': False}"}, "UNCONFIRMED"),
        ([], {"OHMS": 10}, "FAIL: .*r_iset"),
        (["--absent"], {"CHIP": "'TPS61195'"}, "FAIL: No answer from a TPS61195"),
        (
            ["--board=pico", "--chip=TPS61195", "--open-string=3"],
            {"CHIP": "'TPS61195'", "PIN": None},
            "FAIL: .* status",
        ),
    ],
)
def test_each_fault_gets_its_own_diagnosis(selftest, options, constants, verdict):
    found, _, light = selftest(*options, **constants)
    assert re.match(verdict, found), found
    assert light["violations"] == [] or verdict.startswith("FAIL")


@pytest.mark.parametrize("keeps_counting", [False, True])
@pytest.mark.parametrize("pull", [None, "'down'"])
@pytest.mark.parametrize(
    ("named", "fitted"), [(a, b) for a in FAMILIES for b in FAMILIES if a != b]
)
def test_no_frame_puts_a_code_in_a_chip_of_another_family(
    tmp_path, named, fitted, pull, keeps_counting
):
    chip = make_chip(fitted, Options(lenient=True, keeps_counting=keeps_counting))
    (tmp_path / "code.py").write_text(source_for(named, PULL=pull))
    run_on_desktop(Job(tmp_path / "code.py", 60, print, [Circuit(chip, pulled_down=bool(pull))]))
    assert set(chip.log.codes) == (set() if pull else {8})
