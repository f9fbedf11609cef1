# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What a second `install` keeps, says and clears away."""

import os
from pathlib import Path

import pytest
from installing import files_in
from pi_image import GPIO, PI_4, UNITS

UNIT = f"{UNITS}/tps6116x.service"


def test_each_option_that_no_longer_applies_is_printed(image):
    image.lines_for(f"{GPIO} --max 70% --min 2% --restore-off --r-iset 63k4")
    out = image.run("install --chip TPS61163A --pin GPIO18 --min 2%")[1]
    assert out.endswith("no longer apply: --r-iset=63400.0 --restore-off --max=70%\n")
    assert "no longer" not in image.run(f"install {GPIO} --min 2% --max 9%")[1]


@pytest.mark.parametrize("command", [f"install {GPIO}", "uninstall"])
@pytest.mark.parametrize("path", [UNIT, "etc/udev/rules.d/90-tps6116x-a.rules"])
def test_a_file_that_was_edited_is_copied_first(image, path, command):
    image.lines_for(f"{GPIO} --backlight a")
    edited = (image.root / path).read_text() + "# mine\n"
    image.put({path: edited})
    out = image.run(command)[1]
    assert Path(out.partition("a copy is in ")[2].partition(".\n")[0]).read_text() == edited
    assert (out.count("a copy"), "systemctl edit" in out) == (1, path == UNIT)


@pytest.mark.parametrize("state", ["/a", '/a b%n$HOME"\\é\n'])
def test_a_unit_that_was_not_edited_is_not_copied(image, state):
    for _ in range(2):
        out = image.run("install --chip TPS61195 --backlight --max 33.3%", "--state", state)[1]
    assert ("a copy" in out, "no longer" in out) == (False, False)


def run_until_killed(image, command, operations):
    """Return whether the command had more to do than that many changes of a file."""
    if not (child := os.fork()):
        left = iter(range(operations, -1, -1))

        def mortal(method):
            return lambda *given, **more: method(*given, **more) if next(left) else os._exit(9)

        for name in ("write_bytes", "symlink_to", "replace", "unlink"):
            setattr(Path, name, mortal(getattr(Path, name)))
        try:
            image.run(command)
        finally:
            os._exit(0)
    return bool(os.waitpid(child, 0)[1])


@pytest.mark.parametrize("then", ["uninstall", f"install {GPIO} --backlight last"])
@pytest.mark.parametrize("killed", ["install --chip TPS61195 --backlight new", "uninstall"])
def test_a_command_that_is_killed_at_any_step_leaves_nothing_after_the_next(
    image, killed, then, monkeypatch
):
    monkeypatch.setattr(os, "sync", lambda: None)
    image.become(PI_4)
    image.run(then)
    expected, steps = {path: it for path, it in files_in(image.root).items() if it}, 0
    names = image.files
    while image.run(f"install {GPIO} --backlight old") and run_until_killed(image, killed, steps):
        assert image.run(then)[0] == 0
        assert image.files == names
        assert {path: it for path, it in files_in(image.root).items() if it} == expected
        steps += 1
    assert steps > 5
