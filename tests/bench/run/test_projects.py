# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x run` on a whole project, on the desktop and on firmware alike."""

import pytest
from example_runs import NO_CHIP

from tps6116x_bench import BenchError
from tps6116x_bench.run.firmware.drive import build_drive

PROJECT = {
    "settings.toml": 'PANEL = "left"\nSTEPS = 3\n',
    "levels.json": "[10, 20]",
    "data/note.txt": "µ",
    "lib/panel/__init__.py": "from .levels import load\nfrom . import extra",
    "lib/panel/levels.py": "import json\nfrom .deep.where import PATH\n"
    "def load():\n with open(PATH) as file:\n  return json.load(file)",
    "lib/panel/extra.py": "import board\nBUTTON = board.GP2",
    "lib/panel/deep/where.py": "from .. import extra\nPATH = '/levels.json'",
    "lib/solo.py": "def twice(x: Undefined) -> Undefined:\n return 2 * x",
    ".venv/big": "x" * 2_000_000,
    ".git/big": "x" * 2_000_000,
    "env/pyvenv.cfg": "x" * 2_000_000,
    "firmware.uf2": "x" * 2_000_000,
}
SCRIPT = """
import os, sys, time, digitalio, keypad, board
import panel.levels
from solo import twice
print(panel.load(), panel.levels.PATH, twice(2), open("data/note.txt").read(), os.listdir("/data"))
print(os.getenv("PANEL"), os.getenv("STEPS"), os.getenv("NO_SUCH", 7), sys.argv)
keys = keypad.Keys((panel.extra.BUTTON, board.GP3), value_when_pressed=False)
button, low = digitalio.DigitalInOut(board.GP4), digitalio.DigitalInOut(board.GP5)
button.pull, low.pull = digitalio.Pull.UP, digitalio.Pull.DOWN
while button.value:
    time.sleep(0.01)
time.sleep(0.3)
print(button.value, low.value, [keys.events.get() for _ in range(5)])
"""
PRINTED = [
    "[10, 20] /levels.json 4 µ ['note.txt']",
    "left 3 7 ['code.py', '--pin', 'a b']",
    "True False [<Event: key_number 0 pressed>, <Event: key_number 1 pressed>,"
    " <Event: key_number 1 released>, <Event: key_number 0 released>, None]",
]
TASKS = """
import asyncio
async def broken(delay):
    await asyncio.sleep_ms(delay)
    raise KeyError(delay)
async def main():
    kept = asyncio.create_task(broken(10))
    asyncio.create_task(broken(20))
    try:
        await asyncio.create_task(broken(30))
    except KeyError:
        print("caught")
    await asyncio.sleep({})
asyncio.run(main())
"""


def test_packages_data_settings_buttons_and_arguments(run, where):
    presses = ["--press", "GP2@0.5:0.4", "--press", "GP3@0.6", "--press", "GP4@0.8"]
    status, out, err = run(SCRIPT, *where, *presses, "--", "--pin", "a b", files=PROJECT)
    assert (status, err, out.splitlines()[:3]) == (*NO_CHIP, PRINTED)
    assert "GPIO" not in out  # the firmware's status LED is not the script's doing


@pytest.mark.parametrize("seconds", [0.01, 1_000], ids=["ends", "is stopped"])
def test_an_exception_that_nobody_awaits_is_shown(run, where, seconds):
    status, out, err = run(TASKS.format(seconds), *where, "--seconds", 0.3)
    assert (status, out.splitlines()[0], err.count("nobody awaited")) == (1, "caught", 2)
    assert [f"KeyError: {delay}" in err for delay in (10, 20, 30)] == [True, True, False]
    assert "in broken" in err


def test_a_reload_ends_the_run_and_the_board_releases_the_pin(run, where):
    source = (
        "import board, digitalio, supervisor, time\n"
        "digitalio.DigitalInOut(board.GP15).switch_to_output(True)\n"
        "print('once')\ntime.sleep(0.01)\nsupervisor.reload()\ntime.sleep(5)"
    )
    status, out, err = run(source, *where)
    assert (status, err, out.count("once"), out.count("starts")) == (0, "", 1, 1)
    assert ("start again" in out, "the light goes off" in out) == (True, True)


def test_a_task_made_before_the_loop_runs_and_is_left_behind_as_on_a_board(run):
    source = """
import asyncio
async def tick():
    try:
        while True:
            print("tick")
            await asyncio.sleep(1)
    finally:
        print("tidied")
asyncio.create_task(tick())
asyncio.get_event_loop().run_until_complete(asyncio.gather(asyncio.sleep_ms(2500)))
"""
    status, out, err = run(source)
    assert (status, err, out.count("tick"), "tidied" in out) == (*NO_CHIP, 3, False)


def test_on_a_pi_other_paths_are_the_computers_and_a_new_file_goes_on_the_drive(
    run, tmp_path, folder
):
    (folder / "mine").write_text("outside")
    source = (
        f"print(open({str(folder / 'mine')!r}).read())\n"
        f"for path in ({str(folder / 'new')!r}, '/tps6116x.log'):\n open(path, 'w').close()"
    )
    assert run(source, "--board", "pi")[1].startswith("outside\n")
    assert ((folder / "new").exists(), (tmp_path / "tps6116x.log").exists()) == (True, True)


@pytest.mark.parametrize(
    ("source", "what"),
    [
        *((f"import {name}", name) for name in ("rotaryio", "displayio", "pulseio")),
        ("import microcontroller\nmicrocontroller.cpu.reset_reason", "cpu.reset_reason"),
        ("import supervisor\nsupervisor.runtime.run_reason", "supervisor.runtime.run_reason"),
        ("from ulab import numpy", "ulab"),
        ("import adafruit_blinka", "adafruit_blinka"),
        ("import wrapper", "neopixel_write"),
        ("import compiled", "compiled.mpy"),
        ("from busio import SPI", "busio.SPI"),
        ("import board\nboard.DISPLAY", "board.DISPLAY"),
    ],
)
def test_what_the_desktop_lacks_gets_one_line_that_names_firmware(run, source, what):
    status, out, err = run(
        source, files={"lib/wrapper.py": "import neopixel_write", "lib/compiled.mpy": ""}
    )
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert (what.removesuffix(".time") in err, "--firmware" in err) == (True, True)


def test_a_script_may_do_without_it_and_an_unknown_module_is_its_own_error(run):
    assert run("try:\n import rotaryio\nexcept ImportError:\n print('none')")[1].startswith("none")
    status, _, err = run("import no_such_module")
    assert (status, "ModuleNotFoundError" in err, "--firmware" in err) == (1, True, False)


def test_an_installed_library_sees_the_virtual_board(run):
    source = "import adafruit_ticks as t, time\nbegan = t.ticks_ms()\ntime.sleep(5)\n"
    assert run(source + "print(round(t.ticks_diff(t.ticks_ms(), began), -1))")[1].startswith(
        "5000\n"
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [(["--press", "GP99@1"], "not a pin"), (["--press", "GP15@1"], "--shorted")],
)
def test_a_press_on_no_buttons_pin_is_refused(run, options, cause):
    status, _, err = run("", *options)
    assert (status, cause in err) == (2, True)


@pytest.mark.parametrize(("count", "size"), [(1, 1_000_000), (1_000, 10)])
def test_a_project_too_large_for_the_drive_is_refused_with_the_culprit(tmp_path, count, size):
    (tmp_path / "sounds").mkdir()
    for number in range(count):
        (tmp_path / "sounds" / f"{number}.wav").write_bytes(bytes(size))
    (tmp_path / "code.py").write_text("")
    with pytest.raises(BenchError, match="too large for a Pico's 1 MiB drive: sounds takes"):
        build_drive(tmp_path / "code.py")


def test_a_loose_script_among_large_files_takes_only_what_it_names(tmp_path):
    files = {"try.py": "import helper", "helper.py": "open('/mine.txt')", "mine.txt": "wanted"}
    for name, text in (files | {"film": "x" * 2_000_000, "other.txt": "unrelated"}).items():
        (tmp_path / name).write_text(text)
    image = build_drive(tmp_path / "try.py")
    assert (b"wanted" in image, b"unrelated" in image) == (True, False)


@pytest.mark.firmware
def test_audio_plays_at_its_sample_rate(run, uf2):
    source = """
import audiopwmio, board, synthio, time
one_note = b"\\x00\\x90\\x40\\x00\\x40\\x80\\x40\\x00"  # for 64 ticks, which is 200 ms
audio = audiopwmio.PWMAudioOut(board.GP2)
audio.play(synthio.MidiTrack(one_note, tempo=320, sample_rate=22_050))
began = time.monotonic_ns()
while audio.playing:
    time.sleep(0.002)
print((time.monotonic_ns() - began) // 1_000_000)
"""
    status, out, err = run(source, "--firmware", uf2, "--seconds", 0.4)
    assert (status, err, int(out.split()[0])) == (*NO_CHIP, pytest.approx(200, abs=25))


@pytest.mark.parametrize(
    ("names", "source", "noted"),
    [
        (["lib/adafruit_tps6116x.mpy"], "import adafruit_tps6116x", True),
        (["adafruit_tps6116x.mpy"], "import adafruit_tps6116x", True),
        (["lib/adafruit_tps6116x.mpy"], "import time", False),
        (
            ["lib/adafruit_tps6116x.mpy", "lib/adafruit_tps6116x.py"],
            "import adafruit_tps6116x",
            False,
        ),
    ],
)
def test_the_desktop_says_when_it_cannot_run_the_projects_compiled_driver(
    run, names, source, noted
):
    _, out, err = run(source, files=dict.fromkeys(names, ""))
    assert (err, "cannot load the project's adafruit_tps6116x.mpy" in out) == (NO_CHIP[1], noted)


@pytest.mark.firmware
@pytest.mark.parametrize(
    "statement", ["from asyncio import *", "from asyncio.core import create_task, run, sleep"]
)
def test_asyncio_takes_no_heap_until_the_script_imports_it(run, uf2, statement):
    source = f"""
import sys
print("asyncio" in sys.modules)
{statement}
async def fail():
    raise KeyError("lost")
async def main():
    create_task(fail())
    await sleep(0.01)
run(main())
"""
    status, out, err = run(source, "--firmware", uf2)
    assert (status, out.split()[0], "KeyError: lost" in err) == (1, "False", True)
