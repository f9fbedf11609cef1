# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``open`` and ``os``, with the script's folder as the drive."""

import errno
import os
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib


class Files:
    """Maps a path to the drive if the drive has it or could have it, and else to the computer."""

    def __init__(self, drive: Path | None) -> None:
        self._drive = drive and drive.absolute()
        self.open = self._on_drive(open)

    def _place(self, path: Any) -> Any:
        if not (self._drive and isinstance(path, str | Path)):
            return path
        there = self._drive / os.fspath(path).lstrip("/")
        is_new = os.path.isabs(path) and not os.path.exists(path) and os.path.isdir(there.parent)
        return str(there) if os.path.exists(there) or is_new else path

    def _on_drive(self, function: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(function)
        def call(*arguments: Any, **options: Any) -> Any:
            return function(*map(self._place, arguments[:1]), *arguments[1:], **options)

        return call

    def _getenv(self, key: str, default: Any = None) -> Any:
        path = self._drive and self._drive / "settings.toml"
        try:
            settings = tomllib.loads(path.read_text("utf-8-sig")) if path and path.is_file() else {}
        except ValueError as error:
            raise ValueError(f"settings.toml: {error}") from None
        return settings.get(key, os.getenv(key, default))

    def modules(self) -> dict[str, dict[str, Any]]:
        members = dict(vars(os))
        for name in ("listdir", "stat", "remove", "unlink", "mkdir", "rmdir", "statvfs"):
            if name in members:
                members[name] = self._on_drive(members[name])
        members["rename"] = lambda old, new: os.rename(self._place(old), self._place(new))
        return {"os": members | {"getenv": self._getenv, "sched_setscheduler": _keep_priority}}


def _keep_priority(*_: object) -> None:
    """Refuse real-time priority, as for an ordinary user. It would only occupy a real core."""
    raise PermissionError(errno.EPERM, os.strerror(errno.EPERM))
