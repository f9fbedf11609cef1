# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``open``, ``io`` and ``os``. A board has only its drive, and a Pi has the real files."""

import errno
import io
import os
import sys
import sysconfig
from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from tps6116x_bench.run.desktop.drive import Drive

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_LIBRARIES = sysconfig.get_path("purelib")  # where a library from pip has its own data
_OS = vars(os) | {
    "register_at_fork": lambda **_: None,  # a script cannot fork, and a hook is kept for ever
}


def modules_of_a_board(drive: Drive) -> dict[str, dict[str, Any]]:
    def open_file(file: Any, mode: str = "r", *arguments: Any, **options: Any) -> Any:
        if set(mode) & set("wax+"):
            file = drive.writable(file, must_exist="r" in mode)
        elif not Path(os.fsdecode(file)).is_relative_to(_LIBRARIES):
            file = drive.real(file)
        return open(file, mode, *arguments, **options)

    def makedirs(name: Any, mode: int = 0o777, exist_ok: bool = False) -> None:
        for folder in (*reversed(Path(name).parents), Path(name)):
            if not drive.find(folder) or (folder == Path(name) and not exist_ok):
                drive.mkdir(folder)

    def getenv(key: str, default: Any = None) -> Any:
        return _settings(drive.find("/settings.toml")).get(key, default)

    questions = {
        name: _on(lambda path: drive.find(path) or "", getattr(os.path, name))
        for name in ("exists", "isfile", "isdir", "getsize")
    }
    members = {
        **{name: _on(drive.real, _OS[name]) for name in _OS.keys() & ("stat", "statvfs")},
        **dict.fromkeys(("remove", "unlink"), drive.remove),
        **dict.fromkeys(("rename", "replace"), drive.rename),
        "rmdir": partial(drive.remove, is_a_folder=True),
        "utime": _on(partial(drive.writable, must_exist=True), os.utime),
        "listdir": drive.listdir,
        "mkdir": drive.mkdir,
        "makedirs": makedirs,
        "chdir": drive.chdir,
        "getcwd": lambda: drive.cwd,
        "getenv": getenv,
        "sep": "/",
        "sync": lambda: None,
        "uname": _Uname,
        "path": SimpleNamespace(**vars(os.path) | questions),
    }
    return {"os": _OS | members, "io": vars(io) | {"open": open_file}}


class _Uname(NamedTuple):
    sysname: str = "rp2040"
    nodename: str = "rp2040"
    release: str = "10.2.1"
    version: str = "10.2.1 on 2026-05-13"
    machine: str = "Raspberry Pi Pico with rp2040"


def modules_of_a_pi(folder: Path | None) -> dict[str, dict[str, Any]]:
    """A path leads to the script's folder if that has it or could have it."""

    def place(path: Any) -> Any:
        if not (folder and isinstance(path, str | Path)):
            return path
        there = folder.absolute() / os.fspath(path).lstrip("/")
        is_new = os.path.isabs(path) and not os.path.exists(path) and os.path.isdir(there.parent)
        return str(there) if os.path.exists(there) or is_new else path

    def getenv(key: str, default: Any = None) -> Any:
        return _settings(folder and folder / "settings.toml").get(key, os.getenv(key, default))

    names = ("listdir", "stat", "statvfs", "remove", "unlink", "mkdir", "rmdir", "utime")
    members = {
        **{name: _on(place, _OS[name]) for name in _OS.keys() & names},
        "rename": lambda old, new: os.rename(place(old), place(new)),
        "getenv": getenv,
        "sched_setscheduler": _keep_priority,
    }
    return {"os": _OS | members, "io": vars(io) | {"open": _on(place, open)}}


def _settings(path: Path | None) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text("utf-8-sig")) if path and path.is_file() else {}
    except ValueError as error:
        raise ValueError(f"settings.toml: {error}") from None


def _on(place: Callable[[Any], Any], function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        return function(*map(place, arguments[:1]), *arguments[1:], **options)

    return call


def _keep_priority(*_: object) -> None:
    """Refuse real-time priority, as for an ordinary user. It would only occupy a real core."""
    raise PermissionError(errno.EPERM, os.strerror(errno.EPERM))
