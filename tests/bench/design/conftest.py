# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Runs `tps6116x design` for its JSON."""

import json

import pytest


@pytest.fixture
def design(command):
    def run(*arguments):
        status, out, _ = command("design", *arguments, "--json")
        result = json.loads(out)
        assert status == bool(result["violations"])
        return result

    return run
