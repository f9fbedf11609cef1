# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Keeps on the PC the source that an install replaces, as it may have been edited on the drive."""

from __future__ import annotations

import tempfile
import time
from pathlib import Path

from tps6116x_install import ROOT
from tps6116x_install.board_drive import copies_in

FOLDER = ROOT / "build" / "replaced"


def keep_the_source(built: Path, lib: Path) -> Path | None:
    """Copy each source file of the library in `lib`, unless `built` has them all as they are."""
    old = {
        name: text for copy in copies_in(lib, built.stem) for name, text in _source(copy).items()
    }
    if old.items() <= _source(built).items():
        return None
    FOLDER.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix=time.strftime("%Y-%m-%d-"), dir=FOLDER))
    for name, text in old.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(text)
    return folder


def _source(copy: Path) -> dict[Path, bytes]:
    paths = copy.glob("[!.]*.py") if copy.is_dir() else [copy]
    return {
        path.relative_to(copy.parent): path.read_bytes()
        for path in paths
        if path.suffix == ".py" and path.is_file()
    }
