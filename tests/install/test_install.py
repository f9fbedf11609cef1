# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tools/install.py` and the real circup, on a folder that stands for the board's drive."""

import errno
import json
import os
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import pytest
from installing import COMPILED, clone, files_in, run_in, stand_in_compiler
from rig import ROOT

from tps6116x_install import cli as install
from tps6116x_install.split_source import split

BOOT_OUT = "Adafruit CircuitPython {} on 2026-01-01; {}\nBoard ID:a_board\n"
PICO = "Raspberry Pi Pico with rp2040"
THE_USERS = {
    "boot_out.txt": BOOT_OUT.format("10.2.1", PICO).encode(),
    "code.py": b"import adafruit_tps6116x",
    "lib": None,
    "lib/adafruit_pioasm.mpy": b"C, the user's",
    "lib/adafruit_tps6116x_extras.py": b"the user's",
}
PACKAGE = "lib/adafruit_tps6116x"
OLD = {
    "none": {},
    "compiled": {f"{PACKAGE}.mpy": b"C, old"},
    "one file": {f"{PACKAGE}.py": b"old"},
    "split": {
        f"{PACKAGE}/{name}": b"old" for name in ("__init__.py", "piece_40.py", "._piece_1.py")
    },
}
OLD["all three"] = OLD["compiled"] | OLD["one file"] | OLD["split"]
OLD["cut off"] = OLD["compiled"] | {f"{PACKAGE}.partial/piece_1.py": b"half"}
PIECES = split((ROOT / "adafruit_tps6116x.py").read_text("utf-8"))
SPLIT = {PACKAGE: None} | {f"{PACKAGE}/{name}": text.encode() for name, text in PIECES.items()}
MPY = {f"{PACKAGE}.mpy": COMPILED}
each_form = pytest.mark.parametrize(("options", "new"), [((), MPY), (("--source",), SPLIT)])


def put(folder, files):
    for name, content in files.items():
        if content is not None:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)


@pytest.fixture
def drive(tmp_path):
    put(tmp_path / "CIRCUITPY", THE_USERS)
    return tmp_path / "CIRCUITPY"


@pytest.fixture
def installer(server, capsys, tmp_path, monkeypatch):
    for variable in ("HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME"):  # for circup
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    return lambda *words: (install.main([str(word) for word in words]), *capsys.readouterr())


@pytest.fixture
def cached_bundle(installer):
    """circup's data, as an earlier download of a Bundle with pioasm leaves it."""
    where = [sys.executable, "-c", "from circup.shared import DATA_DIR; print(DATA_DIR)"]
    files = {
        "bundle_config.json": json.dumps({"a": "owner/bundle"}).encode(),
        "circup.json": json.dumps({"owner/bundle": ["1"]}).encode(),
        "owner/bundle-py/bundle-py-1/lib/adafruit_pioasm.py": b'__version__ = "1.0.0"',
    }
    put(Path(subprocess.check_output(where, text=True).strip()), files)


@each_form
@pytest.mark.parametrize("old", OLD)
def test_it_leaves_exactly_the_new_form_and_the_users_files(installer, drive, old, options, new):
    put(drive, OLD[old])
    status, _, err = installer("--path", drive, *options)
    assert (status, err, files_in(drive)) == (0, "", THE_USERS | new)


@pytest.mark.parametrize("options", [["--offline"], []])
def test_circup_fetches_pioasm_for_an_empty_drive(
    installer, cached_bundle, server, tmp_path, options
):
    (tmp_path / "E").mkdir()
    status, _, err = installer("--path", tmp_path / "E", "--source", *options)
    pioasm = {"lib": None, "lib/adafruit_pioasm.py": b'__version__ = "1.0.0"'}
    assert (status, err, files_in(tmp_path / "E")) == (0, "", pioasm | SPLIT)
    assert bool(server.asked) == (not options)


@pytest.mark.parametrize(("options", "cause"), [(["--offline"], "--offline"), ([], "503")])
def test_without_pioasm_it_installs_the_driver_and_says_how_to_get_it(
    installer, drive, options, cause
):
    (drive / "lib/adafruit_pioasm.mpy").unlink()
    status, _, err = installer("--path", drive, "--source", *options)
    assert (status, err.count("\n"), SPLIT.items() <= files_in(drive).items()) == (0, 1, True)
    assert all(words in err for words in (cause, "circup install adafruit_pioasm", "/libraries"))


def test_a_board_with_no_pio_gets_no_pioasm(installer, cached_bundle, drive):
    (drive / "lib/adafruit_pioasm.mpy").unlink()
    (drive / "boot_out.txt").write_text(BOOT_OUT.format("9.2.1", "QT Py with ESP32S3"))
    status, _, err = installer("--path", drive)
    assert (status, err, list(drive.glob("lib/*pioasm*"))) == (0, "", [])


def test_offline_it_uses_no_network_and_compiles_if_it_has_a_compiler(installer, server, drive):
    status, out, _ = installer("--path", drive, "--offline")
    assert (status, server.asked, files_in(drive)) == (0, [], THE_USERS | SPLIT)
    assert "no compiler has been downloaded" in out
    installer("--path", drive)
    installer("--path", drive, "--source")
    assert installer("--path", drive, "--offline")[0] == 0
    assert (len(server.asked), files_in(drive)) == (1, THE_USERS | MPY)


def test_with_no_compiler_it_shows_the_cause_and_installs_the_split_source(
    installer, server, drive
):
    server.status = 403
    put(drive, OLD["compiled"])
    status, out, _ = installer("--path", drive)
    assert (status, "403 Forbidden" in out, files_in(drive)) == (0, True, THE_USERS | SPLIT)


@pytest.mark.parametrize("name", ["adafruit_tps6116x.py", "adafruit_tps6116x.mpy"])
def test_a_copy_beside_code_py_is_named_and_left(installer, drive, name):
    put(drive, {name: b"old"})
    status, _, err = installer("--path", drive)
    assert (status, files_in(drive)) == (0, THE_USERS | MPY | {name: b"old"})
    assert err.startswith(f"Warning: the board imports {drive / name} before")


def test_the_users_files_in_the_drivers_folder_are_kept(installer, drive):
    notes = {f"{PACKAGE}/notes.txt": b"mine"}
    put(drive, OLD["split"] | notes)
    assert installer("--path", drive, "--source")[::2] == (0, "")
    assert files_in(drive) == THE_USERS | SPLIT | notes
    status, _, err = installer("--path", drive)  # the folder would hide the .mpy
    moved = {f"{PACKAGE}.old1": None, f"{PACKAGE}.old1/notes.txt": b"mine"}
    assert (status, f"{PACKAGE}.old1" in err, files_in(drive)) == (0, True, THE_USERS | MPY | moved)


@each_form
@pytest.mark.parametrize("old", ["compiled", "one file", "split"])
@pytest.mark.parametrize(
    ("step", "number", "advice"),
    [
        ("fsync", errno.ENOSPC, "is full"),
        ("open", errno.EROFS, "is read-only"),
        ("open", errno.EACCES, "is read-only"),  # as Windows reports it
        ("replace", errno.EIO, "plug it in again"),
    ],
)
def test_a_drive_that_fails_gets_one_line_and_keeps_the_old_copy(
    installer, drive, monkeypatch, options, new, old, step, number, advice
):
    put(drive, OLD[old])
    before, owner = files_in(drive), os if step == "fsync" else Path
    real = getattr(owner, step)

    def fail_on_the_drive(file, *rest, **named):
        if step == "fsync" or f"{PACKAGE}.partial" in str(file):
            raise OSError(number, os.strerror(number))
        return real(file, *rest, **named)

    monkeypatch.setattr(owner, step, fail_on_the_drive)
    status, _, err = installer("--path", drive, *options)
    assert (status, err.count("\n"), advice in err, files_in(drive)) == (1, 1, True, before)


@pytest.fixture
def mounted(monkeypatch):
    """Sets what the `mount` command prints, which is where circup looks for the board."""
    return lambda text: monkeypatch.setattr(
        "circup.command_utils.check_output", lambda _: text.encode()
    )


def test_circup_finds_the_board(installer, drive, mounted):
    mounted(f"/dev/disk4s1 on {drive} (msdos, local)")
    assert (installer()[0], files_in(drive)) == (0, THE_USERS | MPY)


@pytest.mark.parametrize("options", [[], ["--path", "nowhere"], ["--path", ""]])
def test_with_no_board_one_line_says_to_plug_it_in(installer, mounted, options):
    mounted("/dev/sda1 on / type ext4")
    status, out, err = installer(*options)
    assert (status, out, err.count("\n"), "Plug in the board" in err) == (1, "", 1, True)


def test_firmware_that_is_too_old_keeps_its_copy(installer, drive):
    put(drive, OLD["compiled"] | {"boot_out.txt": BOOT_OUT.format("8.2.10", PICO).encode()})
    before = files_in(drive)
    status, _, err = installer("--path", drive)
    assert (status, "8.2, and the driver needs 9.1" in err, files_in(drive)) == (1, True, before)


def test_without_circup_one_line_says_to_install_it(tmp_path, drive):
    (drive / "lib/adafruit_pioasm.mpy").unlink()
    bare_python = (clone(tmp_path / "clone"), sys.executable, "-S", "tools/install.py", "--source")
    for options, status in (([], 1), (["--path", drive], 0)):  # with a path, only pioasm needs it
        result = run_in(*bare_python, *options)
        assert (result.returncode, result.stderr.count("\n")) == (status, 1)
        assert "pip install circup" in result.stderr
        assert (drive / PACKAGE).exists() == (status == 0)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *((typed, "E:\\lib") for typed in ("E:", "E:\\", "E:/", 'E:"')),
        ('C:\\My boards\\pico"', "C:\\My boards\\pico\\lib"),
        ("C:/boards/pico/", "C:\\boards\\pico\\lib"),
    ],
)
def test_a_windows_path_means_the_folder_that_the_user_meant(typed, meant):
    assert str(PureWindowsPath(install.drive_root(typed), "lib")) == meant


def test_make_install_runs_it(tmp_path, drive):
    project = clone(tmp_path / "clone")
    options = f"ARGS=--offline --path {drive}"
    result = run_in(project, "make", "install", options, MPY_CROSS=stand_in_compiler(project))
    assert (result.returncode, result.stderr, files_in(drive)) == (0, "", THE_USERS | MPY)
    assert not (project / ".venv").exists()
