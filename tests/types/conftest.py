# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A clean virtual environment with the wheel in it, as a user's editor would find it."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from rig import ROOT

OUR_PACKAGES = Path(sysconfig.get_path("purelib"))


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", "--quiet", *arguments], check=True)


@pytest.fixture(scope="session")
def users_python(tmp_path_factory):
    """It has the wheel, and the stubs of CircuitPython and pyserial that the manual names."""
    folder = tmp_path_factory.mktemp("user")
    left_out = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")
    source = shutil.copytree(ROOT, folder / "source", ignore=left_out)
    pip("wheel", "--no-index", "--no-deps", "--no-build-isolation", "--wheel-dir", folder, source)
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "venv"], check=True)
    python = folder / "venv/bin/python"
    pip("--python", python, "install", "--no-index", "--no-deps", *folder.glob("*.whl"))
    packages = next(folder.glob("venv/lib/*/site-packages"))
    for stubs in (*OUR_PACKAGES.glob("*-stubs"), OUR_PACKAGES / "circuitpython_typing"):
        if not (packages / stubs.name).exists():
            shutil.copytree(stubs, packages / stubs.name)
    # As `circuitpython_setboard` does, but for a Pico and a Pi at once.
    boards = OUR_PACKAGES / "board_definitions"
    pins = (boards / "raspberry_pi_pico/__init__.pyi").read_text("utf-8")
    pins += "".join(f"D{number}: microcontroller.Pin\n" for number in range(28))
    (packages / "board-stubs/__init__.pyi").write_text(pins, "utf-8")
    return python
