# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The kernel's interface to a serial port. Each failure is an ``OSError``."""

import errno
import os
import struct
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from tps6116x_linux import system_calls as kernel
from tps6116x_linux.port_users import user_of_device, user_of_forbidden_port

if TYPE_CHECKING:
    from serial import Serial

# From asm-generic/ioctls.h and termbits.h, which hold for ARM, x86 and RISC-V.
_TCXONC, _TCOOFF, _TCOON = 0x540A, 0, 1
_TCFLSH, _TCIFLUSH, _TCOFLUSH = 0x540B, 0, 1
_TIOCOUTQ = 0x5411
_TIOCGSERIAL = 0x541E
_TIOCGETD = 0x5424
_TIOCSBRK, _TIOCCBRK = 0x5427, 0x5428
_TIOCSERGETLSR, _TIOCSER_TEMT = 0x5459, 1
_TCGETS2, _TCSETS2 = 0x802C542A, 0x402C542B
_BRKINT, _IGNPAR = 0b010, 0b100
_TIOCGDEV = 0x80045432

_PORT_AMBA = 32  # the type of a PL011, in linux/serial_core.h
_NUMBER = struct.Struct("I")
_SERIAL_STRUCT = struct.Struct("i16xi")  # its type, and xmit_fifo_size
_TERMIOS2 = struct.Struct("40xI")  # its c_ospeed
_FORMAT = {"bytesize": 8, "parity": "N", "stopbits": 1, "xonxoff": False, "rtscts": False}
_PLAIN_ATTEMPTS, _ATTEMPTS_WITH_SIGNALS_BLOCKED = 2, 100

_Result = TypeVar("_Result")


class Facts(NamedTuple):
    """What the kernel says about a port. One that it cannot describe is no PL011."""

    name: str
    is_pl011: bool = False
    fifo_size: int = 0  # bytes
    other_user: str = ""  # such as "the console", or empty if the port is free


def _call(system_call: Callable[..., _Result], *arguments: object) -> _Result:
    """Make a system call, again if a signal interrupts it. The kernel has then done nothing."""
    try:
        return system_call(*arguments)
    except InterruptedError:
        return _call_again(system_call, *arguments)


def _call_again(system_call: Callable[..., _Result], *arguments: object) -> _Result:
    for _ in range(_PLAIN_ATTEMPTS):
        with suppress(InterruptedError):
            return system_call(*arguments)
    with kernel.signals_blocked():  # or a quick timer could interrupt every attempt
        for _ in range(_ATTEMPTS_WITH_SIGNALS_BLOCKED):  # a debugger's stop cannot be blocked
            with suppress(InterruptedError):
                return system_call(*arguments)
    raise OSError(errno.EINTR, "signals interrupted every attempt")


def _ask_for_number(descriptor: int, request: int) -> int:
    number: int = _NUMBER.unpack_from(_call(kernel.ask, descriptor, request))[0]
    return number


def describe_device(path: str) -> Facts:
    """Look at a port without changing it."""
    try:
        with kernel.opened_to_look(path) as descriptor:
            return _describe(descriptor, path)
    except PermissionError:
        if user := user_of_forbidden_port(path):  # then joining a group would not help
            return Facts(path, other_user=user)
        raise


def _describe(descriptor: int, name: str) -> Facts:
    try:
        kind, fifo_size = _SERIAL_STRUCT.unpack_from(_call(kernel.ask, descriptor, _TIOCGSERIAL))
    except OSError as error:
        if error.errno in (errno.ENOTTY, errno.EINVAL):  # its driver is not that of a UART
            return Facts(name)
        raise
    user = user_of_device(_ask_for_number(descriptor, _TIOCGDEV))
    if not user and _ask_for_number(descriptor, _TIOCGETD):
        user = "another protocol, such as Bluetooth"
    return Facts(name, kind == _PORT_AMBA, fifo_size, user)


class Tty:
    """A pyserial port. Its descriptor is looked up for each call, as its owner may close it."""

    def __init__(self, port: "Serial") -> None:
        self._port = port
        self._settings = b""

    def describe(self) -> Facts:
        name = str(getattr(self._port, "port", None) or type(self._port).__name__)
        if not hasattr(self._port, "fd"):  # as on Windows, or for a port on the network
            return Facts(name)
        return _describe(self._descriptor(), name)

    def set_format(self) -> None:
        """Set 8N1 with no flow control. Call ``set_baud_rate`` next."""
        descriptor = self._descriptor()
        for name, value in _FORMAT.items():
            _call(kernel.set_attribute, self._port, name, value)
        # pyserial leaves these two. With BRKINT, a break on RX would flush both queues. With
        # IGNPAR, a byte whose stop bit is low would be dropped, as an acknowledge can make one.
        settings = _call(kernel.ask, descriptor, _TCGETS2)
        input_flags = _NUMBER.pack(_NUMBER.unpack_from(settings)[0] & ~(_BRKINT | _IGNPAR))
        _call(kernel.tell, descriptor, _TCSETS2, input_flags + settings[_NUMBER.size :])
        # A port that is closed and opened again can have the same descriptor and settings, but has
        # lost its break. O_APPEND means nothing to a tty, so it serves to mark this opening.
        kernel.set_flags(descriptor, kernel.get_flags(descriptor) | os.O_APPEND)

    def set_baud_rate(self, baud: int) -> int:
        """Return the rate that the port achieves. Any change of the settings ends a break."""
        descriptor = self._descriptor()
        _call(kernel.set_attribute, self._port, "baudrate", baud)
        self._settings = _call(kernel.ask, descriptor, _TCGETS2)
        return int(_TERMIOS2.unpack_from(self._settings)[0])

    def is_as_configured(self) -> bool:
        descriptor = self._descriptor()
        is_same_opening = bool(kernel.get_flags(descriptor) & os.O_APPEND)
        return is_same_opening and _call(kernel.ask, descriptor, _TCGETS2) == self._settings

    def is_empty(self) -> bool:
        """Whether the kernel's buffer, the FIFO and the shift register have nothing to send.

        During a break, a PL011 may never say so.
        """
        descriptor = self._descriptor()
        if _ask_for_number(descriptor, _TIOCOUTQ):  # the next call overlooks a stopped port's bytes
            return False
        return bool(_ask_for_number(descriptor, _TIOCSERGETLSR) & _TIOCSER_TEMT)

    def write(self, data: bytes) -> None:
        """In one system call, so that the kernel fills the FIFO with interrupts off."""
        if _call(kernel.write, self._descriptor(), data) < len(data):
            raise OSError(errno.EAGAIN, "it took only part of a frame")

    def read(self) -> bytes:
        """What RX has received. Unlike FIONREAD, a read waits for a kernel worker that is late."""
        return _call(kernel.read, self._descriptor())

    def discard_input(self) -> None:
        _call(kernel.ioctl, self._descriptor(), _TCFLSH, _TCIFLUSH)

    def discard(self) -> None:
        """Drop what the kernel has yet to send."""
        _call(kernel.ioctl, self._descriptor(), _TCFLSH, _TCOFLUSH)

    def wake(self) -> None:
        """Have the kernel resume a port that it suspended for being idle, and send nothing."""
        for action in (_TCOOFF, _TCOON):
            _call(kernel.ioctl, self._descriptor(), _TCXONC, action)

    def start_break(self) -> None:
        """Hold TX low.

        The kernel first waits for its buffer to empty, with no time limit, so empty it beforehand.
        It then waits for the transmitter, and gives up after about 50 ms.
        """
        _call(kernel.ioctl, self._descriptor(), _TIOCSBRK)

    def end_break(self) -> None:
        _call(kernel.ioctl, self._descriptor(), _TIOCCBRK)

    def _descriptor(self) -> int:
        descriptor: int | None = self._port.fd
        if descriptor is None or not self._port.is_open:
            raise OSError(errno.EBADF, "it is closed")
        return descriptor
