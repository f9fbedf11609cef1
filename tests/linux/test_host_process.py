# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A fork, an exit and greenlets, each in a process of its own."""

import subprocess
import sys
from pathlib import Path

import pytest
from sharing import PATIENCE

on_every_transport = pytest.mark.parametrize("kind", ["pwm", "gpio", "smbus"])


def output_of(program, *arguments):
    command = [sys.executable, Path(__file__).with_name("programs") / program, *arguments]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@on_every_transport
@pytest.mark.parametrize("caller", ["main", "thread"])
def test_a_child_has_the_programs_handlers_free_locks_and_no_queued_signal(kind, caller):
    assert output_of("forks.py", kind, caller) == ["True", "True", "False", "True", "1"]


@on_every_transport
def test_a_program_that_daemonises_keeps_its_light(kind):
    assert output_of("daemonises.py", kind) == ["0.25", "False"]


def test_a_parent_restarts_a_chip_that_its_child_shut_down():
    assert output_of("child_shuts_down.py", "deinit")[0] == "True"


def test_a_fork_alone_causes_no_restart():
    has_restarted, was_forced_to = output_of("child_shuts_down.py", "nothing")
    assert has_restarted == was_forced_to


@on_every_transport
def test_a_finalizer_at_exit_makes_the_light_dark_although_a_thread_was_in_a_call(kind):
    assert output_of("exits.py", kind) == ["dark"]


@pytest.mark.parametrize("lights", ["1", "2"])
def test_calls_that_overlap_under_gevent_leave_no_stand_in_and_let_ctrl_c_through(lights):
    assert output_of("greenlets.py", lights) == ["True", "interrupted"]


@pytest.mark.parametrize("missing", ["_ctypes", "tps6116x_linux.system_calls"])
def test_a_module_that_the_linux_package_lacks_is_an_error_at_the_import(missing):
    program = f"import sys; sys.modules[{missing!r}] = None; import adafruit_tps6116x"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, missing in done.stderr.splitlines()[-1]) == (1, True)
