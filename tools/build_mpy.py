# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Compiles the driver to ``build/mpy/adafruit_tps6116x.mpy``, for a CircuitPython board.

It downloads CircuitPython's own compiler, unless the variable MPY_CROSS names one.
"""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCE = ROOT / "adafruit_tps6116x.py"
TARGET = ROOT / "build" / "mpy" / "adafruit_tps6116x.mpy"

_RELEASE = "10.2.1"  # the files that its compiler writes load on CircuitPython 9 and 10
_HOW_TO_GET_ONE = (
    f"get mpy-cross {_RELEASE} for your system from"
    " https://adafruit-circuit-python.s3.amazonaws.com/index.html?prefix=bin/mpy-cross/"
    " and set MPY_CROSS to its path"
)
# This runs in a process of its own, because the build tools print much when they fail.
_DOWNLOAD = f"""
from circuitpython_build_tools.build import mpy_cross
print(mpy_cross({{"tag": "{_RELEASE}", "name": "{_RELEASE}"}}, quiet=True))
"""
_TIMEOUT = 600  # seconds; where there is no download for the system, the tools build a compiler


class BuildError(Exception):
    """The message is one line, for the user."""


def _run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, capture_output=True, text=True, errors="replace", timeout=_TIMEOUT, check=False
    )


def find_compiler() -> str:
    """The compiler that MPY_CROSS names, or else the official one."""
    if named := os.environ.get("MPY_CROSS"):
        return named
    if not find_spec("circuitpython_build_tools"):
        raise BuildError(f"run `pip install circuitpython-build-tools`, or {_HOW_TO_GET_ONE}")
    try:
        download = _run(sys.executable, "-c", _DOWNLOAD)
        if not download.returncode:
            return download.stdout.splitlines()[-1]
    except subprocess.TimeoutExpired:
        pass
    raise BuildError(f"cannot download the compiler. If there is no network, {_HOW_TO_GET_ONE}")


def compile_module(compiler: str, source: Path, target: Path) -> None:
    """Write the target only if it is whole, and is a file for CircuitPython."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_suffix(".partial")
    draft.unlink(missing_ok=True)
    try:
        if _run(compiler, "--version").stdout.startswith("MicroPython"):
            raise BuildError(
                f"{compiler} is MicroPython's mpy-cross, whose files do not load on CircuitPython:"
                f" {_HOW_TO_GET_ONE}"
            )
        result = _run(compiler, "-o", draft, "-s", source.name, source)
        if result.returncode:
            cause = " ".join(result.stderr.split()) or f"exit status {result.returncode}"
            raise BuildError(f"{compiler} could not compile {source.name}: {cause}")
        if not (draft.is_file() and draft.read_bytes().startswith(b"C")):
            raise BuildError(
                f"{compiler} did not write a file for CircuitPython. MicroPython's mpy-cross will"
                f" not do: {_HOW_TO_GET_ONE}"
            )
        draft.replace(target)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise BuildError(f"cannot run the compiler {compiler}: {error}") from error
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


def main() -> None:
    TARGET.unlink(missing_ok=True)  # or an old file would pass for the result of a failed build
    try:
        compile_module(find_compiler(), SOURCE, TARGET)
    except BuildError as error:
        sys.exit(f"build_mpy: {error}")
    print(f"Copy {TARGET.relative_to(ROOT)} to CIRCUITPY/lib.")
    print(f"Delete any {SOURCE.name} from the drive, as the board would import that instead.")


if __name__ == "__main__":
    main()
