# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A board's script cannot change its drive, unless `boot.py` remounts it."""

import pytest
from installing import files_in
from rig import ROOT

CHANGES = [
    "open('/level.txt', 'w')",
    "open('level.txt', mode='ab')",
    "open('/old.txt', 'r+')",
    "os.remove('/old.txt')",
    "os.rename('/old.txt', '/level.txt')",
    "os.mkdir('/logs')",
]


def attempt(change):
    return f"try:\n {change}\nexcept OSError as error:\n print(error)\n"


def test_each_change_fails_as_on_the_board(run, where, tmp_path):
    source = "import os\n" + "".join(map(attempt, CHANGES)) + "print(open('/old.txt').read())"
    out = run(source, *where, files={"old.txt": "kept"})[1]
    assert out.splitlines()[:7] == ["[Errno 30] Read-only filesystem"] * 6 + ["kept"]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["code.py", "old.txt"]


def test_an_uncaught_write_fails_the_run(run):
    status, out, err = run(CHANGES[0])
    assert (status, "OSError: [Errno 30] Read-only filesystem" in out + err) == (1, True)


@pytest.mark.parametrize(
    ("boot", "is_writable"),
    [
        ("import storage\nstorage.remount('/', readonly=False)", True),
        ("from storage import remount\nremount('/', False)", True),
        ("import storage\nstorage.remount('/', readonly=switch.value)", True),
        ("import storage\nstorage.remount('/', readonly=True)", False),
        ("import storage\n# storage.remount('/', readonly=False)", False),
    ],
)
def test_boot_py_may_remount_the_drive(run, tmp_path, boot, is_writable):
    _, out, err = run("open('/level.txt', 'w').close()", files={"boot.py": boot})
    assert ("changed /level.txt" in out, "Read-only" in err) == (is_writable, not is_writable)


def test_changes_go_to_a_copy_that_the_script_sees_and_that_lasts_through_a_deep_sleep(
    run, tmp_path
):
    source = """import alarm, os
if alarm.wake_alarm:
    print(sorted(os.listdir("/")), os.listdir("LOGS"), open("/logs/A.txt").read())
else:
    with open("/OLD.txt", "a") as file:
        file.write(" and more")
    os.mkdir("logs")
    os.chdir("logs")
    os.rename("../old.txt", "a.txt")
    os.remove("/data/b")
    os.rmdir("/data")
    alarm.exit_and_deep_sleep_until_alarms(alarm.time.TimeAlarm(monotonic_time=2))
"""
    files = {"code.py": source, "Boot.py": "remount('/', False)", "old.txt": "kept", "data/b": "b"}
    out = run(source, files=files)[1]
    assert out.startswith("['Boot.py', 'code.py', 'logs'] ['a.txt'] kept and more\n")
    assert files_in(tmp_path) == {name: text.encode() for name, text in files.items()} | {
        "data": None
    }


def test_a_board_has_only_its_drive_whose_names_have_no_case(run, where, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("SECRET", "1")
    reads = "".join(
        attempt(f"print(open({name!r}).read())") for name in ("A.TXT", "README.md", __file__)
    )
    source = f"import os, helper\nprint(os.getenv('SECRET'))\n{reads}"
    lines = run(source, *where, files={"a.txt": "a", "Helper.py": ""})[1].splitlines()
    assert [line[:9] for line in lines[:4]] == ["None", "a", "[Errno 2]", "[Errno 2]"]
