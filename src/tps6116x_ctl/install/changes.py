# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Writes and removes the files of an install."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

Content = bytes | Path  # of a file, or the target of a symbolic link


def write_files(root: Path, contents: Mapping[str, Content]) -> None:
    """Prepare every file before any is put in place, so that a full disk changes nothing."""
    drafts = {root / f"{path}.partial": content for path, content in contents.items()}
    umask = os.umask(0o022)
    try:
        for draft, content in drafts.items():
            draft.parent.mkdir(parents=True, exist_ok=True)
            draft.unlink(missing_ok=True)
            if isinstance(content, Path):
                draft.symlink_to(content)
            else:
                draft.write_bytes(content)
        for draft in drafts:
            draft.replace(draft.with_suffix(""))
    finally:
        os.umask(umask)
        for draft in drafts:
            with suppress(OSError):
                draft.unlink()
    os.sync()  # a reboot, or a pulled plug, often comes next


def remove_files(root: Path, paths: Iterable[str]) -> None:
    for path in paths:
        if not (os.path.isabs(path) or ".." in Path(path).parts):
            (root / path).unlink(missing_ok=True)
