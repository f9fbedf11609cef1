# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""How long `tps6116xctl` takes from a hotkey, beside a bare interpreter.

It runs from a plain venv, as on a Pi: an editable install would slow the bare interpreter too.
"""

import compileall
import shutil
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
import venv
from collections.abc import Iterator
from pathlib import Path

import tps6116x_ctl
from tools.benchmarks.targets import at_most

RUNS = 40
_SCRIPT = "import re, sys\nfrom tps6116x_ctl.cli import main\nsys.exit(main())\n"  # as pip's


def _install(folder: Path) -> list[str]:
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", vars={"base": folder}))
    shutil.copytree(Path(tps6116x_ctl.__file__).parent, packages / "tps6116x_ctl")
    compileall.compile_dir(packages, quiet=1, force=True)
    (folder / "bin/tps6116xctl").write_text(_SCRIPT)
    return [str(folder / "bin/python"), str(folder / "bin/tps6116xctl")]


def _took(command: list[str]) -> float:
    began = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return 1000 * (time.perf_counter() - began)


def run() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        ctl, socket = _install(Path(folder)), ["--socket", f"{folder}/socket"]
        serve = [sys.executable, "-m", "tps6116x_ctl", "serve", "--chip", "TPS61163A", "--virtual"]
        commands = {"python -c pass": [ctl[0], "-c", "pass"]}
        for words in ("get", "set 40%", "up"):
            commands[f"tps6116xctl {words}"] = ctl + words.split() + socket
        with subprocess.Popen(
            serve + socket, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        ) as service:
            try:
                assert service.stderr and b"serving" in service.stderr.readline()
                rounds = [[_took(command) for command in commands.values()] for _ in range(RUNS)]
            finally:
                service.terminate()
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    yield "| Command | Median | Times a bare start |"
    yield "|---|---|---|"
    for name, median in zip(commands, medians, strict=True):
        yield f"| `{name}` | {median:.1f} ms | {median / medians[0]:.1f} |"
        yield from at_most(name, median / medians[0], 3, " times a bare start")
