# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""pyserial on the virtual Pi, and the kernel's interface that the driver has under it."""

import errno
from collections import deque
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from tps6116x_bench import SECOND, US
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.modules.peripheral import Peripheral
from tps6116x_bench.run.hardware.circuit import Drive
from tps6116x_bench.run.hardware.shift_register import ShiftRegister

_SYSTEM_CALL = 10 * US
_FOR_EVER = 1e6 * SECOND
_CONSTANTS = {"EIGHTBITS": 8, "SEVENBITS": 7, "STOPBITS_ONE": 1, "STOPBITS_TWO": 2}
_PARITIES = {"PARITY_NONE": "N", "PARITY_EVEN": "E", "PARITY_ODD": "O"}


@dataclass(frozen=True)
class Port:
    tx_pin: int | None  # None for a USB adapter
    is_pl011: bool = True
    fifo_size: int = 16


# A Pi 4 with Bluetooth and the serial console turned off, and every spare UART turned on.
PORTS = {
    "/dev/serial0": Port(14),
    "/dev/ttyAMA0": Port(14),
    **{f"/dev/ttyAMA{number}": Port(4 * (number - 2)) for number in range(2, 6)},
    "/dev/ttyS0": Port(14, is_pl011=False, fifo_size=8),
    "/dev/ttyUSB0": Port(None, is_pl011=False, fifo_size=0),
    "/dev/ttyACM0": Port(None, is_pl011=False, fifo_size=0),
}


class SerialException(OSError):
    pass


def _find(path: str) -> Port:
    if path not in PORTS:
        raise SerialException(errno.ENOENT, f"the virtual Pi has no {path}: try /dev/ttyAMA0")
    return PORTS[path]


class Serial(Peripheral):
    """TX idles high, whether the port is open or not. Nothing ever arrives on RX."""

    def __init__(
        self, port: str | None = None, baudrate: int = 9600, *_: Any, **settings: Any
    ) -> None:
        self.port, self.baudrate, self.timeout = port, baudrate, settings.get("timeout")
        self.pins, self.is_open, self.in_waiting = [], False, 0
        self._register, self._is_breaking, self._register_is_high = ShiftRegister(), False, True
        self._slots: deque[tuple[float, bool]] = deque()
        self._alarm = self.host.board.clock.create_alarm(self._begin_slot)
        self.openings = 0
        if port:
            self.open()

    def open(self) -> None:
        number = _find(str(self.port)).tx_pin
        super().__init__(*([] if number is None else [self.host.pins()[f"D{number}"]]))
        self.is_open = True
        self.openings += 1
        self._drive()

    def close(self) -> None:
        if not self.is_open:
            return
        self.flush()
        self.break_condition = False  # closing the port ends a break
        self.is_open = False
        self.host.peripherals.remove(self)
        self.host.claimed.difference_update(self.pins)  # the pin stays with the UART, and high

    deinit = close

    def write(self, data: bytes) -> int:
        self.system_call()
        self._register.baud = self.baudrate
        was_idle = not self._slots
        self._slots.extend(self._register.send(self.host.board.now, bytes(data)))
        if was_idle and self._slots:
            self._alarm.schedule(self._slots[0][0] - self.host.board.now)
        return len(data)

    def flush(self) -> None:
        self.host.wait(max(0, self._register.empty_at - self.host.board.now))

    def read(self, size: int = 1) -> bytes:
        self.host.wait(_FOR_EVER if self.timeout is None else self.timeout * SECOND + _SYSTEM_CALL)
        return b""

    readline = read

    @property
    def out_waiting(self) -> int:
        self.system_call()
        left = max(0, self._register.empty_at - self.host.board.now)
        return -int(-left * self._register.baud // (10 * SECOND))

    @property
    def break_condition(self) -> bool:
        return self._is_breaking

    @break_condition.setter
    def break_condition(self, is_breaking: bool) -> None:
        self.host.around_write(False)
        self.system_call()
        self._is_breaking = is_breaking
        self._drive()
        self.host.around_write(True)

    def system_call(self) -> None:
        if not self.is_open:
            raise SerialException(errno.EBADF, "it is closed")
        self.host.wait(_SYSTEM_CALL)

    def _begin_slot(self) -> None:
        self._register_is_high = self._slots.popleft()[1]
        self._drive()
        if self._slots:
            self._alarm.schedule(self._slots[0][0] - self.host.board.now)

    def _drive(self) -> None:
        is_high = self._register_is_high and not self._is_breaking
        for pin in self.pins:
            self.host.drive(pin, Drive.HIGH if is_high else Drive.LOW)


def _describe_device(path: str) -> SimpleNamespace:
    return SimpleNamespace(name=path, other_user="", **vars(_find(path)))


class _Tty:
    """Stands in for ``tps6116x_linux.tty.Tty``."""

    def __init__(self, port: Serial) -> None:
        self._port = port
        self._settings: tuple[int, int] | None = None

    def describe(self) -> SimpleNamespace:
        self._port.system_call()
        return _describe_device(str(self._port.port))

    def configure(self, baud: int) -> int:
        self._port.baudrate, self._port.break_condition = baud, False
        self._settings = (baud, self._port.openings)
        return baud

    def is_as_configured(self) -> bool:
        self._port.system_call()
        return self._settings == (self._port.baudrate, self._port.openings)

    def is_empty(self) -> bool:
        return not self._port.out_waiting

    def write(self, data: bytes) -> None:
        self._port.host.around_write(False)
        self._port.write(data)
        self._port.host.around_write(True)

    def discard(self) -> None:
        self._port.system_call()  # the kernel's buffer is always empty here

    def start_break(self) -> None:
        self._port.break_condition = True

    def end_break(self) -> None:
        self._port.break_condition = False


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    if not host.platform.is_linux:
        return {}
    pyserial = {"Serial": Serial.on(host), "SerialException": SerialException}
    return {
        "serial": pyserial | _CONSTANTS | _PARITIES,
        "tps6116x_linux.tty": {"Tty": _Tty, "describe_device": _describe_device},
    }
