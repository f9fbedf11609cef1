# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`make mpy`, in a copy of the project, with stand-ins for the compiler and its download."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from rig import ROOT

COMPILER = """#!{python}
import sys
if sys.argv[1] == "--version":
    print("{maker} 10.2.1; mpy-cross emitting mpy v6.3")
    sys.exit()
open(sys.argv[sys.argv.index("-o") + 1], "wb").write({head!r} + open(sys.argv[-1], "rb").read())
sys.exit({error!r})
"""


@pytest.fixture
def project(tmp_path):
    (tmp_path / "tools").mkdir()
    for name in ("Makefile", "adafruit_tps6116x.py", "tools/build_mpy.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "build/mpy").mkdir(parents=True)
    (tmp_path / "build/mpy/adafruit_tps6116x.mpy").write_bytes(b"C, from an earlier build")
    return tmp_path


def stand_in(project, maker="CircuitPython", head=b"C", error=None):
    path = project / "a compiler"
    path.write_text(COMPILER.format(python=sys.executable, maker=maker, head=head, error=error))
    path.chmod(0o755)
    return path


def build(project, compiler="", download="raise SystemExit('no download is expected')", make=False):
    tools = project / "site" / "circuitpython_build_tools"
    tools.mkdir(parents=True)
    (tools / "__init__.py").touch()
    (tools / "build.py").write_text(f"def mpy_cross(version, quiet):\n    {download}")
    environment = os.environ | {"MPY_CROSS": str(compiler), "PYTHONPATH": str(tools.parent)}
    command = ["make", "mpy"] if make else [sys.executable, "tools/build_mpy.py"]
    result = subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)
    files = {path.name: path.read_bytes() for path in (project / "build/mpy").iterdir()}
    return result, files


@pytest.mark.parametrize("way", ["named", "make", "downloaded"])
def test_it_writes_the_file_and_says_where_to_copy_it(project, way):
    compiler = stand_in(project)
    if way == "downloaded":
        result, files = build(project, download=f"return {str(compiler)!r}")
    else:
        result, files = build(project, compiler, make=way == "make")
    assert (result.returncode, result.stderr, "CIRCUITPY/lib" in result.stdout) == (0, "", True)
    assert files == {"adafruit_tps6116x.mpy": b"C" + (ROOT / "adafruit_tps6116x.py").read_bytes()}


def test_with_no_network_one_line_says_where_to_get_a_compiler_and_how_to_name_it(project):
    result, files = build(project, download="print('fatal:\\nno route'); raise OSError")
    assert (result.returncode, result.stdout, result.stderr.count("\n"), files) == (1, "", 1, {})
    assert all(words in result.stderr for words in ("no network", "https://", "MPY_CROSS"))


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
        compiler = stand_in(project, **compiler)
    result, files = build(project, compiler)
    assert (result.returncode, result.stderr.count("\n"), files) == (1, 1, {})
    assert cause in result.stderr
