# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Writes and removes the files of an install, so that an interruption leaves nothing for good.

Each path is listed in a journal before it is touched. At the end, or in the next run, every listed
file that no unit has as its own is removed.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from tps6116x_ctl.install.unit import FOLDER, installed_units

Content = bytes | Path  # of a file, or the target of a symbolic link

_JOURNAL = f"{FOLDER}/tps6116x.journal"
_DRAFTS = (
    *(f"{it}/**/*tps6116x*.partial" for it in (FOLDER, "etc/udev", "etc/modules-load.d", "boot")),
    f"{FOLDER}/systemd-backlight@*.partial",
)
_COPIES = "var/backups/tps6116x"


@contextmanager
def changing(root: Path, paths: Iterable[str]) -> Iterator[None]:
    umask, journal = os.umask(0o022), root / _JOURNAL
    try:
        if lines := "".join(f"{path}\n" for path in paths):
            journal.parent.mkdir(parents=True, exist_ok=True)
            with journal.open("a", encoding="utf-8") as file:
                file.write(lines)
            os.sync()
        yield
    finally:
        os.umask(umask)
        _sweep(root)
        os.sync()  # a reboot, or a pulled plug, often comes next


def _sweep(root: Path) -> None:
    for draft in [path for pattern in _DRAFTS for path in root.glob(pattern)]:
        draft.unlink()
    with suppress(FileNotFoundError):
        *listed, _cut_off = (root / _JOURNAL).read_text("utf-8", "replace").split("\n")
        owned = {path for unit in installed_units(root).values() for path in unit.wrote}
        for path in sorted(set(listed) - owned):
            if path and not (os.path.isabs(path) or ".." in Path(path).parts):
                with suppress(FileNotFoundError, NotADirectoryError):
                    (root / path).unlink()
        (root / _JOURNAL).unlink()


def write_files(root: Path, contents: Mapping[str, Content]) -> None:
    """Prepare every file before any is put in place, so that a full disk changes nothing."""
    drafts = {root / f"{path}.partial": content for path, content in contents.items()}
    for draft, content in drafts.items():
        draft.parent.mkdir(parents=True, exist_ok=True)
        draft.unlink(missing_ok=True)
        if isinstance(content, Path):
            draft.symlink_to(content)
        else:
            draft.write_bytes(content)
    for draft in drafts:
        draft.replace(draft.with_suffix(""))


def keep_a_copy(root: Path, path: str) -> Path:
    copies = (root / _COPIES / f"{Path(path).name}.{number}" for number in count(1))
    copy = next(it for it in copies if not it.exists())
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_bytes((root / path).read_bytes())
    return copy
