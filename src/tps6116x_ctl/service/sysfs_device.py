# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Keeps a device in ``/sys/class/backlight`` and the service showing one light."""

import logging
import os
import time
from collections.abc import Callable
from pathlib import Path

from tps6116x_ctl.light.requested import Output
from tps6116x_ctl.service.connections import Readable
from tps6116x_ctl.service.sysfs_files import BRIGHTNESS, POWER, Files, Uevents

_QUIET = 0.1  # seconds after another program's write, before the service writes back
_TIME_FOR_UDEV = 3.0  # seconds in which a new device may be read-only without a complaint
_LOOK_AGAIN = 1.0  # seconds between looks for a missing device, where no event can be expected
_INSTALL = "`sudo tps6116xctl install` with --backlight"

_log = logging.getLogger(__name__)


class SysfsDevice:
    """``perform`` takes a request of the socket's protocol. No fault of the device is raised."""

    def __init__(self, name: str, perform: Callable[[dict[str, object]], object]) -> None:
        # The variable names a folder of plain files that stands in for the kernel's.
        self._files = Files(
            Path(os.environ.get("TPS6116X_BACKLIGHTS", "/sys/class/backlight"), name)
        )
        self._perform = perform
        self._uevents: Uevents | None = None
        try:
            self._uevents = Uevents(name)
        except OSError:
            _log.info("with no AF_NETLINK, a missing backlight is looked for once a second")
        self._complaints: set[str] = set()
        self._was_set_to_zero = False  # by a write to `brightness`
        self._is_new = True  # its `bl_power` is still the kernel's first, and nobody's request
        self._quiet_at: float | None = None
        self._look_at: float | None = None
        self._look(is_patient=False)

    @property
    def sources(self) -> list[Readable]:
        """Call `follow` when one of these can be read."""
        return [self._files, self._uevents] if self._uevents else [self._files]

    @property
    def due(self) -> float | None:
        """When to call `follow` and `write_back` anyway, on the monotonic clock."""
        return min(filter(None, (self._quiet_at, self._look_at)), default=None)

    def follow(self, before_a_request: bool = False) -> None:
        """Carry out what other programs have written."""
        files, now = self._files, time.monotonic()
        is_quiet = self._quiet_at is not None and now >= self._quiet_at
        actions = self._uevents.take_actions() if self._uevents else set()
        files.is_stale |= bool(actions - {b"change"})
        if actions == {b"change"}:
            files.check_brightness()
        writes = files.take_writes(stop_waiting=is_quiet or before_a_request)
        if writes:
            self._carry_out(writes)
        if files.has_activity:
            files.has_activity, self._quiet_at = False, time.monotonic() + _QUIET
        elif is_quiet:
            self._quiet_at = None
        is_due = self._look_at is not None and now >= self._look_at
        if files.is_stale or is_due:
            self._look(is_patient=not is_due)

    def write_back(self, output: Output, when_on: Output) -> None:
        """Write the service's light back, unless another program has written just now.

        ``when_on`` is what `on` would give. The kernel shows that level while the power is off.
        """
        files = self._files
        self._was_set_to_zero &= not output.level
        if self._quiet_at is not None or not files.values:
            return
        is_power_off = files.values[POWER] and not (output.is_lit or self._is_new)
        if is_power_off and not self._was_set_to_zero:
            output = when_on
        brightness = max(1, round(output.level * files.maximum)) if output.is_lit else 0
        self._write(BRIGHTNESS, brightness)
        if not is_power_off and self._write(POWER, 0):
            self._is_new = False
        if files.has_activity:  # in the moment before or after that write
            self._quiet_at = time.monotonic()

    def _carry_out(self, writes: set[str]) -> None:
        """If both files were written, the light ends as the kernel's own would."""
        files = self._files
        is_off = bool(files.values[POWER])
        if POWER in writes:
            self._is_new = False
            if is_off:
                self._perform({"command": "off"})
        if BRIGHTNESS in writes:
            level = min(files.values[BRIGHTNESS] / max(1, files.maximum), 1)
            self._was_set_to_zero = not level
            self._perform({"command": "set", "brightness": level, "wake": not is_off})
        elif not (is_off or self._was_set_to_zero):  # as in the kernel, a level of 0 stays dark
            self._perform({"command": "on"})

    def _write(self, name: str, value: int) -> bool:
        try:
            self._files.write(name, value)
        except OSError:  # `_look` has named the cause, or will when udev has had its time
            return False
        return True

    def _look(self, is_patient: bool) -> None:
        """Open the device. With ``is_patient``, udev may be still to set its permissions."""
        files, now = self._files, time.monotonic()
        files.is_stale, self._look_at = False, None
        try:
            if files.open():
                self._is_new, self._was_set_to_zero, self._quiet_at = True, False, None
                _log.info("following %s", files.folder)
        except (OSError, ValueError) as error:
            is_announced = self._uevents and isinstance(error, FileNotFoundError)
            self._look_at = None if is_announced else now + _LOOK_AGAIN
            cause = "cannot be read" if files.folder.exists() else "does not exist"
            self._complain(
                f"{cause}. Run {_INSTALL}, add the lines that it prints to config.txt, and reboot"
            )
            return
        if all(os.access(files.folder / name, os.W_OK) for name in files.values):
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
