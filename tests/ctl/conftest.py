# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
import os
import shutil
import sys

import pytest
from pi_image import Image
from virtual_service import VirtualService


@pytest.fixture
def virtual_service(folder, monkeypatch):
    made = []
    yield lambda **options: made.append(VirtualService(folder, monkeypatch, **options)) or made[-1]
    for service in made:
        service.close()


@pytest.fixture
def image(tmp_path, capsys, monkeypatch):
    """The image has the Python that runs the command, as /opt/venv."""
    if not (os.environ.get("CI") or (shutil.which("dtc") and shutil.which("systemd-analyze"))):
        pytest.skip("dtc or systemd is not installed")
    image = Image(tmp_path / "root", capsys)
    image.put({"opt/venv/bin/python": "", "opt/venv/tps6116x_ctl/__init__.py": ""})
    for path in (image.root / "opt").rglob("*"):
        path.chmod(0o755)
    (image.root / "opt").chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(image.root / "opt/venv/bin/python"))
    monkeypatch.setattr(
        "tps6116x_ctl.__file__", str(image.root / "opt/venv/tps6116x_ctl/__init__.py")
    )
    return image
