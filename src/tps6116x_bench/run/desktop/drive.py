# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A board's drive, over the project's folder. Nothing in that folder is ever changed."""

import ast
import errno
import os
import posixpath
import shutil
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NoReturn

from tps6116x_bench.run.script import parse

_MESSAGES = {errno.EROFS: "Read-only filesystem", errno.ENOENT: "No such file/directory"}


def _fail(number: int, path: str = "") -> NoReturn:
    text = _MESSAGES.get(number) or os.strerror(number)
    raise OSError(number, f"{text}: {path}" if path else text)


@dataclass
class _Entry:
    """A file or a folder. `real` is where its content is on this computer."""

    name: str
    real: Path
    is_a_copy: bool = False

    @cached_property
    def children(self) -> dict[str, "_Entry"]:
        """By their names in lower case, as FAT ignores the case."""
        paths = sorted(self.real.iterdir()) if self.real.is_dir() else []
        return {path.name.lower(): _Entry(path.name, path) for path in paths}


class Drive:
    """A script may change the drive only if ``boot.py`` has remounted it. That changes a copy."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder and folder.absolute()
        self.changed: dict[str, None] = {}  # paths on the drive, in order
        self.cwd = "/"
        self._copies = 0

    def real(self, path: Any) -> Path:
        """Where to read a file or a folder."""
        return self._existing(path).real

    def find(self, path: Any) -> Path | None:
        entry = self._entry(self._absolute(path))
        return entry.real if entry else None

    def listdir(self, path: Any = ".") -> list[str]:
        return [entry.name for entry in self._folder_at(path).children.values()]

    def chdir(self, path: Any) -> None:
        self._folder_at(path)
        self.cwd = self._absolute(path)

    def writable(self, path: Any, must_exist: bool = False) -> Path:
        """Where to write a file."""
        siblings, name = self._place_to_change(path)
        entry = self._existing(path) if must_exist else siblings.get(name.lower())
        if entry and entry.real.is_dir():
            _fail(errno.EISDIR, path)
        if not (entry and entry.is_a_copy):
            copy = self._new_copy(entry.name if entry else name)
            if entry:
                shutil.copyfile(entry.real, copy.real)
            entry = siblings[name.lower()] = copy
        return self._note(path, entry).real

    def mkdir(self, path: Any) -> None:
        siblings, name = self._place_to_change(path)
        if name.lower() in siblings:
            _fail(errno.EEXIST)
        siblings[name.lower()] = self._note(path, self._new_copy(name))
        self.real(path).mkdir()

    def remove(self, path: Any, is_a_folder: bool = False) -> None:
        siblings, name = self._place_to_change(path)
        entry = self._existing(path)
        if entry.real.is_dir() != is_a_folder:
            _fail(errno.ENOTDIR if is_a_folder else errno.EISDIR)
        if entry.children:
            _fail(errno.EACCES)  # as FatFs reports a folder that is not empty
        self._note(path, siblings.pop(name.lower()))

    def rename(self, old: Any, new: Any) -> None:
        (source, old_name), (target, name) = map(self._place_to_change, (old, new))
        entry, in_the_way = self._existing(old), target.get(name.lower())
        if in_the_way and in_the_way is not entry and in_the_way.real.is_dir():
            _fail(errno.EISDIR)
        if self._absolute(new).lower().startswith(f"{self._absolute(old)}/".lower()):
            _fail(errno.EINVAL)
        self._note(old, source.pop(old_name.lower())).name = name
        target[name.lower()] = self._note(new, entry)

    @cached_property
    def _scratch(self) -> TemporaryDirectory[str]:
        return TemporaryDirectory(ignore_cleanup_errors=True)

    @cached_property
    def _root(self) -> _Entry:
        return _Entry("", self._folder or Path(self._scratch.name))

    @cached_property
    def _is_remounted(self) -> bool:
        """Whether ``boot.py`` has a call that can give the drive to the script. It is not run."""
        boot = self.find("/boot.py")
        calls = [it for it in ast.walk(parse(boot)) if isinstance(it, ast.Call)] if boot else []
        for call in calls:
            name = ast.unparse(call.func).rpartition(".")[2]
            readonly = [
                *call.args[1:2],
                *(it.value for it in call.keywords if it.arg == "readonly"),
            ]
            stays_read_only = any(isinstance(it, ast.Constant) and it.value for it in readonly)
            if name == "disable_usb_drive" or (name == "remount" and not stays_read_only):
                return True
        return False

    def _absolute(self, path: Any) -> str:
        """A module's ``__file__`` is in the project's folder, which is the top of the drive."""
        if self._folder and Path(os.fsdecode(path)).is_relative_to(self._folder):
            path = f"/{Path(os.fsdecode(path)).relative_to(self._folder).as_posix()}"
        return "/" + posixpath.normpath(posixpath.join(self.cwd, os.fsdecode(path))).lstrip("/")

    def _entry(self, absolute: str) -> _Entry | None:
        entry: _Entry | None = self._root
        for name in filter(None, absolute.lower().split("/")):
            entry = entry and entry.children.get(name)
        return entry

    def _existing(self, path: Any) -> _Entry:
        return self._entry(self._absolute(path)) or _fail(errno.ENOENT, path)

    def _folder_at(self, path: Any) -> _Entry:
        entry = self._existing(path)
        return entry if entry.real.is_dir() else _fail(errno.ENOENT, path)

    def _place_to_change(self, path: Any) -> tuple[dict[str, _Entry], str]:
        if not self._is_remounted:
            _fail(errno.EROFS)
        folder, name = posixpath.split(self._absolute(path))
        return (self._folder_at(folder).children, name) if name else _fail(errno.EINVAL)

    def _new_copy(self, name: str) -> _Entry:
        self._copies += 1
        return _Entry(name, Path(self._scratch.name, str(self._copies)), is_a_copy=True)

    def _note(self, path: Any, entry: _Entry) -> _Entry:
        self.changed[self._absolute(path)] = None
        return entry
