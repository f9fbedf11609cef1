# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Changes the libraries on a board's drive, so that a failure leaves the old copy working."""

from __future__ import annotations

import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from tps6116x_install.split_source import FILE_NAME

_LEFT_BY_COMPUTERS = re.compile(r"\._.+|\.DS_Store|Thumbs\.db|__pycache__")
_VERSION_IN_SOURCE = re.compile(rb'__version__ = "([\w.+-]+)"')
_VERSION_IN_MPY = re.compile(rb"(\d+\.\d+\.\d+[\w.+-]*)\0")


@contextmanager
def alone_on(drive: Path) -> Iterator[None]:
    """Wait for any other install on this drive. Windows cannot lock a folder."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(drive, os.O_RDONLY)
    try:
        with suppress(OSError):  # not every file system has locks
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def copies_in(folder: Path, library: str) -> list[Path]:
    """Each form of a library that a folder holds, in the order in which a board looks for them."""
    forms = (folder / f"{library}{suffix}" for suffix in ("", ".py", ".mpy"))
    return [path for path in forms if path.exists()]


def version_of(copy: Path) -> str | None:
    with suppress(OSError):
        for path in sorted(copy.glob("*.py")) if copy.is_dir() else [copy]:
            content = path.read_bytes()
            if found := _VERSION_IN_SOURCE.search(content) or (
                _VERSION_IN_MPY.search(content) if path.suffix == ".mpy" else None
            ):
                return found[1].decode()
    return None


def install(built: Path, lib: Path) -> list[Path]:
    """Make a file or a folder the only form of its library in `lib`.

    Returns the folders that now hold any of the user's files that were in the way.
    """
    lib.mkdir(exist_ok=True)
    target, package = lib / built.name, lib / built.stem
    draft = lib / f"{built.stem}.partial"  # no import can name it
    retired = None
    try:
        _delete(draft)  # from an install that was cut off
        _copy(built, draft)
        # A board imports a folder before a file, even an empty or half-deleted folder.
        if package.is_dir() or _is_link(package):
            retired = package.rename(_unused_name(package))
        draft.replace(target)
    except BaseException:
        with suppress(OSError):  # the first error is the one to report
            if retired and not os.path.lexists(package):
                retired.rename(package)
            _delete(draft)
        raise
    if retired and _is_link(retired):
        retired.unlink()  # what it points to is not ours
    for other in copies_in(lib, built.stem):
        if other != target:
            other.unlink()
    # An install that was cut off may have left an old folder too.
    old = [it for it in sorted(lib.iterdir()) if re.fullmatch(rf"{built.stem}\.old\d+", it.name)]
    kept = [it for it in old if it.is_dir() and not _is_link(it) and not _clear_out(it, target)]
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


def _is_link(path: Path) -> bool:
    """A symbolic link, or a junction on Windows."""
    return path.is_symlink() or (path.is_dir() and path.resolve().parent != path.parent.resolve())


def _delete(path: Path) -> None:
    if path.is_dir() and not _is_link(path):
        shutil.rmtree(path)
    elif os.path.lexists(path):
        path.unlink()


def _unused_name(package: Path) -> Path:
    names = (package.with_suffix(f".old{number}") for number in count(1))
    return next(path for path in names if not os.path.lexists(path))


def _clear_out(retired: Path, target: Path) -> bool:
    """Delete the driver's files from its old folder, and return whether the folder is gone.

    Other files go back, if there is a new folder and it has no file of that name.
    """
    for path in sorted(retired.iterdir()):
        if FILE_NAME.fullmatch(path.name) or _LEFT_BY_COMPUTERS.fullmatch(path.name):
            _delete(path)
        elif target.is_dir() and not os.path.lexists(target / path.name):
            path.rename(target / path.name)
    if any(retired.iterdir()):
        return False
    retired.rmdir()
    return True
