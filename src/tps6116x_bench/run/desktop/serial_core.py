# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The virtual Pi's serial ports, as Linux 6.12's serial core presents them."""

import errno
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from typing import Any

from tps6116x_bench import MS, US
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.modules.peripheral import Peripheral
from tps6116x_bench.run.desktop.serial_input import Input
from tps6116x_bench.run.hardware.circuit import Drive
from tps6116x_bench.run.hardware.pl011 import Receiver, Transmitter

TCXONC, TCFLSH, TIOCSBRK, TIOCCBRK = 0x540A, 0x540B, 0x5427, 0x5428
TIOCOUTQ, TIOCGSERIAL, TIOCGETD, TIOCSERGETLSR = 0x5411, 0x541E, 0x5424, 0x5459
TCGETS2, TCSETS2, TIOCGDEV = 0x802C542A, 0x402C542B, 0x80045432
_PORT_16550, _PORT_AMBA = 3, 32

_SYSTEM_CALL = 10 * US
_TICK = 4 * MS  # the kernel sleeps for whole ticks
_DRAIN_TICKS = 12  # after which it stops waiting for the transmitter
_SUSPEND_AFTER = 500 * MS
_LIT_BY_CLOSING = (
    "The serial port closed, so TX went high and the light came on at full scale. A port also"
    " closes when its last reference goes. Keep it, or hold the chip off with gate= or pwm_enable=."
)


@dataclass(frozen=True)
class Port:
    tx_pin: int | None  # None for a USB adapter
    is_pl011: bool = True
    fifo_size: int = 16

    @property
    def rx_pin(self) -> int | None:
        return None if self.tx_pin is None else self.tx_pin + 1


# A Pi 4 with Bluetooth and the serial console turned off, and every spare UART turned on.
PORTS = {
    "/dev/serial0": Port(14),
    "/dev/ttyAMA0": Port(14),
    **{f"/dev/ttyAMA{number}": Port(4 * (number - 2)) for number in range(2, 6)},
    "/dev/ttyS0": Port(14, is_pl011=False, fifo_size=8),
    "/dev/ttyUSB0": Port(None, is_pl011=False, fifo_size=0),
    "/dev/ttyACM0": Port(None, is_pl011=False, fifo_size=0),
}


class Device(Peripheral):
    """A port that at least one descriptor has open. TX stays high when the last one closes."""

    resume_time = 400 * US  # for a kernel worker to resume a suspended port
    top_baud = 3_000_000

    def __init__(self, port: Port) -> None:
        board = self._host.board
        super().__init__(*([] if port.tx_pin is None else [self._host.pins()[f"D{port.tx_pin}"]]))
        self.port = port
        self.transmitter = Transmitter(board.clock, lambda: board.now, self._drive)
        self.input = Input(self._host, lambda: setattr(self, "queued", b""))
        self._receiver = Receiver(board.clock, self.transmitter.register, self.input.interrupt)
        if port.rx_pin is not None:
            board.line_watchers[port.rx_pin] = self._receiver.line_changed
        self.format: tuple[Any, ...] = ()
        self.queued = b""  # in the kernel's buffer
        self._is_stopped = False
        self._suspends_at = board.now + _SUSPEND_AFTER
        self._worker = board.clock.create_alarm(self._resume)
        self._is_resuming = False

    def configure(self, baud: int, *format: Any) -> None:
        """A change rewrites the line control register, which ends a break."""
        baud = min(baud, self.top_baud)
        if (baud, format) != (self.transmitter.register.baud, self.format):
            self.transmitter.register.baud, self.format = baud, format
            self.transmitter.end_break()

    def write(self, data: bytes) -> None:
        self.queued += data
        self._start_sending()

    def set_stopped(self, is_stopped: bool) -> None:
        was_stopped, self._is_stopped = self._is_stopped, is_stopped
        if was_stopped:
            self._start_sending()

    def deinit(self) -> None:
        self._worker.cancel()
        self.transmitter.disable()
        self._receiver.disable()
        if self.port.rx_pin is not None:
            self._host.board.line_watchers.pop(self.port.rx_pin, None)
        if self in self._host.peripherals:
            self._host.peripherals.remove(self)
            self._host.claimed.difference_update(self._pins)

    def _start_sending(self) -> None:
        if self._is_stopped or self._is_resuming:
            return
        if self._host.board.now < self._suspends_at:
            self._resume()
        else:
            self._is_resuming = True
            self._worker.schedule(self.resume_time)

    def _resume(self) -> None:
        self._is_resuming, self._suspends_at = False, self._host.board.now + _SUSPEND_AFTER
        if not self._is_stopped:
            data, self.queued = self.queued, b""
            self.transmitter.send(data)

    def _drive(self, is_high: bool) -> None:
        for pin in self._pins:
            self._host.drive(pin, Drive.HIGH if is_high else Drive.LOW)


class Kernel:
    """Has the functions of ``tps6116x_linux.system_calls``, so the driver's own ioctls run."""

    def __init__(self, host: Computer) -> None:
        self.host = host
        self.devices: dict[int, Device] = {}  # by descriptor
        # A test's hook. It is told whether the thread blocks signals, and says if one is pending.
        self.is_signalled: Callable[[bool], bool] = lambda _: False
        self._flags: dict[int, int] = {}
        self._blocks_signals = False
        self._device_class = Device._on(host)

    def open(self, path: str) -> int:
        if path not in PORTS:
            raise OSError(errno.ENOENT, f"the virtual Pi has no {path}: try /dev/ttyAMA0")
        shared = (it for it in self.devices.values() if it.port == PORTS[path])
        device = next(shared, None) or self._device_class(PORTS[path])
        descriptor = next(number for number in count(3) if number not in self.devices)
        self.devices[descriptor], self._flags[descriptor] = device, 0
        return descriptor

    def close(self, descriptor: int) -> None:
        device = self.devices.pop(descriptor)
        if device in self.devices.values():
            return
        device.deinit()
        for circuit in self.host.board.circuits:
            log = circuit.chip.log
            if circuit.pin in device._pins and log.judging and circuit.now in log.times("start"):
                log.notes["closed port"] = _LIT_BY_CLOSING

    def drain(self, descriptor: int) -> None:
        """Wait until the port has sent everything, or until it has been busy for too long."""
        device = self.devices[descriptor]
        while device.queued:
            self.host.wait(_TICK)
        for _ in range(_DRAIN_TICKS):
            if device.transmitter.is_busy:
                self.host.wait(_TICK)

    def ioctl(self, descriptor: int, request: int, argument: int = 0) -> None:
        if request in (TIOCSBRK, TIOCCBRK):
            self._set_break(descriptor, request == TIOCSBRK)
        elif request == TCXONC and argument in (0, 1):
            self._enter(descriptor).set_stopped(argument == 0)
        elif request == TCFLSH and argument == 0:
            self._enter(descriptor).input.flush()
        elif request == TCFLSH and argument == 1:
            self._enter(descriptor).queued = b""
        else:
            raise OSError(errno.EINVAL, "Invalid argument")

    def ask(self, descriptor: int, request: int) -> bytes:
        device = self._enter(descriptor)
        port, transmitter = device.port, device.transmitter
        if request == TIOCGSERIAL and port.tx_pin is not None:
            return struct.pack(
                "i16xi", _PORT_AMBA if port.is_pl011 else _PORT_16550, port.fifo_size
            )
        if request == TCGETS2:
            format = repr(device.format).encode()
            return struct.pack("I36sI", device.input.flags, format, transmitter.register.baud)
        numbers = {TIOCOUTQ: len(device.queued), TIOCSERGETLSR: not transmitter.is_busy}
        numbers |= {TIOCGDEV: descriptor, TIOCGETD: 0}
        if request not in numbers:
            raise OSError(errno.ENOTTY, "Inappropriate ioctl for device")
        return struct.pack("I", numbers[request])

    def tell(self, descriptor: int, request: int, structure: bytes) -> None:
        """Only the input flags can be set in this way. A change ends a break."""
        if request != TCSETS2:
            raise OSError(errno.ENOTTY, "Inappropriate ioctl for device")
        device, (flags,) = self._enter(descriptor), struct.unpack_from("I", structure)
        if flags != device.input.flags:
            device.input.flags = flags
            device.transmitter.end_break()

    def read(self, descriptor: int) -> bytes:
        return self._enter(descriptor).input.read(128)

    def write(self, descriptor: int, data: bytes) -> int:
        self.host.around_write(False)
        device = self._enter(descriptor)
        self._refuse_if_signalled()
        device.write(data)
        self.host.around_write(True)
        return len(data)

    def get_flags(self, descriptor: int) -> int:
        self._enter(descriptor)
        return self._flags[descriptor]

    def set_flags(self, descriptor: int, flags: int) -> None:
        self._flags[descriptor] = flags

    set_attribute = staticmethod(setattr)

    @contextmanager
    def opened_to_look(self, path: str) -> Iterator[int]:
        descriptor = self.open(path)
        try:
            yield descriptor
        finally:
            self.close(descriptor)

    @contextmanager
    def signals_blocked(self) -> Iterator[None]:
        self._blocks_signals = True
        try:
            yield
        finally:
            self._blocks_signals = False

    def _enter(self, descriptor: int) -> Device:
        self.host.wait(_SYSTEM_CALL)
        return self.devices[descriptor]

    def _refuse_if_signalled(self) -> None:
        """A write and a break both look for a pending signal before they do anything."""
        if self.is_signalled(self._blocks_signals):
            raise OSError(errno.EINTR, "Interrupted system call")

    def _set_break(self, descriptor: int, is_on: bool) -> None:
        self.host.around_write(False)
        transmitter = self._enter(descriptor).transmitter
        if is_on:
            self.drain(descriptor)
            self._refuse_if_signalled()
            transmitter.start_break()
        else:
            transmitter.end_break()
        self.host.around_write(True)
