# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Compiles the driver to ``build/mpy/adafruit_tps6116x.mpy``, for a CircuitPython board.

It downloads CircuitPython's own compiler, unless the variable MPY_CROSS names one.
"""

from __future__ import annotations

import sys
from importlib.util import find_spec
from pathlib import Path

from tps6116x_install import ROOT, SOURCE
from tps6116x_install.compiler import (
    HOW_TO_GET_ONE,
    BuildError,
    failure_of,
    find_compiler,
    run_compiler,
)

TARGET = ROOT / "build" / "mpy" / "adafruit_tps6116x.mpy"


def compile_module(compiler: str, source: Path, target: Path) -> None:
    """Write the target only if it is whole, and is a file for CircuitPython."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_suffix(".partial")
    draft.unlink(missing_ok=True)
    try:
        if run_compiler(compiler, "--version").stdout.startswith("MicroPython"):
            raise BuildError(
                f"{compiler} is MicroPython's mpy-cross, whose files do not load on CircuitPython:"
                f" {HOW_TO_GET_ONE}"
            )
        result = run_compiler(compiler, "-o", draft, "-s", source.name, source)
        if result.returncode:
            raise BuildError(f"{compiler} could not compile {source.name}: {failure_of(result)}")
        if not (draft.is_file() and draft.read_bytes().startswith(b"C")):
            raise BuildError(
                f"{compiler} did not write a file for CircuitPython. MicroPython's mpy-cross will"
                f" not do: {HOW_TO_GET_ONE}"
            )
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def compile_libraries(compiler: str, folder: Path) -> dict[str, Path]:
    """The driver and pioasm, compiled as circup would install them, for tests and benchmarks."""
    files = {}
    for name in ("adafruit_tps6116x", "adafruit_pioasm"):
        spec = find_spec(name)
        if not (spec and spec.origin):
            raise BuildError(f"{name} is not installed")
        files[name] = folder / f"{name}.mpy"
        compile_module(compiler, Path(spec.origin), files[name])
    return files


def build(offline: bool = False, target: Path | None = None) -> Path:
    """Compile the driver, and return the file."""
    target = target or TARGET
    target.unlink(missing_ok=True)  # or an old file would pass for the result of a failed build
    compile_module(find_compiler(offline), SOURCE, target)
    return target


def main() -> None:
    try:
        build()
    except (BuildError, OSError) as error:
        sys.exit(f"build_mpy: {error}")
    print(f"Copy {TARGET.relative_to(ROOT)} to CIRCUITPY/lib.")
    print(f"Delete any {SOURCE.name} or folder {SOURCE.stem} from the drive, as those come first.")
