# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Changes the libraries on a board's drive, so that a failure leaves the old copy working."""

from __future__ import annotations

import os
import re
import shutil
from contextlib import suppress
from itertools import count
from pathlib import Path

from tps6116x_install.split_source import FILE_NAME

_LEFT_BY_COMPUTERS = re.compile(r"\._.+|\.DS_Store|Thumbs\.db|__pycache__")


def copies_in(folder: Path, library: str) -> list[Path]:
    """Each form of a library that a folder holds, in the order in which a board looks for them."""
    forms = (folder / f"{library}{suffix}" for suffix in ("", ".py", ".mpy"))
    return [path for path in forms if path.exists()]


def install(built: Path, lib: Path) -> Path | None:
    """Make a file or a folder the only form of its library in `lib`.

    Returns the folder that now holds any of the user's files that were in the way.
    """
    lib.mkdir(exist_ok=True)
    target, package = lib / built.name, lib / built.stem
    draft = lib / f"{built.stem}.partial"  # no import can name it
    retired = None
    try:
        _delete(draft)  # from an install that was cut off
        _copy(built, draft)
        # A board imports a folder before a file, even an empty or half-deleted folder.
        if package.is_dir():
            retired = package.rename(_unused_name(package))
        draft.replace(target)
    except BaseException:
        with suppress(OSError):  # the first error is the one to report
            if retired and not package.exists():
                retired.rename(package)
            _delete(draft)
        raise
    for other in copies_in(lib, built.stem):
        if other != target:
            other.unlink()
    kept = retired and _clear_out(retired, target)
    if hasattr(os, "sync"):  # the user may pull the cable as soon as the command ends
        os.sync()
    return kept


def _copy(source: Path, target: Path) -> None:
    """Copy only the contents: on a Mac, attributes would make a hidden file beside each one."""
    if source.is_dir():
        target.mkdir()
        for path in sorted(source.iterdir()):
            _copy(path, target / path.name)
        return
    with target.open("wb") as file:
        file.write(source.read_bytes())
        file.flush()
        os.fsync(file.fileno())  # a full drive may say so only here


def _delete(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    elif path.exists():
        path.unlink()


def _unused_name(package: Path) -> Path:
    names = (package.with_suffix(f".old{number}") for number in count(1))
    return next(path for path in names if not path.exists())


def _clear_out(retired: Path, target: Path) -> Path | None:
    """Delete the driver's files from its old folder. Other files go back if there is a new one."""
    for path in sorted(retired.iterdir()):
        if FILE_NAME.fullmatch(path.name) or _LEFT_BY_COMPUTERS.fullmatch(path.name):
            _delete(path)
        elif target.is_dir():
            path.rename(target / path.name)
    if any(retired.iterdir()):
        return retired
    retired.rmdir()
    return None
