# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Telling who uses a serial port, from a made-up /sys and /proc."""

import os
import stat
from importlib import import_module
from types import SimpleNamespace
from unittest import mock

import pytest

from tps6116x_ctl.hardware.make_light import make_light
from tps6116x_ctl.options.settings import Wiring
from tps6116x_linux import port_users, system_calls

DEVICE = os.makedev(204, 64)


@pytest.mark.parametrize(
    ("mode", "consoles", "terminal", "error", "advice"),
    [
        (0o620, "tty1 ttyAMA0", 0, ValueError, "carries the console.*raspi-config"),
        (0o660, "ttyAMA0", 0, ValueError, "carries the console"),
        (0o600, "tty1", DEVICE, ValueError, "carries a login, as the serial console does"),
        (0o620, "tty1", 0, ValueError, "carries a login"),
        (0o660, "tty1 ttyAMA10", DEVICE + 1, RuntimeError, "join the group dialout"),
    ],
)
def test_a_port_that_cannot_be_opened_names_the_console_if_that_is_why(
    tmp_path, monkeypatch, mode, consoles, terminal, error, advice
):
    for folder in ("dev/char", "class/tty/console", "712"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "dev/char/204:64").symlink_to("../../devices/tty/ttyAMA0")
    (tmp_path / "class/tty/console/active").write_text(consoles + "\n")
    (tmp_path / "712/stat").write_text(f"712 (a) b) S 1 712 712 {terminal} 712")
    status = SimpleNamespace(st_mode=stat.S_IFCHR | mode, st_rdev=DEVICE)
    monkeypatch.setattr(port_users, "os", mock.Mock(wraps=os, stat=lambda _: status))
    monkeypatch.setattr(port_users, "_SYS", tmp_path)
    monkeypatch.setattr(port_users, "_PROC", tmp_path)
    refusal = PermissionError(13, "Permission denied")
    monkeypatch.setattr(system_calls, "opened_to_look", mock.Mock(side_effect=refusal))
    options = Wiring("TPS61163A", uart="/dev/ttyAMA0")
    with pytest.raises(error, match=advice):
        make_light(options, SimpleNamespace(load=import_module))
