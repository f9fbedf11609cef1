# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The files of a device in ``/sys/class/backlight``, and the events that say who wrote to them.

A write to ``bl_power`` sends no uevent, so inotify watches the two files. A new entry in sysfs
gives inotify no event, so uevents say when the device comes and goes.
"""

import os
import socket
from contextlib import suppress
from pathlib import Path

from inotify_simple import INotify, flags

BRIGHTNESS, POWER = "brightness", "bl_power"

_KOBJECT_UEVENT, _FROM_THE_KERNEL = 15, 1  # a netlink protocol, and its group
_FILE_EVENTS = flags.MODIFY | flags.CLOSE_WRITE | flags.ATTRIB | flags.DELETE_SELF
_CHANGES_OF_THE_FILES = flags.ATTRIB | flags.DELETE_SELF | flags.CREATE | flags.MOVED_TO


class Uevents:
    """The kernel's word that a backlight has come, gone or changed. Without netlink, `OSError`."""

    def __init__(self, name: str) -> None:
        self._ending = os.fsencode(f"/{name}")
        self._socket = socket.socket(socket.AF_NETLINK, socket.SOCK_DGRAM, _KOBJECT_UEVENT)
        self._socket.bind((0, _FROM_THE_KERNEL))
        self._socket.setblocking(False)
        self.fileno = self._socket.fileno

    def take_actions(self) -> set[bytes]:
        """Read every uevent that is waiting, and return the device's actions, such as ``add``."""
        actions: set[bytes] = set()
        while True:
            try:
                heading, *fields = self._socket.recv(8192).split(b"\0")
            except BlockingIOError:
                return actions
            except OSError:  # the queue overflowed, so one may have been lost
                return {b"add"}
            if heading.endswith(self._ending) and b"SUBSYSTEM=backlight" in fields:
                actions.add(heading.partition(b"@")[0])


class Files:
    """``values`` holds what each file had when it was last read or written.

    inotify does not say who wrote, and also reports the truncation with which a shell opens a file.
    So a write counts at once if the value has changed. If it has not, the write counts when the
    file is closed, or when `take_writes` is told to wait no longer.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.maximum = 0
        self.values: dict[str, int] = {}
        self.is_stale = False  # the files have been replaced, or their permissions have changed
        self.has_activity = False  # somebody else has written since this was last cleared
        self._inotify = INotify()
        self.fileno = self._inotify.fileno
        self._names: dict[int, str] = {}  # for each watch
        self._writes: set[str] = set()  # the files that others have written
        self._undecided: set[str] = set()  # modified, with the same value, and still open
        self._counted: set[str] = set()  # changed, and still open

    def open(self) -> bool:
        """Watch the device. Return whether its files are new, whose values are then no requests."""
        for folder in (self.folder.parent, self.folder):
            with suppress(OSError):  # a folder outside sysfs has no uevents, but has these
                self._inotify.add_watch(folder, flags.CREATE | flags.MOVED_TO)
        try:
            self.maximum = int((self.folder / "max_brightness").read_bytes())
            add = self._inotify.add_watch
            names = {add(self.folder / name, _FILE_EVENTS): name for name in (BRIGHTNESS, POWER)}
            is_new = names != self._names
            if is_new:
                self._forget(names)
                self.values = {name: self._read(name) for name in names.values()}
                self._names = names
        except (OSError, ValueError):
            self._forget({})
            raise
        return is_new

    def check_brightness(self) -> None:
        """A write's uevent comes before its inotify event, and udev can hold the writer up."""
        if self.values:
            self._modified(BRIGHTNESS, self._has_changed(BRIGHTNESS), needs_a_change=True)

    def take_writes(self, stop_waiting: bool = False) -> set[str]:
        self._read_events()
        for name in sorted(self._undecided) if stop_waiting else ():
            self._closed(name)
        if stop_waiting:
            self._counted.clear()
        writes, self._writes = self._writes, set()
        return writes

    def write(self, name: str, value: int) -> None:
        """Write a value, unless the file has it or somebody else has just written."""
        self._read_events()
        if self._writes or self._undecided or self.values.get(name, value) == value:
            return
        (self.folder / name).write_bytes(b"%d\n" % value)
        self.values[name] = value
        self._read_events(own=name)

    def _read(self, name: str) -> int:
        descriptor = os.open(f"{self.folder}/{name}", os.O_RDONLY)  # four times as quick as open()
        try:
            return int(os.read(descriptor, 32))
        finally:
            os.close(descriptor)

    def _read_events(self, own: str | None = None) -> None:
        """``own`` names a file that has just been written here, so only a new value counts."""
        has_changed: dict[str, bool] = {}  # each file is read once, however long the burst was
        for event in self._inotify.read(timeout=0):
            overflowed = event.mask & flags.Q_OVERFLOW
            self.is_stale |= bool(event.mask & _CHANGES_OF_THE_FILES)
            for watch, name in self._names.items():
                if not (overflowed or watch == event.wd):
                    continue
                if overflowed or event.mask & flags.MODIFY:
                    if name not in has_changed:
                        has_changed[name] = self._has_changed(name)
                    self._modified(name, has_changed[name], name == own or bool(overflowed))
                if event.mask & flags.CLOSE_WRITE:
                    self._closed(name)

    def _has_changed(self, name: str) -> bool:
        before = self.values[name]
        with suppress(OSError, ValueError):  # the device is going, and its uevent will follow
            self.values[name] = self._read(name)
        return self.values[name] != before

    def _modified(self, name: str, has_changed: bool, needs_a_change: bool) -> None:
        if has_changed:
            self._count(name)
            self._counted.add(name)
        elif needs_a_change:
            return
        elif name not in self._counted:
            self._undecided.add(name)
        self.has_activity = True

    def _closed(self, name: str) -> None:
        if name in self._undecided:
            self._count(name)
        self._counted.discard(name)

    def _count(self, name: str) -> None:
        self._undecided.discard(name)
        self._writes.add(name)

    def _forget(self, kept: dict[int, str]) -> None:
        for watch in self._names.keys() - kept:
            with suppress(OSError):  # it went with its file
                self._inotify.rm_watch(watch)
        self._names, self.values, self._writes = {}, {}, set()
        self._undecided.clear()
