# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The three forms of the driver on a board: compiled, the split source, and the one file."""

import os
import shutil
import sys

import pytest
from installing import clone, run_in
from rig import ROOT

from adafruit_tps6116x import __version__
from tps6116x_bench.run.firmware import drive
from tps6116x_bench.run.libraries import installed
from tps6116x_install.board_drive import version_of

pytestmark = pytest.mark.firmware

PROGRAM = """
import board, displayio
{before}
from adafruit_tps6116x import TPS61163A
light = TPS61163A(board.GP15, brightness=0.25)
{after}
light.brightness = 0.5
"""
BITMAP = "picture = displayio.Bitmap(320, 240, {})"
ONE_FILE = {"lib/adafruit_tps6116x.py": (ROOT / "adafruit_tps6116x.py").read_text("utf-8")}


def program(before="", after=""):
    return PROGRAM.format(before=before, after=after)


@pytest.fixture(params=["compiled", "split"])
def installed_form(request, compiled_libraries, tmp_path, tmp_path_factory):
    """Runs the installer on a project that has a broken copy in each form."""
    if not compiled_libraries:
        pytest.skip("MPY_CROSS is not set")
    (tmp_path / "lib/adafruit_tps6116x").mkdir(parents=True)
    for form in ("/__init__.py", ".py", ".mpy"):
        (tmp_path / f"lib/adafruit_tps6116x{form}").write_text("raise ImportError")
    shutil.copy(compiled_libraries["adafruit_pioasm"], tmp_path / "lib")
    (tmp_path / "boot_out.txt").write_text("Adafruit CircuitPython 9.1.4 on a day; with rp2040")
    options = ["--path", tmp_path, "--offline", *["--source"] * (request.param == "split")]
    project = clone(tmp_path_factory.mktemp("clone"))
    compiler = os.environ["MPY_CROSS"]
    result = run_in(project, sys.executable, "tools/install.py", *options, MPY_CROSS=compiler)
    assert (result.returncode, result.stderr, "Replacing" in result.stdout) == (0, "", False)
    (tmp_path / "boot_out.txt").unlink()
    assert version_of(next(tmp_path.glob("lib/adafruit_tps6116x*"))) == __version__
    assert (tmp_path / "lib/adafruit_tps6116x").is_dir() == (request.param == "split")


@pytest.mark.parametrize(
    "script",
    [program(before=f"import asyncio\n{BITMAP.format(16)}"), program(after=BITMAP.format(256))],
    ids=["after asyncio and a 38 KB bitmap", "before a 77 KB bitmap"],
)
def test_an_installed_driver_runs_beside_a_whole_screens_bitmap(run, uf2, installed_form, script):
    status, out, err = run(script, "--firmware", uf2)
    assert (status, err, "code 256, 10.00 mA" in out) == (0, "", True)


@pytest.mark.parametrize("installed_form", ["compiled"], indirect=True)
def test_the_compiled_driver_imports_after_a_77_kb_bitmap(run, uf2, installed_form):
    status, out, err = run(program(before=BITMAP.format(256)), "--firmware", uf2)
    assert (status, err, "code 256, 10.00 mA" in out) == (0, "", True)


def test_a_project_with_no_copy_gets_the_split_source(run, uf2, monkeypatch):
    monkeypatch.setattr(drive, "installed", installed)  # and not the compiled libraries
    script = program("import asyncio", "import adafruit_tps6116x as it; print(it.__file__)")
    status, out, err = run(script, "--firmware", uf2)
    assert (status, err, "code 256, 10.00 mA" in out) == (0, "", True)
    assert "/lib/adafruit_tps6116x/__init__.py" in out


def test_the_one_file_imports_beside_a_small_program(run, uf2):
    script = program(after="import adafruit_tps6116x as it; print(it.__file__)")
    status, out, err = run(script, "--firmware", uf2, files=ONE_FILE)
    assert (status, err, "code 256, 10.00 mA" in out) == (0, "", True)
    assert "/lib/adafruit_tps6116x.py" in out


def test_a_memory_error_with_the_one_file_gets_a_note_that_names_the_installer(run, uf2):
    status, out, err = run(program(before=BITMAP.format(256)), "--firmware", uf2, files=ONE_FILE)
    assert (status, "MemoryError" in err, "python tools/install.py" in out) == (1, True, True)


def test_a_memory_error_with_an_installed_driver_gets_no_such_note(run, uf2, installed_form):
    status, out, err = run(program(after="bytearray(500_000)"), "--firmware", uf2)
    assert (status, "MemoryError" in err, "install.py" in out) == (1, True, False)
