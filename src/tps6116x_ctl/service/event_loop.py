# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The service's one loop: requests come in, and the light's state goes out."""

from __future__ import annotations

import logging
import socket
import time
from functools import partial
from typing import TYPE_CHECKING, Any

from tps6116x_ctl.hardware.computer import Pi
from tps6116x_ctl.light.dimmer import Dimmer
from tps6116x_ctl.service.connections import Connections
from tps6116x_ctl.service.process import Stop
from tps6116x_ctl.service.state_file import StateFile

if TYPE_CHECKING:
    from tps6116x_ctl.service.sysfs_device import SysfsDevice

_MOVED_BY_A_FADE = ("brightness", "code", "current", "restarts")

_log = logging.getLogger(__name__)


class EventLoop:
    """It sleeps until a client, the backlight device or a time limit needs it."""

    def __init__(self, dimmer: Dimmer, listener: socket.socket, state: StateFile, pi: Pi) -> None:
        self._dimmer, self._state, self._pi = dimmer, state, pi
        self._connections = Connections(listener, self.answer)
        self._device: SysfsDevice | None = None
        self._published: object = None

    def follow_backlight(self, name: str) -> None:
        try:
            from tps6116x_ctl.service.sysfs_device import SysfsDevice
            from tps6116x_ctl.service.sysfs_files import open_files

            self._device = SysfsDevice(
                open_files(name), partial(self._perform, is_from_device=True)
            )
        except ImportError as error:
            _log.warning("cannot follow the backlight %s (%s): pip install '.[pi]'", name, error)
        except OSError as error:
            _log.warning("cannot follow the backlight %s, as inotify fails: %s", name, error)
        else:
            for source in self._device.sources:
                self._connections.wake_on(source)
            self._write_back()

    def run(self, stop: Stop) -> None:
        self._connections.wake_on(stop.alarm)
        self._pi.report(at_rest=True)
        self._publish()
        while not stop.asked:
            due = self.due
            self._connections.poll(None if due is None else max(0, due - time.monotonic()))
            self.attend()

    @property
    def due(self) -> float | None:
        """When `attend` has work to do, on the monotonic clock."""
        parts = (self._dimmer, self._state, self._device)
        return min((it.due for it in parts if it and it.due is not None), default=None)

    def attend(self) -> None:
        """Do all that is waiting, apart from the clients' requests."""
        dimmer, state = self._dimmer, self._state
        if self._device:
            self._device.follow()
        if dimmer.due is not None and time.monotonic() >= dimmer.due:
            self._pi.catch_up()
            dimmer.advance()
            self._pi.report(at_rest=not dimmer.is_fading)
            if not dimmer.is_fading:
                self._publish()
        self._write_back()
        state.keep(dimmer.requested)
        if state.due is not None and time.monotonic() >= state.due:
            state.save()

    def answer(self, request: object) -> dict[str, Any]:
        """A request comes after any write to the device, and shows there before its reply."""
        if self._device:
            self._device.follow()
        reply = self._perform(request)
        self._write_back()
        return reply

    def _perform(self, request: object, is_from_device: bool = False) -> dict[str, Any]:
        self._pi.catch_up()
        reply = self._dimmer.answer(request, is_from_device)
        self._pi.report(at_rest=not self._dimmer.is_fading)
        self._publish(reply if reply["ok"] else None)
        return reply

    def _publish(self, reply: dict[str, Any] | None = None) -> None:
        """Tell the watchers of a change. The steps of a fade are not changes."""
        state = reply or {"ok": True, **self._dimmer.state}
        news = {
            key: it
            for key, it in state.items()
            if not (state["fading"] and key in _MOVED_BY_A_FADE)
        }
        if news != self._published:
            self._published = news
            self._connections.publish(state)

    def _write_back(self) -> None:
        if self._device:
            self._device.write_back(self._dimmer.output, self._dimmer.output_when_on)
