# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tools/install.py` and the real circup, on a folder that stands for the board's drive."""

import errno
import json
import os
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import adafruit_pioasm
import pytest
from installing import COMPILED, clone, files_in, run_in, stand_in_compiler
from rig import ROOT

from adafruit_tps6116x import __version__
from tps6116x_install import cli as install
from tps6116x_install import drives, pioasm
from tps6116x_install.split_source import split

BOOT_OUT = "Adafruit CircuitPython {} on 2026-01-01; {}\nBoard ID:a_board\n"
PICO = "Raspberry Pi Pico with rp2040"
THE_USERS = {
    "boot_out.txt": BOOT_OUT.format("10.2.1", PICO).encode(),
    "code.py": b"import adafruit_tps6116x",
    "lib": None,
    "lib/adafruit_pioasm.mpy": b"C\x06, the user's",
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


@each_form
@pytest.mark.parametrize("edited", [f"{PACKAGE}.py", f"{PACKAGE}/piece_1.py"])
def test_source_that_it_replaces_is_kept_on_the_pc(installer, drive, edited, options, new):
    put(drive, SPLIT | {edited: b"edited"})
    out = installer("--path", drive, *options)[1]
    copy = Path(out.partition("on the drive is in ")[2].partition(".\n")[0])
    assert (drive / "lib" / edited).parent not in copy.parents
    assert (copy / edited.removeprefix("lib/")).read_bytes() == b"edited"
    assert "A copy" not in installer("--path", drive, *options)[1]
    assert files_in(drive) == THE_USERS | new


@pytest.mark.parametrize("options", [["--offline"], []])
def test_circup_fetches_pioasm_for_an_empty_drive(
    installer, cached_bundle, server, tmp_path, options
):
    (tmp_path / "E").mkdir()
    status, _, err = installer("--path", tmp_path / "E", "--source", *options)
    fetched = {"lib": None, "lib/adafruit_pioasm.py": b'__version__ = "1.0.0"'}
    assert (status, files_in(tmp_path / "E")) == (0, fetched | SPLIT)
    assert (err.count("\n"), "has no boot_out.txt" in err) == (1, True)
    assert bool(server.asked) == (not options)


@pytest.mark.parametrize(("options", "cause"), [(["--offline"], "--offline"), ([], "503")])
def test_without_pioasm_it_fails_and_says_how_to_get_it(
    installer, drive, monkeypatch, options, cause
):
    (drive / "lib/adafruit_pioasm.mpy").unlink()
    monkeypatch.setattr(pioasm, "installed_by_pip", lambda: None)
    status, out, err = installer("--path", drive, "--source", *options)
    assert (status, err.count("\n"), SPLIT.items() <= files_in(drive).items()) == (1, 1, True)
    assert "Installed" not in out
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
    """Sets what the `mount` command prints."""
    return lambda text: monkeypatch.setattr(drives, "_mount_table", lambda: text)


def test_it_finds_the_board(installer, drive, mounted):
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
    result = run_in(*bare_python, "--path", drive)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert "pip install circup" in result.stderr


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *((typed, "E:\\lib") for typed in ("E:", "E:\\", "E:/", 'E:"')),
        ('C:\\My boards\\pico"', "C:\\My boards\\pico\\lib"),
        ("C:/boards/pico/", "C:\\boards\\pico\\lib"),
    ],
)
def test_a_windows_path_means_the_folder_that_the_user_meant(typed, meant):
    assert str(PureWindowsPath(drives.drive_root(typed), "lib")) == meant


def test_make_install_runs_it(tmp_path, drive):
    project = clone(tmp_path / "clone")
    options = f"ARGS=--offline --path {drive}"
    result = run_in(project, "make", "install", options, MPY_CROSS=stand_in_compiler(project))
    assert (result.returncode, result.stderr, files_in(drive)) == (0, "", THE_USERS | MPY)
    assert not (project / ".venv").exists()


@pytest.mark.parametrize("folder", ["lib", "lib/adafruit_tps6116x", "lib/../lib"])
@pytest.mark.parametrize("has_boot_out", [True, False])
def test_a_path_inside_lib_is_refused_with_the_right_drive(installer, drive, folder, has_boot_out):
    put(drive, OLD["split"])
    if not has_boot_out:
        (drive / "boot_out.txt").unlink()
    before = files_in(drive)
    status, out, err = installer("--path", drive / folder)
    assert (status, out, f'use "{drive}"' in err, files_in(drive)) == (1, "", True, before)


@pytest.mark.parametrize(("name", "files"), [("RPI-RP2", {}), ("E", {"INFO_UF2.TXT": b"UF2"})])
def test_a_bootloader_is_refused_with_the_right_drive(installer, drive, mounted, name, files):
    mounted(f"/dev/sdb1 on {drive} type vfat (rw)")
    bootloader = drive.with_name(name)
    bootloader.mkdir()
    put(bootloader, files)
    status, _, err = installer("--path", bootloader)
    assert (status, "bootloader" in err, str(drive) in err) == (1, True, True)
    assert files_in(bootloader) == files


@pytest.mark.parametrize(
    "broken",
    [
        {"lib/adafruit_pioasm.mpy": b""},
        {"lib/adafruit_pioasm.mpy": b"C\x05\x02\x1f for CircuitPython 8"},
        {"lib/adafruit_pioasm.mpy": b"M\x06\x00\x1f for MicroPython"},
        {"lib/adafruit_pioasm.py": b""},  # which hides the good .mpy
        {"lib/adafruit_pioasm/__init__.py": b""},
        {"adafruit_pioasm.mpy": b"C\x05\x02\x1f beside code.py"},
    ],
    ids=str,
)
def test_offline_a_pioasm_that_cannot_load_is_replaced_by_pips(installer, drive, broken):
    put(drive, broken)
    status, out, err = installer("--path", drive, "--offline")
    assert (status, err, "Replacing" in out) == (0, "", True)
    assert pioasm.imported_copy(drive).read_bytes() == Path(adafruit_pioasm.__file__).read_bytes()


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("/dev/sdb1 on {} type vfat (rw,relatime)", "CIRCUITPY1"),
        ("/dev/disk5s1 on {} (msdos, local)", "CIRCUITPY 1"),
    ],
)
def test_a_second_boards_drive_is_found_and_two_boards_are_listed(
    installer, drive, mounted, line, name
):
    second = drive.parent / "my boards" / name
    put(second, THE_USERS)
    mounted("\n".join(line.format(path) for path in (drive, second)))
    status, _, err = installer()
    assert (status, f'"{drive}", "{second}"' in err, "--path" in err) == (1, True, True)
    assert files_in(drive) == files_in(second) == THE_USERS
    mounted(line.format(second))
    assert (installer()[0], files_in(second)) == (0, THE_USERS | MPY)


@pytest.mark.parametrize("old", ["none", "split"])
def test_the_users_files_come_back_after_an_install_that_was_cut_off(installer, drive, old):
    put(drive, OLD[old] | {f"{PACKAGE}.old1/piece_1.py": b"old", f"{PACKAGE}.old1/notes": b"mine"})
    assert installer("--path", drive, "--source")[::2] == (0, "")
    assert files_in(drive) == THE_USERS | SPLIT | {f"{PACKAGE}/notes": b"mine"}


def test_two_of_the_users_files_with_one_name_are_both_kept(installer, drive):
    put(drive, {f"{PACKAGE}.old1/notes": b"first", f"{PACKAGE}/notes": b"second"})
    assert ".old2" in installer("--path", drive, "--source")[2]
    assert sorted(path.read_bytes() for path in drive.rglob("notes")) == [b"first", b"second"]


@each_form
@pytest.mark.parametrize("link", [PACKAGE, f"{PACKAGE}.partial"])
@pytest.mark.parametrize("files", [{"__init__.py": b"mine", "notes.txt": b"mine"}, {}])
def test_what_a_link_points_to_is_left_alone(installer, drive, options, new, link, files):
    elsewhere = drive.with_name("elsewhere")
    put(elsewhere, files)
    (drive / link).symlink_to(elsewhere)
    assert installer("--path", drive, *options)[::2] == (0, "")
    assert (files_in(drive), files_in(elsewhere)) == (THE_USERS | new, files)


@pytest.mark.parametrize("is_one_drive", [False, True])
def test_installs_at_once_from_one_clone_all_succeed(tmp_path, is_one_drive):
    project = clone(tmp_path / "clone")
    targets = [tmp_path / f"board {0 if is_one_drive else number}" for number in range(6)]
    for target in targets:
        put(target, THE_USERS)
    command = [sys.executable, "tools/install.py", "--source", "--path"]
    running = [subprocess.Popen([*command, target], cwd=project) for target in targets]
    assert [process.wait() for process in running] == [0] * len(targets)
    assert all(files_in(target) == THE_USERS | SPLIT for target in targets)
    assert not (project / "build").exists()  # which they would have had to share


def test_a_path_that_the_console_cannot_print_is_escaped(tmp_path):
    put(tmp_path / "плата", THE_USERS)
    command = (sys.executable, "tools/install.py", "--source", "--path", tmp_path / "плата")
    result = run_in(clone(tmp_path / "clone"), *command, PYTHONIOENCODING="cp1252")
    assert (result.returncode, result.stderr, "\\u043f" in result.stdout) == (0, "", True)


@pytest.mark.parametrize(
    ("old", "words"),
    [
        ({}, ""),
        ({f"{PACKAGE}.py": b'__version__ = "0.1.0"'}, ", in place of 0.1.0"),
        ({f"{PACKAGE}/piece_1.py": b'__version__ = "0.2.0"'}, ", in place of 0.2.0"),
        ({f"{PACKAGE}.mpy": b"C\x06\x00\x1f\x05\x050.3.1\x00"}, ", in place of 0.3.1"),
        (OLD["compiled"], ", in place of a copy of unknown version"),
    ],
)
def test_it_says_which_version_replaced_which_and_to_eject_the_drive(installer, drive, old, words):
    put(drive, old)
    out = installer("--path", drive)[1]
    assert (f": version {__version__}{words}.\n" in out, "Eject the drive" in out) == (True, True)
