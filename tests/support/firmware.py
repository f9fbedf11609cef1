# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Runs a script of `firmware_scripts` on the firmware or on the desktop, with chips on its pins."""

from rig import ROOT

from tps6116x_bench.run.desktop.runner import run_on_desktop
from tps6116x_bench.run.firmware.runner import run_on_firmware
from tps6116x_bench.run.hardware.circuit import Circuit
from tps6116x_bench.run.job import Job
from tps6116x_bench.shared.chips import Options, make_chip

SCRIPTS = ROOT / "tests/driver/firmware_scripts"


def wire(name, pin, wiring=None, **options):
    return Circuit(make_chip(name, Options(**options)), pin, **(wiring or {}))


def run(script, circuits, uf2=None):
    """Each chip's log, and each line of output with its time."""
    lines = []

    def output(text):
        lines.append((circuits[0].now, text.strip()))

    job = Job(script, 20, output, circuits)
    outcome = run_on_firmware(job, uf2) if uf2 else run_on_desktop(job)
    assert (outcome.error, outcome.timed_out) == (None, False)
    return [circuit.chip.log for circuit in circuits], lines
