# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The files of a device in ``/sys/class/backlight``, and the events that say who wrote to them.

Each write to ``brightness`` sends a uevent, and so does the device when it comes or goes. A write
to ``bl_power`` sends none, so inotify watches that file.
"""

import logging
import os
import socket
from contextlib import suppress
from pathlib import Path

from inotify_simple import INotify, flags

from tps6116x_ctl.service.connections import Readable

BRIGHTNESS, POWER = "brightness", "bl_power"

_KOBJECT_UEVENT, _FROM_THE_KERNEL = 15, 1  # a netlink protocol, and its group
_CHANGES_OF_A_FILE = flags.ATTRIB | flags.DELETE_SELF

_log = logging.getLogger(__name__)


class Files:
    """With no ``uevents``, inotify watches ``brightness`` too."""

    def __init__(self, folder: Path, uevents: socket.socket | None) -> None:
        self.folder, self.has_uevents = folder, uevents is not None
        self.maximum = 0
        self.power = 0  # as other programs last set it; the kernel's first value is no request
        self.is_stale = False  # the files have been replaced, or their permissions have changed
        self._uevents, self._inotify = uevents, INotify()
        self._names: dict[int, str] = {}  # for each watch
        self._written: set[str] = set()  # by other programs, since `take_writes`
        self._awaits_closing = False  # bl_power was modified, but kept its value

    @property
    def sources(self) -> list[Readable]:
        return [self._inotify, self._uevents] if self._uevents else [self._inotify]

    @property
    def is_open(self) -> bool:
        return bool(self._names)

    def open(self) -> bool:
        """Watch the device, and return whether its files are new."""
        before, self._names, self.is_stale = self._names, {}, False
        self.maximum = int((self.folder / "max_brightness").read_bytes())
        events = flags.MODIFY | flags.CLOSE_WRITE | _CHANGES_OF_A_FILE
        masks = {POWER: events, BRIGHTNESS: _CHANGES_OF_A_FILE if self._uevents else events}
        add = self._inotify.add_watch
        self._names = {add(self.folder / name, mask): name for name, mask in masks.items()}
        if self._names == before:
            return False
        self.power, self._written, self._awaits_closing = 0, set(), False
        return True

    def take_writes(self) -> set[str]:
        """The files that other programs have written."""
        self._read_events()
        written, self._written = self._written, set()
        return written

    def read(self, name: str) -> int | None:
        """None if the device is going, or if a plain file has just been truncated."""
        with suppress(OSError, ValueError):
            descriptor = os.open(f"{self.folder}/{name}", os.O_RDONLY)  # quicker than open()
            try:
                return int(os.read(descriptor, 32))
            finally:
                os.close(descriptor)
        return None

    def write(self, name: str, value: int) -> None:
        """Write a value, unless the file has it or another program has just written."""
        if self.read(name) in (value, None):
            return
        self._read_events()
        if self._written:
            return
        try:
            (self.folder / name).write_bytes(b"%d\n" % value)
        finally:  # even a write that is refused has its events, which are no request
            self._read_events()
            self._written.discard(name)
        if self.read(name) not in (value, None):  # another program wrote just afterwards
            self._written.add(name)

    @property
    def has_writes(self) -> bool:
        return bool(self._written)

    def _read_events(self) -> None:
        for action, fields in self._take_uevents():
            if action != b"change":
                self.is_stale = True
            elif b"SOURCE=sysfs" in fields:  # and not from `udevadm trigger`
                self._written.add(BRIGHTNESS)
        for event in self._inotify.read(timeout=0):
            name = self._names.get(event.wd)
            self.is_stale |= bool(event.mask & _CHANGES_OF_A_FILE)
            if name == POWER or event.mask & flags.Q_OVERFLOW:
                self._follow_the_power(event.mask)
            elif name and event.mask & flags.MODIFY:
                self._written.add(name)

    def _follow_the_power(self, mask: int) -> None:
        """inotify also reports the truncation with which a shell opens a file.

        So a value that has not changed counts only when the file is closed.
        """
        is_modified = bool(mask & (flags.MODIFY | flags.Q_OVERFLOW))
        power = self.read(POWER) if is_modified else None
        is_closed = self._awaits_closing and mask & flags.CLOSE_WRITE
        if power not in (self.power, None) or is_closed:
            self.power, self._awaits_closing = self.power if power is None else power, False
            self._written.add(POWER)
        elif is_modified:
            self._awaits_closing = True

    def _take_uevents(self) -> list[tuple[bytes, list[bytes]]]:
        """The action and the fields of each uevent for this device that is waiting."""
        found, ending = [], os.fsencode(f"/{self.folder.name}")
        while self._uevents:
            try:
                heading, *fields = self._uevents.recv(8192, socket.MSG_DONTWAIT).split(b"\0")
            except BlockingIOError:
                break
            except OSError:  # the queue overflowed, so the device may have come or gone
                self.is_stale = True
                continue
            if heading.endswith(ending) and b"SUBSYSTEM=backlight" in fields:
                found.append((heading.partition(b"@")[0], fields))
        return found


def open_files(name: str) -> Files:
    """The variable TPS6116X_BACKLIGHTS names a folder of plain files, in place of the kernel's."""
    if folder := os.environ.get("TPS6116X_BACKLIGHTS"):
        return Files(Path(folder, name), None)
    uevents = None
    try:
        uevents = socket.socket(socket.AF_NETLINK, socket.SOCK_DGRAM, _KOBJECT_UEVENT)
        uevents.bind((0, _FROM_THE_KERNEL))
    except OSError:
        _log.info("with no AF_NETLINK, a missing backlight is looked for once a second")
        uevents = None
    return Files(Path("/sys/class/backlight", name), uevents)
