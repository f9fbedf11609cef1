# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Finds out whether a serial port carries the console or a login, without opening it."""

import os
import stat
from contextlib import suppress
from pathlib import Path

_SYS, _PROC = Path("/sys"), Path("/proc")
_LOGIN = "a login, as the serial console does"


def user_of_device(device: int) -> str:
    """Who uses the port with this device number, in words. It is empty if nobody does."""
    name = (_SYS / f"dev/char/{os.major(device)}:{os.minor(device)}").resolve().name
    with suppress(FileNotFoundError):  # a container may have no such file
        if name in (_SYS / "class/tty/console/active").read_text("ascii").split():
            return "the console"
    for status in _PROC.glob("[0-9]*/stat"):
        with suppress(OSError, IndexError):  # the process has ended
            # The fifth field after the command's name is the controlling terminal.
            if int(status.read_bytes().rpartition(b")")[2].split()[4]) == device:
                return _LOGIN
    return ""


def user_of_forbidden_port(path: str) -> str:
    """The same for a port that this process is not allowed to open."""
    status = os.stat(path)
    if not stat.S_ISCHR(status.st_mode):
        return ""
    # A login leaves its port crw--w----. That shows even where other users' processes are hidden.
    is_write_only = status.st_mode & stat.S_IRWXG == stat.S_IWGRP
    return user_of_device(status.st_rdev) or (_LOGIN if is_write_only else "")
