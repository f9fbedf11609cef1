# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Gets a working ``adafruit_pioasm`` for an RP2040 or RP2350."""

from __future__ import annotations

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from tps6116x_install.board_drive import copies_in

NAME = "adafruit_pioasm"

_MPY_HEADER = b"C\x06"  # CircuitPython's, in the format of versions 9 and 10
_LEAST_MPY_SIZE = 5  # bytes: more than a header
_CIRCUP_TIMEOUT = 600  # seconds; its first run downloads every Bundle


class NotFound(Exception):
    """The message says why circup could not get it."""


def imported_copy(drive: Path) -> Path | None:
    """The copy that the board would import, whether or not it works."""
    return next((it for folder in (drive, drive / "lib") for it in copies_in(folder, NAME)), None)


def can_be_imported(copy: Path) -> bool:
    if copy.is_dir():
        return any(map(can_be_imported, copies_in(copy, "__init__")[:1]))
    content = copy.read_bytes()
    if copy.suffix == ".mpy":
        return content.startswith(_MPY_HEADER) and len(content) >= _LEAST_MPY_SIZE
    return bool(content.strip(b"\0\xff \r\n"))  # a write that was cut off can leave blank flash


def fetch(folder: Path, board: str, offline: bool) -> Path:
    """circup fetches it into a folder of ours, so that a full drive never gets half of it.

    If circup cannot, this returns the copy that pip has installed.
    """
    (folder / "lib").mkdir(parents=True)
    (folder / "boot_out.txt").write_text(f"{board}\nBoard ID:unknown\n", "utf-8")
    problems = []
    for cached_only in (True,) if offline else (False, True):
        problems.append(_run_circup(folder, cached_only))
        for copy in copies_in(folder / "lib", NAME):  # circup's exit status does not tell
            if can_be_imported(copy):
                return copy
    if from_pip := installed_by_pip():
        return from_pip
    raise NotFound(problems[0])


def installed_by_pip() -> Path | None:
    spec = find_spec(NAME)
    path = Path(spec.origin) if spec and spec.origin else None
    return path if path and path.name == f"{NAME}.py" and can_be_imported(path) else None


def _run_circup(folder: Path, offline: bool) -> str:
    """Ask circup for pioasm. Returns the reason to give if pioasm does not arrive."""
    if not find_spec("circup"):
        return "circup is not installed (`pip install circup`)"
    circup = [sys.executable, "-c", "from circup import main; main()", "--allow-unsupported"]
    try:
        result = subprocess.run(
            [*circup, *(["--offline"] if offline else []), "--path", folder, "install", NAME],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_CIRCUP_TIMEOUT,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return "circup's download did not end"
    if offline:
        return "circup has no copy of it, and --offline was given"
    last_line = (result.stdout + result.stderr).strip().rpartition("\n")[2]
    return f"circup could not fetch it ({last_line.strip()})"
