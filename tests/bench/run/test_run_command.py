# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x run` on the desktop, and each example."""

import json
import re
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest
from example_runs import EXAMPLES, example
from rig import DUAL, ROOT, SINGLE

START = "import board, time\nfrom adafruit_tps6116x import TPS61163A\n"


def test_every_example_is_listed():
    elsewhere = ["display_idle", "kiosk_sensor_raspberry_pi"]  # on the firmware, and on a service
    assert set((ROOT / "examples").glob("*.py")) == set(map(example, [*EXAMPLES, *elsewhere]))


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(run, name):
    options, expected = EXAMPLES[name]
    status, out, err = run(example(name).read_text(), *options)
    assert (status, err) == (0, "")
    assert [text for text in expected if text not in out] == []
    assert len(out.partition("Timeline")[2].splitlines()) < 60


@pytest.mark.parametrize("chip", DUAL + SINGLE)
def test_each_chip_runs_its_familys_example(run, chip):
    name, family = ("acknowledge", "TPS61163A") if chip in DUAL else ("tps61165", "TPS61165")
    status, out, _ = run(example(name).read_text().replace(family, chip))
    assert status == 0
    assert ("code 511, 19.97 mA" if chip in DUAL else "code 31, 20.00 mA") in out


@pytest.mark.parametrize(
    ("options", "status", "text"),
    [
        (["--absent"], 0, "No backlight: No acknowledge"),
        (["--shorted"], 0, "No backlight: EN is stuck low"),
        (["--lose-frame", 3], 0, "loses the frame for code 1"),
        (["--brown-out", 0.5], 0, "VIN browns out"),
        (["--rise-time", 2.5, "--ack-time", 30], 0, "confirmed code 511"),
        (["--rise-time", 50], 0, "No backlight: EN is stuck low"),
        (["--pulled-down"], 0, "No backlight: EN is stuck low"),
        (["--pin", "GP2"], 2, "The chip never started"),
    ],
)
def test_faults(command, options, status, text):
    result = command("run", example("acknowledge"), *options)
    assert (result[0], text in result[1]) == (status, True)


def test_timings_stand_beside_their_limits(run):
    rows = [line.split("  ") for line in run(START + "TPS61163A(board.GP15)")[1].splitlines()]
    cells = [[cell.strip() for cell in row if cell] for row in rows]
    assert ["detection pulse", "318.4 us", "at least 260 us"] in cells


def test_error_in_the_script_exits_1_with_its_traceback(run):
    status, out, err = run(START + "TPS61163A(board.GP15).code = 512")
    assert status == 1
    assert 'code.py", line 3' in err
    assert "ValueError: code must be" in err
    assert "tps6116x_bench" not in err
    assert "code 0" in out


@pytest.mark.parametrize(("source", "status"), [("def", 1), ("exit(3)", 1), ("exit()", 0)])
def test_exit_status(run, source, status):
    assert run(f"{START}from sys import exit\nTPS61163A(board.GP15)\n{source}")[0] == status


@pytest.mark.parametrize(
    "loop",
    [
        "while True: pass",
        "while True:\n try: time.sleep(1)\n except BaseException: pass",
        "any(never for never in iter(int, 1))",
    ],
)
def test_endless_script_stops_at_seconds(run, loop):
    status, out, _ = run(START + "TPS61163A(board.GP15, brightness=1)\n" + loop, "--seconds", 0.5)
    assert status == 0
    assert "code 511" in out
    assert "stopped at 0.5 s" in out


def test_asyncio_sleeps_in_virtual_time(run):
    source = """import asyncio
async def main():
    light = TPS61163A(board.GP15)
    while True:
        await asyncio.sleep(100)
        light.code += 1
asyncio.run(main())"""
    assert "5 frames, no violations" in run(START + source, "--seconds", 350)[1]


def test_modules_beside_the_script_see_the_board(run, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "panel.py").write_text(START + "light = TPS61163A(board.GP3)")
    assert "code 7," in run("from panel import light\nlight.code = 7", "--pin", "GP3")[1]


def test_vcd_decodes_to_the_same_frames_and_the_plot_is_annotated(run, command, tmp_path):
    vcd, plot = tmp_path / "out.vcd", tmp_path / "out.svg"
    source = START + "TPS61163A(board.GP15, ack=True, brightness=1).code = 9"
    assert run(source, "--vcd", vcd, "--plot", plot)[0] == 0
    frames = json.loads(command("decode", vcd, "--json")[1])["frames"]
    assert [(frame["code"], frame["acknowledged"]) for frame in frames] == [
        (511, False),
        (511, True),
        (9, True),
    ]
    for label in ("detection 318", "code 511", "address 0x8F", "acknowledge", "LED current"):
        assert label in plot.read_text("utf-8")


def test_plot_of_a_script_that_does_nothing(run, tmp_path):
    assert run("", "--plot", tmp_path / "out.png")[0] == 2
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--chip", "LM3409"], "invalid choice"),
        (["--pin", "GP99"], "not a pin"),
        (["--seconds", "nan"], "not a number"),
        (["--plot", "out.doc"], ".png"),
        (["--vcd", "no/such/folder.vcd"], "cannot write"),
        (["--vcd", "code.py"], "it is the input"),
        (["--pwm-pin", "GP15"], "different pins"),
        (["--firmware", "missing.uf2"], "cannot read"),
        (["--firmware", "code.py"], "not a UF2"),
        (["--firmware", "a.uf2", "--board", "pi"], "on a Pico"),
    ],
)
def test_bad_input_exits_2_with_one_line(run, monkeypatch, tmp_path, options, cause):
    monkeypatch.chdir(tmp_path)
    status, out, err = run("print(1)", *options)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert (tmp_path / "code.py").read_text() == "print(1)"


def test_bare_driver_imports_no_transport_library():
    names = "{'rp2pio', 'adafruit_pioasm', 'adafruit_bus_device', 'digitalio', 'board'}"
    code = f"import sys, adafruit_tps6116x; print({names} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"


BY_HAND = """
import board, digitalio, microcontroller
pin = digitalio.DigitalInOut(board.GP15)
pin.switch_to_output(False)
def hold(level, micros):
    pin.value = level
    microcontroller.delay_us(micros)
for level, micros in ((False, 5000), (True, 150), (False, 300), (True, 20)):
    hold(level, micros)
for _ in range(6):
    for byte in (100, 0, 0x8F):
        for bit in range(8):
            one = byte >> bit & 1
            hold(False, {short} if one else {long})
            hold(True, {long} if one else {short})
    hold(False, {short})
    hold(True, 1000)
"""


@pytest.mark.parametrize(("short", "long"), [(1, 9), (10, 27), (20, 60), (150, 350)])
def test_a_correct_bit_bang_by_hand_gets_no_fault_from_the_bench(run, short, long):
    status, out, _ = run(BY_HAND.format(short=short, long=long))
    assert (status, out.splitlines()[-1], "code 100," in out) == (
        0,
        "6 frames, no violations",
        True,
    )


def test_an_empty_loop_takes_time_in_proportion(run):
    source = "for count in (10, 30):\n began = time.monotonic_ns()\n for _ in range(count): pass\n"
    out = run(
        f"import time\n{source} print(round((time.monotonic_ns() - began) / 1e4))", "--board", "pi"
    )[1]
    assert out.split()[:2] == ["1", "3"]


@pytest.mark.parametrize("source", ["print(1)", START + "TPS61163A(board.GP15, brightness=1)"])
def test_a_chip_that_never_started_is_not_no_violations(run, source):
    assert run(source, "--pin", "GP2")[1].endswith("\nno frames, the chip never started\n")


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("TPS61163A(board.GP15, brightness=0.5)", "releases its pins, and the light goes off"),
        ("TPS61163A(board.D18, brightness=0.5)", "as they are, and the light stays on at 10.00 mA"),
        (
            "TPS61195(board.I2C(), brightness=0.2)",
            "releases its pins, and the light stays on at 4.01",
        ),
        ("TPS61163A(board.GP15, brightness=0.5).deinit()", "and the light stays off"),
        ("TPS61163A(board.GP15, ack=True, brightness=0.5)", "the light goes off"),
        ("TPS61163A(board.GP15, brightness=0.5, bit_rate=2000).fade(1, 1, wait=False)", "goes off"),
        ("TPS61163A(pwm=pwmio.PWMOut(board.GP2, frequency=20000), brightness=0.5)", "goes off"),
    ],
)
def test_what_the_board_does_at_the_end_is_shown_and_is_no_violation(run, source, words):
    status, out, _ = run(
        f"import board, pwmio, time\nfrom adafruit_tps6116x import *\n{source}\ntime.sleep(0.014)"
    )
    assert (status, "the script ends" in out, words in out) == (0, True, True)


def test_output_and_progress_come_as_the_script_runs(tmp_path):
    (tmp_path / "code.py").write_text("import time\nprint('begun')\nwhile True: time.sleep(0.0001)")
    command = [sys.executable, "-m", "tps6116x_bench", "run", tmp_path / "code.py", "--seconds=1e5"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as running:
        try:
            assert running.stdout.readline() == "begun\n"
            assert "s of at most 100000 s" in running.stderr.readline()
        finally:
            running.kill()


def test_the_desktops_modules_do_not_import_each_other_in_a_circle():
    sources = (ROOT / "src/tps6116x_bench/run/desktop").rglob("*.py")
    pattern = r"(?s)from tps6116x_bench\.run\.desktop([\w.]*) import (\(.*?\)|[^\n]*)"
    graph = {
        path.stem: {
            word
            for match in re.findall(pattern, path.read_text())
            for word in re.findall(r"\w+", " ".join(match))
        }
        for path in sources
    }
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("computer") < order.index("rp2pio") < order.index("host")
