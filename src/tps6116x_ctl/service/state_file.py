# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The file that keeps the level across a restart."""

import json
import logging
import os
import time
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from tps6116x_ctl.light.requested import Requested

VERSION = 1
FIRST_LEVEL = 0.5
_DELAY = 1.0  # seconds from a change to the write, so that a held key is not a write each repeat
_SIZE_LIMIT = 4096  # bytes
_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")
# A desktop that has dimmed the screen may not restore it before a reboot. systemd gives other
# backlights this floor.
_FLOOR_FOR_THE_DEVICE = 0.05

_log = logging.getLogger(__name__)


class SavedState(NamedTuple):
    """The file's keys. Those that have their default are left out of it."""

    brightness: float  # the last level that was not dark
    off: bool = False
    limit: float = 1.0
    dim: float | None = None
    held: float = 0.0
    from_device: bool = False
    boot_id: str | None = None


def _read_boot_id() -> str | None:
    with suppress(OSError):
        return _BOOT_ID.read_text("ascii").strip()
    return None


class StateFile:
    """With no path, nothing is kept."""

    def __init__(self, path: Path | None) -> None:
        self._path = path and Path(os.path.realpath(path))
        self._saved: SavedState | None = None
        self._state: SavedState | None = None
        self._failing = False
        self._boot_id = _read_boot_id()
        self.due: float | None = None  # when to call `save`, on the monotonic clock

    def first_request(self, restore_off: bool) -> Requested:
        """What the light begins with. Only a restart within one boot keeps `off` and `dim`."""
        saved = self.load() or SavedState(FIRST_LEVEL)
        is_same_boot = saved.boot_id is not None and saved.boot_id == self._boot_id
        is_off = saved.off and (is_same_boot or restore_off)
        floor = _FLOOR_FOR_THE_DEVICE if saved.from_device and not is_same_boot else 0
        return Requested(
            max(saved.brightness, floor),
            saved.limit,
            saved.dim if is_same_boot else None,
            is_on=not is_off,
            is_shut_down=is_off,
            held=saved.held,
            is_from_device=saved.from_device,
        )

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

    def keep(self, requested: Requested) -> None:
        """Note what is requested, to be saved soon if it is new."""
        before = self._state
        state = self._state = SavedState(
            requested.level,
            not requested.is_on,
            requested.limit,
            requested.dim,
            requested.held if requested.held > requested.level else 0.0,
            requested.is_from_device,
            self._boot_id,
        )
        if not self._path or state == self._saved:
            return
        if before and (before.off, before.dim) != (state.off, state.dim):
            self.due = time.monotonic()  # or a crash could light a screen that was just turned off
        elif self.due is None:
            self.due = time.monotonic() + _DELAY

    def save(self) -> None:
        """Write the state if it is new. A crash leaves the old file or the new, and no other."""
        self.due = None
        if not (self._path and self._state) or self._state == self._saved:
            return
        defaults, values = SavedState._field_defaults, self._state._asdict()
        content = {"version": VERSION} | {
            key: value for key, value in values.items() if value != defaults.get(key)
        }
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
            return _parse(file.read(_SIZE_LIMIT + 1))
    except FileNotFoundError:
        return None
    except (ValueError, RecursionError) as error:
        names = (f"{path.name}.damaged{f'.{n}' if n else ''}" for n in count())
        aside = next(p for p in map(path.with_name, names) if not os.path.lexists(p))
        path.rename(aside)
        _log.warning("%s is damaged (%s): set aside as %s", path, error, aside.name)
        return None


def _parse(data: bytes) -> SavedState:
    if len(data) > _SIZE_LIMIT:
        raise ValueError(f"it is over the limit of {_SIZE_LIMIT} bytes")
    state = json.loads(data)
    if not isinstance(state, dict) or state.get("version") != VERSION:
        raise ValueError(f"it is not of version {VERSION}")
    return SavedState(
        _share("brightness", state.get("brightness")),
        state.get("off") is True,
        _share("limit", state.get("limit", 1)),
        _share("dim", state["dim"]) if "dim" in state else None,
        _share("held", state.get("held", 0)),
        state.get("from_device") is True,
        state.get("boot_id"),
    )


def _share(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 1:
        raise ValueError(f"it has no {name} from 0 to 1")
    return float(value)
