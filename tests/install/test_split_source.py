# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The split source is the same module, and neither it nor the one file may outgrow a Pico."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest
from installing import clone, files_in, run_in
from rig import ROOT

from tps6116x_install.split_source import split

SOURCE = (ROOT / "adafruit_tps6116x.py").read_text("utf-8")
PIECES = {name: text for name, text in split(SOURCE).items() if name != "__init__.py"}
# Bytes on a 64-bit computer, with the mpy-cross that the tests install. Never raise the first:
# a Pico with CircuitPython 10 has nothing to spare.
HEAP_FOR_THE_ONE_FILE = 245_000
HEAP_FOR_A_PIECE = 80_000


def compiles_in(heap, source, folder):
    (folder / "adafruit_tps6116x.py").write_text(source, "utf-8")
    compiler = Path(sys.executable).with_name("mpy-cross")
    command = [compiler, "-X", f"heapsize={heap}", "adafruit_tps6116x.py"]
    return subprocess.run(command, cwd=folder, capture_output=True).returncode == 0


def test_the_heap_needed_to_compile_the_module_has_not_grown(tmp_path):
    assert compiles_in(HEAP_FOR_THE_ONE_FILE, SOURCE, tmp_path)


def test_the_limit_on_that_heap_leaves_no_room_to_grow(tmp_path):
    """If this fails, the module has shrunk. Lower the limit, so that the gain is kept."""
    assert not compiles_in(HEAP_FOR_THE_ONE_FILE - 1_000, SOURCE, tmp_path)


@pytest.mark.parametrize("name", PIECES)
def test_each_piece_compiles_in_a_third_of_that_heap(name, tmp_path):
    assert compiles_in(HEAP_FOR_A_PIECE, PIECES[name], tmp_path)


def statements(source):
    """Each statement but the docstrings, by where it begins."""
    return {
        (node.lineno, node.col_offset, type(node))
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.stmt)
        and not isinstance(node, ast.Pass)
        and not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))
    }


def test_every_statement_is_in_a_piece_and_on_its_own_line():
    assert set().union(*map(statements, PIECES.values())) == statements(SOURCE)


def test_a_piece_repeats_the_private_consts_that_it_uses_and_those_behind_them():
    padding = f"TEXT = {'x' * 7_000!r}"
    source = f"#\n#\n#\n_A = const(1)\n_B = const(_A + 1)\n_C = const(3)\n{padding}\nb = _B\n"
    namespace = {"const": int}
    exec(split(source)["piece_2.py"], namespace)
    assert (namespace["b"], "_C" in namespace, "TEXT" in namespace) == (2, False, False)


def test_the_standard_library_alone_builds_it_and_no_old_piece_stays(tmp_path):
    package = clone(tmp_path) / "build/source/adafruit_tps6116x"
    package.mkdir(parents=True)
    (package / "piece_99.py").touch()
    result = run_in(tmp_path, sys.executable, "-S", "tools/build_source.py")
    assert (result.returncode, result.stderr, "CIRCUITPY/lib" in result.stdout) == (0, "", True)
    assert files_in(package) == {name: text.encode() for name, text in split(SOURCE).items()}


def test_a_traceback_leads_to_the_line_in_the_one_file(run, where):
    script = "import board, adafruit_tps6116x\nadafruit_tps6116x.TPS61163A(board.GP15).code = 512"
    files = {f"lib/adafruit_tps6116x/{name}": text for name, text in split(SOURCE).items()}
    status, _, err = run(script, *where, files=files)
    line = int(err.rpartition('adafruit_tps6116x.py", line ')[2].partition(",")[0])
    assert (status, "raise error(" in SOURCE.splitlines()[line - 1]) == (1, True)
