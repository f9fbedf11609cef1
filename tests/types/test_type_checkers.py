# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What mypy and pyright make of a user's program, with the wheel installed."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from rig import ROOT

PYRIGHT = Path(sys.prefix, "node_modules/.bin/pyright")
HEADING = """\
import board, busio, digitalio, pwmio, serial
from circuitpython_typing.pwmio import PWMOut
from adafruit_tps6116x import TPS61158, TPS61163A, TPS61165, TPS61195
from tps6116x_ctl import Client
i2c = busio.I2C(board.GP5, board.GP4)
light = TPS61163A(board.GP15)
"""
RIGHT = """\
with TPS61195(i2c, brightness=None) as panel:
    panel.mode = "dpst"
    failed: int = panel.status.failed_strings
TPS61165(digitalio.DigitalInOut(board.GP1), r_set=10, ack=True, sense=board.GP2)
TPS61158(pwm=pwmio.PWMOut(board.GP3, frequency=20_000), r_set=0.57)
TPS61163A(serial.Serial("/dev/ttyAMA0"), pwm_enable=board.D23)
light.brightness = 1
for_a_library: PWMOut = light
light.fade_steps(0.5, 1).close()
code: int = Client().set(0.5)["code"]
"""
WRONG = [
    "light.brigthness = 0.5",
    "print(light.status)",
    "light.value = False",
    "TPS61163A(pwm=light)",
    'light.brightness = "50%"',
    "light.code = 0.5",
    "light.max_code = 5",
    "TPS61165(board.GP15)",
    "TPS61158(board.GP15)",
    "TPS61163A(15)",
    "TPS61163A(pwm=board.GP14)",
    "TPS61163A(board.GP15, brightness=None)",
    'TPS61195(i2c).mode = "smbs"',
    'print(Client().get()["brigthness"])',
    'print(Client().on()["enable"])',
]


def mypy(python, folder):
    command = ["mypy", "--strict", "--python-executable", python, "."]
    done = subprocess.run(
        [sys.executable, "-m", *command], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode in (0, 1), done.stdout + done.stderr
    found = re.findall(r"^(\S+):(\d+): error: (.*)", done.stdout, re.MULTILINE)
    return {(name, int(line)): text for name, line, text in found}


def pyright(python, folder):
    if not (PYRIGHT.exists() or os.environ.get("CI")):
        pytest.skip("pyright is not installed: run `make pyright`")
    command = [PYRIGHT, "--outputjson", "--pythonpath", python, "."]
    report = json.loads(subprocess.run(command, cwd=folder, capture_output=True).stdout)
    return {
        (Path(it["file"]).name, it["range"]["start"]["line"] + 1): it["message"]
        for it in report["generalDiagnostics"]
        if it["severity"] == "error"
    }


def right_programs():
    programs = {path.name: path.read_text("utf-8") for path in ROOT.glob("examples/*.py")}
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        blocks = re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
        programs |= {f"{page.stem}_{number}.py": text for number, text in enumerate(blocks)}
    return programs | {"right.py": HEADING + RIGHT}


@pytest.mark.parametrize("checker", [mypy, pyright])
def test_the_examples_and_the_manual_pass_and_each_mistake_is_found(
    users_python, tmp_path, checker
):
    for name, text in (right_programs() | {"wrong.py": HEADING + "\n".join(WRONG)}).items():
        (tmp_path / name).write_text(text, "utf-8")
    errors = checker(users_python, tmp_path)
    assert {place: text for place, text in errors.items() if place[0] != "wrong.py"} == {}
    lines = (HEADING + "\n".join(WRONG)).splitlines()
    assert [lines[number - 1] for _, number in sorted(errors)] == WRONG
