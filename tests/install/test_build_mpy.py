# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`make mpy`, in a copy of the project, with stand-ins for the compiler and its download."""

import sys
from pathlib import Path

import pytest
from installing import COMPILED, clone, files_in, run_in, stand_in_compiler

from tps6116x_install import build_mpy


@pytest.fixture
def project(tmp_path):
    (tmp_path / "build/mpy").mkdir(parents=True)
    (tmp_path / "build/mpy/adafruit_tps6116x.mpy").write_bytes(b"C, from an earlier build")
    return clone(tmp_path)


def build(project, compiler, make=False):
    command = ["make", "mpy"] if make else [sys.executable, "tools/build_mpy.py"]
    return run_in(project, *command, MPY_CROSS=compiler), files_in(project / "build/mpy")


@pytest.mark.parametrize("make", [False, True])
def test_it_writes_the_file_and_says_where_to_copy_it(project, make):
    result, files = build(project, stand_in_compiler(project), make)
    assert (result.returncode, result.stderr, "CIRCUITPY/lib" in result.stdout) == (0, "", True)
    assert files == {"adafruit_tps6116x.mpy": COMPILED}


def test_with_no_compiler_named_it_downloads_one(server):
    assert (build_mpy.build().read_bytes(), len(server.asked)) == (COMPILED, 1)


@pytest.mark.parametrize(
    ("compiler", "cause"),
    [
        ({"maker": "MicroPython"}, "is MicroPython's mpy-cross"),
        ({"head": b"M"}, "MicroPython's mpy-cross will not do"),
        ({"error": "line 3\nSyntaxError"}, "line 3 SyntaxError"),
        (Path(sys.executable).with_name("mpy-cross"), "is MicroPython's mpy-cross"),  # from PyPI
        ("no-such-compiler", "cannot run the compiler no-such-compiler"),
    ],
)
def test_a_failed_build_says_why_in_one_line_and_leaves_no_file(project, compiler, cause):
    if isinstance(compiler, dict):
        compiler = stand_in_compiler(project, **compiler)
    result, files = build(project, compiler)
    assert (result.returncode, result.stderr.count("\n"), files) == (1, 1, {})
    assert cause in result.stderr
