# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Installs the driver on a CircuitPython board, in place of any copy that is in its lib folder."""

from __future__ import annotations

import argparse
import errno
import re
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from tps6116x_install import SOURCE, board_drive, build_mpy, build_source, pioasm, replaced
from tps6116x_install.compiler import BuildError
from tps6116x_install.console import print_any_path
from tps6116x_install.drives import InstallError, find_drive

_DRIVER = "adafruit_tps6116x"
_OLDEST_FIRMWARE = (9, 1)
_USUAL_BOARD = "Adafruit CircuitPython 10.2.1 on 2026-01-01; Raspberry Pi Pico with rp2040"
_FULL = (errno.ENOSPC, errno.EFBIG)
_READ_ONLY = (errno.EROFS, errno.EACCES, errno.EPERM)


def _describe_board(drive: Path) -> str | None:
    """The line in which the firmware gives its version and its processor."""
    path = drive / "boot_out.txt"
    text = path.read_text("utf-8", "replace") if path.is_file() else ""
    found = re.match(r"Adafruit CircuitPython (\d+)\.(\d+)\.\d+.*;.*", text)
    if found and (int(found[1]), int(found[2])) < _OLDEST_FIRMWARE:
        raise InstallError(
            f"the board has CircuitPython {found[1]}.{found[2]}, and the driver needs 9.1 or later."
            " Update it from https://circuitpython.org/downloads."
        )
    return found[0] if found else None


def _build(folder: Path, as_source: bool, offline: bool) -> Path:
    """Build in a folder of this run's own, as another install may run beside it."""
    if not as_source:
        try:
            return build_mpy.build(offline, folder / build_mpy.TARGET.name)
        except BuildError as error:
            print(f"The driver cannot be compiled: {error}.")
            print("Installing the split source, which works as well but is slower to import.")
    return build_source.build(folder / _DRIVER)


def _put_on_drive(built: Path, drive: Path, folder: Path) -> None:
    if copy := replaced.keep_the_source(built, folder):
        print(f"A copy of the source that was on the drive is in {copy}.")
    try:
        kept = board_drive.install(built, folder)
    except OSError as error:
        raise InstallError(_explain(error, built, drive)) from error
    for path in kept:
        _warn(f"files that are not the driver's were in its folder. They are now in {path}.")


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


def _install_pioasm(drive: Path, scratch: Path, board: str | None, offline: bool) -> None:
    old, name = pioasm.imported_copy(drive), pioasm.NAME
    if old and pioasm.can_be_imported(old):
        return
    print(
        f"Replacing {old}, which is empty or is for other firmware" if old else f"Fetching {name}"
    )
    try:
        fetched = pioasm.fetch(scratch / "circup", board or _USUAL_BOARD, offline)
    except pioasm.NotFound as error:
        cure = (
            f"{error}. Copy {name}.mpy from the Bundle at https://circuitpython.org/libraries into"
            f" {old.parent if old else drive / 'lib'}, or run `circup install {name}` when you have"
            " a network."
        )
        if board:
            text = f"the driver was copied, but cannot run on this board without {name}, and {cure}"
            raise InstallError(text) from error
        _warn(f"an RP2040 or RP2350 also needs {name}, but {cure}")
    else:
        _put_on_drive(fetched, drive, old.parent if old else drive / "lib")


def _warn(text: str) -> None:
    print(f"Warning: {text}", file=sys.stderr)


def install(path: str | None, as_source: bool, offline: bool) -> None:
    drive = find_drive(path)
    board, lib = _describe_board(drive), drive / "lib"
    if not board:
        _warn(f"{drive} has no boot_out.txt from CircuitPython, so it may not be a board's drive.")
    with tempfile.TemporaryDirectory() as name, board_drive.alone_on(drive):
        built = _build(Path(name), as_source, offline)
        old = [board_drive.version_of(it) for it in board_drive.copies_in(lib, _DRIVER)[:1]]
        _put_on_drive(built, drive, lib)
        if re.search(r"with rp2\d", board or _USUAL_BOARD, re.IGNORECASE):
            _install_pioasm(drive, Path(name), board, offline)
    for copy in board_drive.copies_in(drive, _DRIVER):
        _warn(f"the board imports {copy} before the driver in lib. Delete it to use the new one.")
    version = board_drive.version_of(SOURCE)
    old_version = f", in place of {old[0] or 'a copy of unknown version'}" if old else ""
    print(f"Installed {lib / built.name}: version {version}{old_version}.")
    print("Eject the drive before you unplug or reset the board, as computers delay their writes.")


def main(arguments: Sequence[str] | None = None) -> int:
    print_any_path()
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
