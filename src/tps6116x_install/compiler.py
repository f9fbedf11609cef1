# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Finds CircuitPython's compiler, mpy-cross, and downloads the official one for this computer.

It never builds one, as that needs a C toolchain and a clone of CircuitPython.
"""

from __future__ import annotations

import os
import platform
import subprocess
import tempfile
from pathlib import Path

from tps6116x_install import ROOT

SERVER = "https://adafruit-circuit-python.s3.amazonaws.com"
CACHE = ROOT / "build" / "compiler"
HOW_TO_GET_ONE = (
    f"get mpy-cross 10.2.1 for your system from {SERVER}/index.html?prefix=bin/mpy-cross/"
    " and set MPY_CROSS to its path"
)

# The files that each of these writes load on CircuitPython 9 and 10. Release 10.2.1 has no
# compiler for an Intel Mac, and Windows on ARM runs the one for x86-64.
_OFFICIAL = {
    ("Linux", "x86-64"): "linux-amd64/mpy-cross-linux-amd64-10.2.1.static",
    ("Linux", "ARM64"): "linux-aarch64/mpy-cross-linux-aarch64-10.2.1.static-aarch64",
    ("Linux", "ARM32"): "linux-raspbian/mpy-cross-linux-raspbian-10.2.1.static-raspbian",
    ("Darwin", "ARM64"): "macos/mpy-cross-macos-10.2.1-arm64",
    ("Darwin", "x86-64"): "macos/mpy-cross-macos-9.2.9-x64",
    ("Windows", "x86-64"): "windows/mpy-cross-windows-10.2.1.static.exe",
    ("Windows", "ARM64"): "windows/mpy-cross-windows-10.2.1.static.exe",
}
_PROCESSORS = {  # for each name that `platform.machine` gives
    **dict.fromkeys(("x86_64", "amd64"), "x86-64"),
    **dict.fromkeys(("aarch64", "arm64"), "ARM64"),
    **dict.fromkeys(("armv6l", "armv7l", "armv8l"), "ARM32"),
}
_TIMEOUT = 60  # seconds


class BuildError(Exception):
    """The message is one line, for the user."""


def run_compiler(compiler: str | Path, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            [compiler, *arguments],
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_TIMEOUT,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise BuildError(f"cannot run the compiler {compiler}: {error}") from error


def official_url(system: str, machine: str) -> str:
    name = _OFFICIAL.get((system, _PROCESSORS.get(machine.lower(), machine)))
    if not name:
        raise BuildError(
            f"CircuitPython publishes no compiler for {system} on {machine}."
            " If you have one, set MPY_CROSS to its path"
        )
    return f"{SERVER}/bin/mpy-cross/{name}"


def find_compiler(offline: bool = False) -> str:
    """The compiler that MPY_CROSS names, or else the official one, which is downloaded once."""
    if named := os.environ.get("MPY_CROSS"):
        return named
    url = official_url(platform.system(), platform.machine())
    path = CACHE / url.rpartition("/")[2]
    if not path.is_file():
        if offline:
            raise BuildError("no compiler has been downloaded yet, and --offline was given")
        _keep_if_it_runs(_download(url), path)
    return str(path)


def _download(url: str) -> bytes:
    # Unlike urllib, requests brings its own certificates, which Python on a Mac often lacks.
    try:
        import requests
    except ImportError as error:
        raise BuildError(
            f"the compiler's download needs `pip install requests`. Or {HOW_TO_GET_ONE}"
        ) from error
    try:
        response = requests.get(url, timeout=_TIMEOUT)
    except requests.RequestException as error:
        raise BuildError(
            f"cannot download {url}: {_first_cause(error)}. If there is no network,"
            f" {HOW_TO_GET_ONE}"
        ) from error
    if not response.ok:
        raise BuildError(
            f"the server answered {response.status_code} {response.reason} for {url}."
            f" To compile the driver, {HOW_TO_GET_ONE}"
        )
    return response.content


def _first_cause(error: BaseException) -> BaseException:
    """The error that began the chain, such as a failed lookup of the server's name."""
    while earlier := error.__cause__ or error.__context__:
        error = earlier
    return error


def _keep_if_it_runs(program: bytes, path: Path) -> None:
    """A network's login page must not stay in the cache as if it were the compiler."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, path.name)
            draft.write_bytes(program)
            draft.chmod(0o755)
            result = run_compiler(draft, "--version")
            if result.returncode:
                raise BuildError(f"the downloaded {path.name} does not run: {failure_of(result)}")
            draft.replace(path)
    except OSError as error:
        raise BuildError(f"cannot save the compiler: {error}") from error


def failure_of(result: subprocess.CompletedProcess[str]) -> str:
    """What a compiler that failed said, in one line."""
    return " ".join(result.stderr.split()) or f"exit status {result.returncode}"
