# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Installs the driver on a CircuitPython board, in place of any copy that is in its lib folder."""

from __future__ import annotations

import argparse
import errno
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from tps6116x_install import board_drive, build_mpy, build_source
from tps6116x_install.compiler import BuildError

_DRIVER, _PIOASM = "adafruit_tps6116x", "adafruit_pioasm"
_OLDEST_FIRMWARE = (9, 1)
_USUAL_BOARD = "Adafruit CircuitPython 10.2.1 on 2026-01-01; Raspberry Pi Pico with rp2040"
_CIRCUP_TIMEOUT = 600  # seconds; its first run downloads every Bundle
_FULL = (errno.ENOSPC, errno.EFBIG)
_READ_ONLY = (errno.EROFS, errno.EACCES, errno.EPERM)


class InstallError(Exception):
    """The message is one line, which tells the user what to do."""


def drive_root(text: str) -> str:
    """The folder that the user meant by `--path`.

    On Windows, ``E:`` is the current folder on that drive, and ``"E:\\"`` arrives as ``E:"``.
    """
    letter = re.fullmatch(r'([A-Za-z]:)[\\/]?"?', text)
    return f"{letter[1]}\\" if letter else text.removesuffix('"')


def _find_drive(given: str | None) -> Path:
    if given is not None:
        if not (given and Path(drive_root(given)).is_dir()):
            raise InstallError(f"there is no drive at {given}. Plug in the board, or check --path.")
        return Path(drive_root(given))
    try:
        from circup.command_utils import find_device
    except ImportError as error:
        raise InstallError(
            "circup is needed to find the board. Run `pip install circup`, or name the board's"
            " drive with --path."
        ) from error
    found = find_device()
    if not found:
        raise InstallError(
            "no CIRCUITPY drive was found. Plug in the board with a cable that carries data, or"
            " name its drive with --path."
        )
    return Path(found)


def _describe_board(drive: Path) -> str:
    """The line in which the firmware gives its version and its processor."""
    path = drive / "boot_out.txt"
    text = path.read_text("utf-8", "replace") if path.is_file() else ""
    found = re.match(r"Adafruit CircuitPython (\d+)\.(\d+)\.\d+.*;.*", text)
    if found and (int(found[1]), int(found[2])) < _OLDEST_FIRMWARE:
        raise InstallError(
            f"the board has CircuitPython {found[1]}.{found[2]}, and the driver needs 9.1 or later."
            " Update it from https://circuitpython.org/downloads."
        )
    return found[0] if found else _USUAL_BOARD


def _build(as_source: bool, offline: bool) -> Path:
    if not as_source:
        try:
            return build_mpy.build(offline)
        except BuildError as error:
            print(f"The driver cannot be compiled: {error}.")
            print("Installing the split source, which works as well but is slower to import.")
    return build_source.build()


def _put_on_drive(built: Path, drive: Path) -> None:
    try:
        kept = board_drive.install(built, drive / "lib")
    except OSError as error:
        raise InstallError(_explain(error, built, drive)) from error
    print(f"Installed {drive / 'lib' / built.name}")
    if kept:
        _warn(f"files that are not the driver's were in its folder. They are now in {kept}.")


def _explain(error: OSError, built: Path, drive: Path) -> str:
    if error.errno in _FULL:
        size = sum(path.stat().st_size for path in (built.iterdir() if built.is_dir() else [built]))
        return (
            f"{drive} is full, and {built.name} needs about {size // 1000 + 1} KB beside any old"
            " copy. Delete some files, empty the drive's trash, and try again."
        )
    if error.errno in _READ_ONLY:
        return (
            f"{drive} is read-only ({error.strerror}). If boot.py calls storage.remount, start the"
            " board in safe mode. Otherwise unplug it, plug it in again, and try again."
        )
    return f"cannot write to {drive}: {error}. Unplug the board, plug it in again, and try again."


def _install_pioasm(drive: Path, board: str, offline: bool) -> None:
    """circup fetches it into a folder of ours, so that a full drive never gets half of it."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "lib").mkdir()
        Path(folder, "boot_out.txt").write_text(f"{board}\nBoard ID:unknown\n", "utf-8")
        problems = []
        for cached_only in (True,) if offline else (False, True):
            problems.append(_run_circup(folder, cached_only))
            fetched = board_drive.copies_in(Path(folder, "lib"), _PIOASM)
            if fetched:  # circup's exit status does not tell
                _put_on_drive(fetched[0], drive)
                return
    _warn(
        f"an RP2040 or RP2350 also needs {_PIOASM}, but {problems[0]}. Copy {_PIOASM}.mpy from the"
        f" Bundle at https://circuitpython.org/libraries into {drive / 'lib'}, or run"
        f" `circup install {_PIOASM}` when you have a network."
    )


def _run_circup(folder: str, offline: bool) -> str:
    """Ask circup for pioasm. Returns the reason to give if pioasm does not arrive."""
    if not find_spec("circup"):
        return "circup is not installed (`pip install circup`)"
    circup = [sys.executable, "-c", "from circup import main; main()", "--allow-unsupported"]
    try:
        result = subprocess.run(
            [*circup, *(["--offline"] if offline else []), "--path", folder, "install", _PIOASM],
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


def _warn(text: str) -> None:
    print(f"Warning: {text}", file=sys.stderr)


def install(path: str | None, as_source: bool, offline: bool) -> None:
    drive = _find_drive(path)
    board = _describe_board(drive)
    _put_on_drive(_build(as_source, offline), drive)
    has_pioasm = any(board_drive.copies_in(folder, _PIOASM) for folder in (drive, drive / "lib"))
    if re.search(r"with rp2\d", board, re.IGNORECASE) and not has_pioasm:
        print(f"Fetching {_PIOASM}")
        _install_pioasm(drive, board, offline)
    for copy in board_drive.copies_in(drive, _DRIVER):
        _warn(f"the board imports {copy} before the driver in lib. Delete it to use the new one.")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--path", metavar="DRIVE", help="the board's drive, if it is not CIRCUITPY")
    parser.add_argument("--source", action="store_true", help="install the split source")
    parser.add_argument("--offline", action="store_true", help="use no network")
    args = parser.parse_args(arguments)
    try:
        install(args.path, args.source, args.offline)
    except (InstallError, OSError, SyntaxError) as error:
        print(f"install: {error}", file=sys.stderr)
        return 1
    return 0
