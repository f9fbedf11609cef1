# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Starts and stops a light's service on the running system."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

_PREFIX = "tps6116xctl: "
_GOOD_NEWS = ("serving ", "following ", "took back ", "the chip has ")  # how those lines begin


def _run(*command: str) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            command, capture_output=True, text=True, errors="replace", check=False
        )
    except FileNotFoundError:
        return subprocess.CompletedProcess(command, 127, "", f"{command[0]} is not installed")


def check_running() -> None:
    if not Path("/run/systemd/system").is_dir():
        raise RuntimeError(
            "systemd is not running here. Use --root / to write the files and start nothing, or"
            " run `tps6116xctl serve`"
        )


def reload(backlight: str | None = None) -> None:
    """Have systemd and udev read their files, and apply the rule to a device that exists."""
    _run("systemctl", "daemon-reload")
    _run("udevadm", "control", "--reload")
    if backlight and (device := Path("/sys/class/backlight", backlight)).exists():
        _run("udevadm", "trigger", "--action=add", "--settle", str(device))


def state_of(unit: str) -> str:
    """Such as active, activating, inactive or failed."""
    return _run("systemctl", "is-active", f"{unit}.service").stdout.strip() or "unknown"


def last_error(unit: str) -> str | None:
    """From this boot, with its time. Empty if there is none, and None if it cannot be seen."""
    options = ("--quiet", "--boot", "--output=short", "--no-hostname", "--lines=200")
    lines = _run("journalctl", *options, f"--unit={unit}.service").stdout.splitlines()
    said = (re.fullmatch(rf"(.{{15}}) \S+ (?:{_PREFIX}|(?=\w+Error:))(.*)", line) for line in lines)
    errors = [f"{it[1]}, {it[2]}" for it in said if it and not it[2].startswith(_GOOD_NEWS)]
    return ["", *errors][-1] if lines or not os.geteuid() else None


def stop(unit: str) -> None:
    done = _run("systemctl", "stop", f"{unit}.service")
    if done.returncode:
        raise RuntimeError(f"cannot stop {unit}: {done.stderr.strip()}")


def restart(unit: str) -> str | None:
    """Return why the service did not start, or None if it did."""
    with tempfile.TemporaryDirectory() as folder:
        journal = ("journalctl", "--quiet", "--output=cat", f"--cursor-file={folder}/cursor")
        _run(*journal, "--lines=1")  # so that the next reading begins here
        done = _run("systemctl", "restart", f"{unit}.service")
        if not done.returncode:
            return None
        _run("journalctl", "--sync")
        lines = _run(*journal).stdout.splitlines()
    # The journal may not know the unit of a process that ended at once, so go by the text.
    ours = [line.removeprefix(_PREFIX) for line in lines if line.startswith(_PREFIX)]
    errors = [line for line in lines if "Error" in line or "Failed" in line]
    return (ours[-1:] or errors[:1] or [done.stderr.strip()])[0]
