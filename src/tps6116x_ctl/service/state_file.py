# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The file that keeps the level across a restart."""

import json
import logging
import os
import time
from itertools import count
from pathlib import Path
from typing import NamedTuple

VERSION = 1
_DELAY = 1.0  # seconds from a change to the write, so that a held key is not a write each repeat
_SIZE_LIMIT = 4096

_log = logging.getLogger(__name__)


class SavedState(NamedTuple):
    level: float  # the last that was not dark
    off: bool = False
    limit: float = 1.0


class StateFile:
    """``{"version": 1, "brightness": 0.5}``, and "off" and "limit" where they apply.

    With no path, nothing is kept.
    """

    def __init__(self, path: Path | None) -> None:
        self._path = path and Path(os.path.realpath(path))
        self._saved: SavedState | None = None
        self._state: SavedState | None = None
        self._failing = False
        self.due: float | None = None  # when to call `save`, on the monotonic clock

    def load(self) -> SavedState | None:
        """Return the saved state, or None. A disk error is only logged, so the screen lights."""
        path = self._path
        if not path:
            return None
        if not os.path.isdir(path.parent):
            raise ValueError(f"cannot keep the state in {path.parent}: there is no such folder")
        if os.path.exists(path) and not os.path.isfile(path):
            raise ValueError(f"cannot keep the state in {path}: it is not a file")
        try:
            self._saved = _read(path)
        except OSError as error:
            _log.warning("cannot use %s, so the level is not kept: %s", path, error.strerror)
            self._path = None  # or a save would replace what could not be read
        else:
            if not os.access(path.parent, os.W_OK | os.X_OK):
                self._warn_once("its folder is read-only")
        return self._saved

    def keep(self, state: SavedState) -> None:
        """Note the state, to be saved soon if it is new."""
        self._state = state
        if self._path and state != self._saved and self.due is None:
            self.due = time.monotonic() + _DELAY

    def save(self) -> None:
        """Write the state if it is new. A crash leaves the old file or the new, and no other."""
        self.due = None
        if not (self._path and self._state) or self._state == self._saved:
            return
        content = {"version": VERSION, "brightness": self._state.level}
        content |= {"off": True} if self._state.off else {}
        content |= {"limit": self._state.limit} if self._state.limit < 1 else {}
        draft = self._path.with_name(f"{self._path.name}.new")
        try:
            with draft.open("w", encoding="ascii") as file:
                print(json.dumps(content), file=file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(self._path)
        except OSError as error:
            self._warn_once(error.strerror)
            self.due = time.monotonic() + _DELAY
        else:
            self._failing, self._saved = False, self._state

    def _warn_once(self, cause: str | None) -> None:
        if not self._failing:
            _log.warning("cannot save %s, and will keep trying: %s", self._path, cause)
        self._failing = True


def _read(path: Path) -> SavedState | None:
    """Read the state. A damaged file is renamed, so that nothing in it is lost."""
    try:
        with path.open("rb") as file:
            return _parse(file.read(_SIZE_LIMIT))
    except FileNotFoundError:
        return None
    except (ValueError, RecursionError) as error:
        names = (f"{path.name}.damaged{f'.{n}' if n else ''}" for n in count())
        aside = next(p for p in map(path.with_name, names) if not os.path.lexists(p))
        path.rename(aside)
        _log.warning("%s is damaged (%s): set aside as %s", path, error, aside.name)
        return None


def _parse(data: bytes) -> SavedState:
    state = json.loads(data)
    if not isinstance(state, dict) or state.get("version") != VERSION:
        raise ValueError(f"it is not of version {VERSION}")
    level, limit = (
        _share("brightness", state.get("brightness")),
        _share("limit", state.get("limit", 1)),
    )
    return SavedState(level, state.get("off") is True, limit)


def _share(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 1:
        raise ValueError(f"it has no {name} from 0 to 1")
    return float(value)
