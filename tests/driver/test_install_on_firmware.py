# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The two ways to install the driver on a board: compiled, and as source."""

import shutil

import pytest
from rig import ROOT

pytestmark = pytest.mark.firmware

BESIDE_A_DISPLAY = """
import board, displayio
{before}
from adafruit_tps6116x import TPS61163A
light = TPS61163A(board.GP15, brightness=0.25)
{after}
light.brightness = 0.5
"""
SOURCE = {"lib/adafruit_tps6116x.py": (ROOT / "adafruit_tps6116x.py").read_text("utf-8")}


def beside_a_bitmap(when, colours):
    lines = {"before": "", "after": "", when: f"picture = displayio.Bitmap(320, 240, {colours})"}
    return BESIDE_A_DISPLAY.format(**lines)


@pytest.fixture
def compiled_install(compiled_libraries, tmp_path):
    if not compiled_libraries:
        pytest.skip("MPY_CROSS is not set")
    (tmp_path / "lib").mkdir()
    for path in compiled_libraries.values():
        shutil.copy(path, tmp_path / "lib")


@pytest.mark.parametrize(("when", "colours"), [("before", 256), ("after", 16)])
def test_the_compiled_module_runs_beside_a_whole_screens_bitmap(
    run, uf2, compiled_install, when, colours
):
    status, out, err = run(beside_a_bitmap(when, colours), "--firmware", uf2)
    assert (status, err, "code 256, 10.00 mA" in out) == (0, "", True)


def test_the_source_imports_and_lights_the_panel(run, uf2):
    script = BESIDE_A_DISPLAY.format(before="", after="")
    status, out, err = run(script, "--firmware", uf2, files=SOURCE)
    assert (status, err, "code 256, 10.00 mA" in out, ".mpy" in out) == (0, "", True, False)


def test_a_memory_error_with_the_source_gets_a_note_that_names_the_mpy(run, uf2):
    status, out, err = run(beside_a_bitmap("before", 256), "--firmware", uf2, files=SOURCE)
    assert (status, "MemoryError" in err) == (1, True)
    assert "put adafruit_tps6116x.mpy in lib/" in out


def test_a_memory_error_with_the_compiled_module_gets_no_such_note(run, uf2, compiled_install):
    script = BESIDE_A_DISPLAY.format(before="", after="bytearray(500_000)")
    status, out, err = run(script, "--firmware", uf2)
    assert (status, "MemoryError" in err, ".mpy" in out) == (1, True, False)
