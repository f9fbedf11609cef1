# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A board's script cannot change its drive, unless `boot.py` remounts it."""

import pytest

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
    status, _, _ = run("open('/level.txt', 'w').close()", files={"boot.py": boot})
    assert (status, (tmp_path / "level.txt").exists()) == (not is_writable, is_writable)
