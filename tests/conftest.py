# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tps6116x_bench.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def uf2():
    path = os.environ.get("CIRCUITPYTHON_UF2")
    if not path:
        pytest.skip("CIRCUITPYTHON_UF2 is not set")
    return Path(path)


@pytest.fixture
def command(capsys):
    """Runs `tps6116x`, and gives its status, output and errors."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as leaving:
            status = leaving.code
        return status, *capsys.readouterr()

    return run
