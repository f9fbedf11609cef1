# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`make install-pi`, with a `sudo` that only builds the copy that pip is given."""

import os
import sys
import zipfile

from installing import run_in
from rig import ROOT

SUDO = """#!/bin/sh
echo "$*" >> {folder}/log
case "$1" in
    rm) exec "$@";;
    */pip) {python} -m pip -q wheel --no-deps -w {folder} "$3" && exit {status};;
esac
"""


def run(folder, pip_status):
    (folder / "sudo").write_text(
        SUDO.format(folder=folder, python=sys.executable, status=pip_status)
    )
    (folder / "sudo").chmod(0o755)
    done = run_in(ROOT, "make", "install-pi", PATH=f"{folder}:{os.environ['PATH']}")
    return done.returncode, (folder / "log").read_text().splitlines()


def test_root_owns_the_folder_before_it_runs_pip_there_and_services_restart_after(tmp_path):
    status, log = run(tmp_path, 0)
    steps = [line.split()[0].rpartition("/")[2] for line in log]
    assert (status, "chown -R root:root /opt/tps6116x" in log) == (0, True)
    assert steps.index("chown") < steps.index("pip") < steps.index("systemctl")
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert "tps6116x_ctl/install/tps6116x.service" in wheel.namelist()
    assert not os.path.exists(log[-1].split()[-1])


def test_a_failed_upgrade_restarts_no_service(tmp_path):
    status, log = run(tmp_path, 1)
    assert (status, [line for line in log if "systemctl" in line]) == (2, [])
