# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``busio``."""

import errno
from typing import Any

from tps6116x_bench import SECOND
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.modules.peripheral import Peripheral
from tps6116x_bench.run.desktop.platforms import RP2040_PINS

_PI_BUSES = ((1, 3, 2), (0, 1, 0), (10, 45, 44))  # as Blinka lists them: a number, SCL and SDA
_FASTEST = 1_000_000  # Hz, on an RP2040


def _block_of(pin: int) -> int:
    """An RP2040's pins go to its two I2C blocks in pairs, SDA and then SCL."""
    return pin // 2 % 2


class I2C(Peripheral):
    """A bus has the number of its SCL pin. On another board, any two pins make one."""

    _listed_as = "busio.I2C"

    def __init__(self, scl: Any, sda: Any, *, frequency: int = 100_000, timeout: int = 255) -> None:
        pins = self._host.check_free(scl, "scl"), self._host.check_free(sda, "sda")
        if self._host.platform.is_linux and pins not in [bus[1:] for bus in _PI_BUSES]:
            raise ValueError(
                f"No Hardware I2C on (scl,sda)={pins}\nValid I2C ports: {_PI_BUSES}.\n"
                "Make sure I2C is enabled."
            )
        if self._host.platform.is_rp2040 and all(pin in RP2040_PINS for pin in pins):
            self._check_on_an_rp2040(*pins, frequency)
        super().__init__(scl, sda)
        if self._host.platform.is_linux:  # where a bus can be opened many times
            self._host.claimed.difference_update(pins)
        self._byte_time = 9 * SECOND / frequency
        self._locked = False

    def _check_on_an_rp2040(self, scl: int, sda: int, frequency: int) -> None:
        if (scl % 2, sda % 2) != (1, 0) or _block_of(scl) != _block_of(sda):
            raise ValueError("Invalid pins")
        others = [it._pin for it in self._host.peripherals if isinstance(it, I2C)]
        if any(pin in RP2040_PINS and _block_of(pin) == _block_of(scl) for pin in others):
            raise ValueError("I2C peripheral in use")
        if frequency > _FASTEST:
            raise ValueError(f"frequency must be <= {_FASTEST}")

    def try_lock(self) -> bool:
        was_locked, self._locked = self._locked, True
        return not was_locked

    def unlock(self) -> None:
        self._locked = False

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
        self,
        address: int,
        out_buffer: Any,
        in_buffer: Any,
        *,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
    ) -> None:
        sent = bytes(out_buffer[out_start:out_end])
        self._transfer(address, sent, memoryview(in_buffer)[in_start:in_end])

    def _transfer(self, address: int, sent: bytes | None, into: memoryview | None) -> None:
        if not self._locked:
            raise RuntimeError("Function requires lock")
        bus = self._host.board.bus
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
        self._host.wait(self._byte_time)
        if not acknowledged:
            raise OSError(errno.ENODEV, "No such device")


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    return {"busio": {"I2C": I2C._on(host)}}
