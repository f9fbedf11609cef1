# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The service's own loop in this process, on a virtual chip and its clock."""

import errno
import socket
from pathlib import Path
from unittest import mock

from rig import GATE_AND_RX, Rig
from service import Device

from tps6116x_ctl.light import fader, link
from tps6116x_ctl.options.settings import Settings, Wiring
from tps6116x_ctl.service import event_loop, state_file, sysfs_device, sysfs_files
from tps6116x_ctl.service.main import start_light

_UART = {"uart": "/dev/ttyAMA0"}
WIRINGS = {  # the service's options, and the wires
    "uart": (_UART, {"pin": 14}),
    "ack": (_UART | {"ack": True, "gate": "D23"}, GATE_AND_RX),
    "sense": ({"pin": "D18", "ack": True, "sense": "D23"}, {"pin": 18, "sense_pin": 23}),
    "smbus": ({}, {"pin": None}),
}
_OHMS = {"TPS61163A": 63_400, "TPS61165": 10, "TPS61195": 64_900}


class KernelDevice(Device):
    """Plain files with the kernel's habits: a uevent for each write to `brightness`, even for one
    that it refuses."""

    refusal = None  # the error for the service's writes

    def __init__(self, folder, maximum, monkeypatch):
        super().__init__(folder, maximum)
        self.own_writes, self.after_own_write = [], lambda: None
        self.listen()
        write_bytes = Path.write_bytes

        def write_for_the_service(path, data):
            if path.parent != self.folder:
                return write_bytes(path, data)
            if isinstance(self.refusal, PermissionError):
                raise self.refusal
            self.own_writes.append((path.name, int(data)))
            Device.write(self, **{path.name: int(path.read_text() if self.refusal else data)})
            if path.name == "brightness":
                self.send("change", "SOURCE=sysfs")
            self.after_own_write()
            if self.refusal:
                raise self.refusal

        monkeypatch.setattr(Path, "write_bytes", write_for_the_service)

    def listen(self):
        self._kernel, self.uevents = socket.socketpair(type=socket.SOCK_DGRAM)
        return self.uevents

    def send(self, action, *fields, name="panel", subsystem="backlight"):
        words = (f"{action}@/devices/platform/{name}/backlight/{name}", f"SUBSYSTEM={subsystem}")
        self._kernel.send("\0".join((*words, *fields)).encode())

    def write(self, **values):
        for name, value in values.items():
            super().write(**{name: value})
            if name == "brightness":
                self.send("change", "SOURCE=sysfs")

    def come_again(self, is_ready):
        """As the kernel makes it: announced with a brightness of 0, before it takes writes."""
        for name, value in (("brightness", 0), ("bl_power", 0)):
            (self.folder / "draft").write_text(f"{value}\n")
            (self.folder / "draft").rename(self.folder / name)
        self.refusal = None if is_ready else OSError(errno.ENXIO, "No such device or address")
        self.send("add")

    def store_the_default(self):
        """The driver does this with no uevent."""
        self.refusal = None
        super().write(brightness=500)


class VirtualService:
    """It follows a stand-in backlight device, and keeps its state file in ``folder``."""

    def __init__(
        self, folder, monkeypatch, chip="TPS61163A", wiring="uart", maximum_value=1000, **options
    ):
        given, self._wires = WIRINGS[wiring]
        self.settings = Settings(
            Wiring(chip, ohms=_OHMS[chip], **given), state=folder / "state.json", **options
        )
        self.device, self._patch = KernelDevice(folder, maximum_value, monkeypatch), monkeypatch
        self._boot = 0
        monkeypatch.setattr(state_file, "_read_boot_id", lambda: f"boot {self._boot}")
        monkeypatch.setattr(sysfs_files, "open_files", self._open_files)
        self._start()

    def _open_files(self, _):
        return sysfs_files.Files(self.device.folder, self.device.listen())

    def _start(self):
        self.rig = Rig(self.settings.wiring.chip, "pi", wiring=self._wires)
        self._clock = self.rig.host.modules["time"]
        for module in (sysfs_device, fader, link, event_loop, state_file):
            self._patch.setattr(module, "time", self._clock)
        pi = mock.Mock(load=self.rig.host.load)
        self._file = state_file.StateFile(self.settings.state)
        requested = self._file.first_request(self.settings.restore_off)
        self._listener, self._peer = socket.socketpair()
        dimmer = start_light(self.settings, pi, requested)
        self.loop = event_loop.EventLoop(dimmer, self._listener, self._file, pi)
        self.loop.follow_backlight("panel")
        self.loop.attend()

    def close(self, saves=True):
        if saves:
            self.loop.attend()
            self._file.save()
        self._listener.close()
        self._peer.close()
        self.loop._device._files._inotify.close()  # a user may have only 128

    def restart(self, is_a_crash=False):
        self.close(saves=not is_a_crash)
        self._start()

    def reboot(self):
        self.close()
        self._boot += 1
        self._start()

    def cut_the_link(self, is_cut=True):
        """The chip takes no frame and no transfer."""
        self.rig.chip.options.lost_frames = range(10**9) if is_cut else ()

    def try_to(self, command, **fields):
        reply = self.loop.answer({"command": command, **fields})
        self.loop.attend()
        return reply

    def ask(self, command, **fields):
        reply = self.try_to(command, **fields)
        assert reply["ok"], reply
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

    @property
    def share(self):
        """The panel's real current, as a share of full scale."""
        return self.rig.settled_current() / self.rig.chip.full_scale
