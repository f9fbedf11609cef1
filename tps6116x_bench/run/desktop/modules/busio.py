# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``busio``."""

import errno
from typing import Any

from tps6116x_bench import SECOND
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.modules.peripheral import Peripheral


class I2C(Peripheral):
    """Any two pins make a bus, which has the number of its SCL pin."""

    def __init__(self, scl: Any, sda: Any, *, frequency: int = 100_000, timeout: int = 255) -> None:
        super().__init__(scl, sda)
        self._byte_time = 9 * SECOND / frequency
        self.locked = False

    def try_lock(self) -> bool:
        was_locked, self.locked = self.locked, True
        return not was_locked

    def unlock(self) -> None:
        self.locked = False

    def scan(self) -> list[int]:
        found = []
        for address in range(0x08, 0x78):
            try:
                self.writeto(address, b"")
            except OSError:
                continue
            found.append(address)
        return found

    def writeto(self, address: int, buffer: Any, *, start: int = 0, end: int | None = None) -> None:
        self._transfer(address, bytes(buffer[start:end]), None)

    def readfrom_into(
        self, address: int, buffer: Any, *, start: int = 0, end: int | None = None
    ) -> None:
        self._transfer(address, None, memoryview(buffer)[start:end])

    def writeto_then_readfrom(
        self, address: int, out_buffer: Any, in_buffer: Any, **bounds: int | None
    ) -> None:
        sent = bytes(out_buffer[bounds.get("out_start") : bounds.get("out_end")])
        into = memoryview(in_buffer)[bounds.get("in_start") : bounds.get("in_end")]
        self._transfer(address, sent, into)

    def _transfer(self, address: int, sent: bytes | None, into: memoryview | None) -> None:
        if not self.locked:
            raise RuntimeError("Function requires lock")
        bus = self.host.board.bus
        try:
            if sent is not None:
                self._clock_byte(bus.connect(self._pin, address, False))
                for byte in sent:
                    self._clock_byte(bus.write(byte))
            if into is not None:
                self._clock_byte(bus.connect(self._pin, address, True))
                for index in range(len(into)):
                    into[index] = bus.read()
                    self._clock_byte(True)
        finally:
            bus.stop()

    def _clock_byte(self, acknowledged: bool) -> None:
        self.host.wait(self._byte_time)
        if not acknowledged:
            raise OSError(errno.ENODEV, "No such device")


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    return {"busio": {"I2C": I2C.on(host)}}
