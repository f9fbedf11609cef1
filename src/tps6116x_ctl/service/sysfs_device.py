# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Keeps a device in ``/sys/class/backlight`` and the service showing one light."""

import errno
import logging
import os
import time
from collections.abc import Callable

from tps6116x_ctl.light.requested import Output
from tps6116x_ctl.service.sysfs_files import BRIGHTNESS, POWER, Files

_QUIET = 0.1  # seconds after another program's write, before the service writes back
_TIME_FOR_THE_DRIVER = 0.1  # seconds; the kernel announces a device before its driver is ready
_TIME_FOR_UDEV = 3.0  # seconds in which a new device may be read-only without a complaint
_LOOK_AGAIN = 1.0  # seconds between looks for a missing device, where no event can be expected
_INSTALL = "`sudo tps6116xctl install` with --backlight"

_log = logging.getLogger(__name__)


class SysfsDevice:
    """``perform`` takes a request of the socket's protocol. No fault of the device is raised."""

    def __init__(self, files: Files, perform: Callable[[dict[str, object]], object]) -> None:
        self._files, self._perform = files, perform
        self.sources = files.sources  # call `follow` when one of these can be read
        self._complaints: set[str] = set()
        self._was_set_to_zero = False  # by a write to `brightness`
        self._write_back_at: float | None = None
        self._look_at: float | None = None
        self._look(is_patient=False)

    @property
    def due(self) -> float | None:
        """When to call `follow` and `write_back` anyway, on the monotonic clock."""
        if self._files.has_writes or self._files.is_stale:  # which a write back has come upon
            return time.monotonic()
        return min(filter(None, (self._write_back_at, self._look_at)), default=None)

    def follow(self) -> None:
        """Carry out what other programs have written."""
        if writes := self._files.take_writes():
            self._carry_out(writes)
            self._write_back_at = time.monotonic() + _QUIET
        is_due = self._look_at is not None and time.monotonic() >= self._look_at
        if self._files.is_stale or is_due:
            self._look(is_patient=not is_due)

    def write_back(self, output: Output, when_on: Output) -> None:
        """Write the service's light back, unless another program has written just now.

        ``when_on`` is what `on` would give. The kernel shows that level while the power is off.
        """
        files, now = self._files, time.monotonic()
        self._was_set_to_zero &= not output.level
        if self._write_back_at is not None and now < self._write_back_at:
            return
        self._write_back_at = None
        is_power_off = files.power and not output.is_lit
        if is_power_off and not self._was_set_to_zero:
            output = when_on
        brightness = max(1, round(output.level * files.maximum)) if output.is_lit else 0
        try:
            if files.is_open:
                files.write(BRIGHTNESS, brightness)
            if files.is_open and not is_power_off:
                files.write(POWER, 0)
        except OSError as error:
            # `_look` names the cause of a read-only device, and its change of mode is an event.
            if not (isinstance(error, PermissionError) or error.errno == errno.EROFS):
                self._write_back_at = now + _TIME_FOR_THE_DRIVER

    def _carry_out(self, writes: set[str]) -> None:
        """If both files were written, the light ends as the kernel's own would."""
        files = self._files
        if POWER in writes and files.power:
            self._perform({"command": "off"})
        if BRIGHTNESS in writes and (value := files.read(BRIGHTNESS)) is not None:
            level = min(value / max(1, files.maximum), 1)
            self._was_set_to_zero = not level
            self._perform({"command": "set", "brightness": level, "wake": not files.power})
        elif POWER in writes and not (files.power or self._was_set_to_zero):
            self._perform({"command": "on"})  # but as in the kernel, a level of 0 stays dark

    def _look(self, is_patient: bool) -> None:
        """Open the device. With ``is_patient``, it may have only just come."""
        files, now = self._files, time.monotonic()
        self._look_at = None
        try:
            is_new = files.open()
        except (OSError, ValueError) as error:
            is_announced = files.has_uevents and isinstance(error, FileNotFoundError)
            self._look_at = None if is_announced else now + _LOOK_AGAIN
            cause = "cannot be read" if files.folder.exists() else "does not exist"
            self._complain(
                f"{cause}. Run {_INSTALL}, add the lines that it prints to config.txt, and reboot"
            )
            return
        if is_new:
            _log.info("following %s", files.folder)
            # The driver is still to store its default level, with no event.
            self._write_back_at = now + _TIME_FOR_THE_DRIVER if is_patient else None
        if all(os.access(files.folder / name, os.W_OK) for name in (BRIGHTNESS, POWER)):
            return
        if is_patient:
            self._look_at = now + _TIME_FOR_UDEV
        else:
            self._complain(
                f"is read-only, so it cannot show the level. Run {_INSTALL}, whose udev rule lets"
                " the group video write to it"
            )

    def _complain(self, text: str) -> None:
        if text not in self._complaints:
            self._complaints.add(text)
            _log.warning("%s %s", self._files.folder, text)
