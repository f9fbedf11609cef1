# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``open`` and ``os``, with the script's folder as the drive."""

import ast
import errno
import os
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from tps6116x_bench.run.script import parse

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib


class Files:
    """Maps a path to the drive if the drive has it or could have it, and else to the computer.

    A board's script can change only the drive, and only if ``boot.py`` has remounted it.
    """

    def __init__(self, drive: Path | None, is_linux: bool) -> None:
        self._drive, self._is_linux = drive and drive.absolute(), is_linux

    def open(self, file: Any, mode: str = "r", *arguments: Any, **options: Any) -> Any:
        place = self._place_to_change if set(mode) & set("wax+") else self._place
        return open(place(file), mode, *arguments, **options)

    def _place_to_change(self, path: Any) -> Any:
        if self._is_linux or not (self._drive and isinstance(path, str | Path)):
            return self._place(path)
        if not _remounts(self._drive / "boot.py"):
            raise OSError(errno.EROFS, "Read-only filesystem")
        return str(self._drive / os.fspath(path).lstrip("/"))

    def _place(self, path: Any) -> Any:
        if not (self._drive and isinstance(path, str | Path)):
            return path
        there = self._drive / os.fspath(path).lstrip("/")
        is_new = os.path.isabs(path) and not os.path.exists(path) and os.path.isdir(there.parent)
        return str(there) if os.path.exists(there) or is_new else path

    def _getenv(self, key: str, default: Any = None) -> Any:
        path = self._drive and self._drive / "settings.toml"
        try:
            settings = tomllib.loads(path.read_text("utf-8-sig")) if path and path.is_file() else {}
        except ValueError as error:
            raise ValueError(f"settings.toml: {error}") from None
        return settings.get(key, os.getenv(key, default))

    def modules(self) -> dict[str, dict[str, Any]]:
        members = dict(vars(os))
        for name in members.keys() & ("listdir", "stat", "statvfs"):
            members[name] = _on(self._place, members[name])
        for name in ("remove", "unlink", "mkdir", "rmdir", "utime"):
            members[name] = _on(self._place_to_change, members[name])
        members.update(
            rename=lambda old, new: os.rename(*map(self._place_to_change, (old, new))),
            getenv=self._getenv,
            sched_setscheduler=_keep_priority,
            register_at_fork=lambda **_: None,  # a script cannot fork, and a hook is kept for ever
        )
        return {"os": members}


def _on(place: Callable[[Any], Any], function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        return function(*map(place, arguments[:1]), *arguments[1:], **options)

    return call


def _remounts(boot: Path) -> bool:
    """Whether ``boot.py`` has a call that can give the drive to the script. It is not run."""
    for call in (node for node in ast.walk(parse(boot)) if isinstance(node, ast.Call)):
        name = ast.unparse(call.func).rpartition(".")[2]
        readonly = [*call.args[1:2], *(it.value for it in call.keywords if it.arg == "readonly")]
        stays_read_only = any(isinstance(it, ast.Constant) and it.value for it in readonly)
        if name == "disable_usb_drive" or (name == "remount" and not stays_read_only):
            return True
    return False


def _keep_priority(*_: object) -> None:
    """Refuse real-time priority, as for an ordinary user. It would only occupy a real core."""
    raise PermissionError(errno.EPERM, os.strerror(errno.EPERM))
