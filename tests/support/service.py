# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The real `tps6116xctl serve`, as a process, on Blinka's Pi 4 with only gpiod replaced."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

from rig import ROOT

from tps6116x_ctl import Client

COMMAND = [sys.executable, "-m", "tps6116x_ctl"]
PI = ["--chip", "TPS61163A", "--pin", "D18"]


def pi_environment(folder):
    return os.environ | {
        "PYTHONPATH": os.pathsep.join(
            map(str, (ROOT / "tests/support/fake_pi", ROOT, ROOT / "src"))
        ),
        "BLINKA_FORCEBOARD": "RASPBERRY_PI_4B",
        "BLINKA_FORCECHIP": "BCM2XXX",
        "FAKE_PI_LOG": str(Path(folder, "chip.log")),
        "TPS6116X_BACKLIGHTS": str(Path(folder, "backlights")),
        "FAKE_PI_DEAF": str(Path(folder, "deaf")),
    }


def eventually(condition):
    """Wait for it, far longer than it should ever take."""
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class Service:
    def __init__(self, folder, *options):
        self.folder, self.socket = folder, folder / "socket"
        self.client = Client(self.socket, timeout=30)
        with (folder / "out").open("w") as out, (folder / "err").open("w") as err:
            self.process = subprocess.Popen(
                [*COMMAND, "serve", "--socket", self.socket, *map(str, options)],
                env=pi_environment(folder),
                stdout=out,
                stderr=err,
            )
        eventually(lambda: "serving" in self.read("err") or self.process.poll() is not None)

    def read(self, name):
        path = self.folder / name
        return path.read_text("utf-8") if path.exists() else ""

    @property
    def chip(self):
        return self.read("chip.log").splitlines()

    @property
    def codes(self):
        return [int(line.split()[1]) for line in self.chip if line.startswith("code")]

    def connect(self):
        connection = socket.socket(socket.AF_UNIX)
        connection.settimeout(30)
        connection.connect(str(self.socket))
        return connection

    def stop(self):
        self.process.terminate()
        return self.process.wait(30)


class Device:
    """Plain files that stand in for /sys/class/backlight/panel."""

    def __init__(self, folder, maximum=1000, brightness=777, bl_power=4):
        draft, self.folder = folder / "draft", folder / "backlights/panel"
        draft.mkdir()
        values = {"max_brightness": maximum, "brightness": brightness, "bl_power": bl_power}
        for name, value in values.items():
            (draft / name).write_text(f"{value}\n")
        self.folder.parent.mkdir(exist_ok=True)
        draft.rename(self.folder)

    def write(self, **values):
        for name, value in values.items():
            (self.folder / name).write_text(f"{value}\n")

    @property
    def shows(self):
        texts = ((self.folder / name).read_text() for name in ("brightness", "bl_power"))
        return tuple(int(text) if text else None for text in texts)
