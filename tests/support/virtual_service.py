# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The service's own loop in this process, on a virtual chip and its clock."""

import socket
from unittest import mock

from rig import Rig
from service import Device

from tps6116x_ctl.light import fader
from tps6116x_ctl.options.settings import Settings, Wiring
from tps6116x_ctl.service import event_loop, state_file, sysfs_device
from tps6116x_ctl.service.main import FIRST_LEVEL, start_light

WIRINGS = {
    "TPS61163A": Wiring("TPS61163A", uart="/dev/ttyAMA0", ohms=63_400),
    "TPS61165": Wiring("TPS61165", uart="/dev/ttyAMA0", ohms=10),
}


class VirtualService:
    """It follows a stand-in backlight device, and keeps its state file in ``folder``."""

    def __init__(self, folder, monkeypatch, chip="TPS61163A", maximum_value=1000, **options):
        self.settings = Settings(WIRINGS[chip], state=folder / "state.json", **options)
        self.device, self._patch = Device(folder, maximum_value), monkeypatch
        monkeypatch.setenv("TPS6116X_BACKLIGHTS", str(self.device.folder.parent))
        self._start()

    def _start(self):
        self.rig = Rig(self.settings.wiring.chip, "pi", wiring={"pin": 14})
        self._clock = self.rig.host.modules["time"]
        for module in (sysfs_device, fader, event_loop, state_file):
            self._patch.setattr(module, "time", self._clock)
        pi, self._file = (
            mock.Mock(load=self.rig.host.load),
            state_file.StateFile(self.settings.state),
        )
        dimmer = start_light(
            self.settings, pi, self._file.load() or state_file.SavedState(FIRST_LEVEL)
        )
        self._listener, self._peer = socket.socketpair()
        self.loop = event_loop.EventLoop(dimmer, self._listener, self._file, pi)
        self.loop.follow_backlight("panel")

    def close(self):
        self.loop.attend()
        self._file.save()
        self._listener.close()
        self._peer.close()
        self.loop._device._files._inotify.close()  # a user may have only 128

    def restart(self):
        self.close()
        self._start()

    def ask(self, command, **fields):
        reply = self.loop.answer({"command": command, **fields})
        assert reply["ok"], reply
        self.loop.attend()
        return reply

    def write(self, **values):
        self.device.write(**values)
        self.loop.attend()

    def wait(self, seconds):
        end = self._clock.monotonic() + seconds
        while (due := self.loop.due) is not None and due < end:
            self.rig.sleep(max(1e-6, due - self._clock.monotonic()))
            self.loop.attend()
        self.rig.sleep(max(0, end - self._clock.monotonic()))
