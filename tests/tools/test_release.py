# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The check that stops a release with a wrong tag, and its place in the workflow."""

import subprocess
import sys

import pytest
from rig import ROOT

from adafruit_tps6116x import __version__


def check(tag):
    command = [sys.executable, "-S", ROOT / "tools/check_tag.py", tag]  # with nothing installed
    return subprocess.run(command, capture_output=True, text=True)


def test_a_tag_that_is_the_modules_version_passes():
    assert check(__version__).returncode == 0


@pytest.mark.parametrize("tag", ["0.0.1", f"v{__version__}", f"{__version__}-rc.1", ""])
def test_any_other_tag_stops_the_release_and_names_both(tag):
    result = check(tag)
    assert (result.returncode, "circup" in result.stderr) == (1, True)
    assert f"{tag!r}, but __version__ in adafruit_tps6116x.py is {__version__!r}" in result.stderr


def test_the_workflow_checks_the_tag_before_it_builds_or_attaches_anything():
    workflow = (ROOT / ".github/workflows/release.yml").read_text("utf-8")
    steps = ("tools/check_tag.py", "circuitpython-build-bundles", "gh release upload")
    assert sorted(steps, key=workflow.index) == list(steps)
