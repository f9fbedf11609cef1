# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The kernel's interface to a serial port. Each failure is an ``OSError``.

The calls go through ``ctypes.PyDLL``, which keeps the GIL, so another thread cannot stretch the
detection pulse. None of them waits for the port.
"""

import ctypes
import errno
import os
import struct
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

# From asm-generic/ioctls.h and fcntl.h, which hold for ARM, x86 and RISC-V.
_TCFLSH, _TCOFLUSH = 0x540B, 1
_TIOCOUTQ = 0x5411
_TIOCGSERIAL = 0x541E
_TIOCGETD = 0x5424
_TIOCSBRK, _TIOCCBRK = 0x5427, 0x5428
_TIOCSERGETLSR, _TIOCSER_TEMT = 0x5459, 1
_TCGETS2 = 0x802C542A
_TIOCGDEV = 0x80045432
_F_GETFL, _F_SETFL = 3, 4

_PORT_AMBA = 32  # the type of a PL011, in linux/serial_core.h
_SERIAL_STRUCT = struct.Struct("i16xi")  # its type, and xmit_fifo_size
_TERMIOS2 = struct.Struct("40xI")  # its c_ospeed
_ROOM = 128  # bytes, for any structure that the kernel fills in
_CONSOLES = Path("/sys/class/tty/console/active")


@dataclass
class Facts:
    """What the kernel says about a port. One that it cannot describe is no PL011."""

    name: str
    is_pl011: bool = False
    fifo_size: int = 0
    other_user: str = ""


@cache
def _libc() -> Any:
    return ctypes.PyDLL(None, use_errno=True)


def _checked(result: int) -> int:
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result


def _ioctl(descriptor: int, request: int, argument: Any = 0) -> None:
    _checked(_libc().ioctl(descriptor, ctypes.c_ulong(request), argument))


def _ask(descriptor: int, request: int) -> bytes:
    answer = ctypes.create_string_buffer(_ROOM)
    _ioctl(descriptor, request, answer)
    return answer.raw


def _ask_for_number(descriptor: int, request: int) -> int:
    answer = ctypes.c_uint()
    _ioctl(descriptor, request, ctypes.byref(answer))
    return answer.value


def describe_device(path: str) -> Facts:
    """Look at a port without changing it. Opening it with pyserial would set its speed."""
    descriptor = os.open(path, os.O_RDONLY | os.O_NOCTTY | os.O_NONBLOCK)
    try:
        return _describe(descriptor, path)
    finally:
        os.close(descriptor)


def _describe(descriptor: int, name: str) -> Facts:
    try:
        kind, fifo_size = _SERIAL_STRUCT.unpack_from(_ask(descriptor, _TIOCGSERIAL))
    except OSError as error:
        if error.errno in (errno.ENOTTY, errno.EINVAL):  # its driver is not that of a UART
            return Facts(name)
        raise
    return Facts(name, kind == _PORT_AMBA, fifo_size, _other_user(descriptor))


def _other_user(descriptor: int) -> str:
    device = _ask_for_number(descriptor, _TIOCGDEV)
    in_sysfs = Path(f"/sys/dev/char/{os.major(device)}:{os.minor(device)}")
    if in_sysfs.resolve().name in _CONSOLES.read_text("ascii").split():
        return "the console"
    for status in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError, IndexError):  # the process has ended
            # The fifth field after the command's name is the controlling terminal.
            if int(status.read_bytes().rpartition(b")")[2].split()[4]) == device:
                return "a login"
    return "another protocol, such as Bluetooth" if _ask_for_number(descriptor, _TIOCGETD) else ""


class Tty:
    """A pyserial port. Its descriptor is looked up for each call, as its owner may close it."""

    def __init__(self, port: Any) -> None:
        self._port = port
        self._settings = b""

    def describe(self) -> Facts:
        name = str(getattr(self._port, "port", None) or type(self._port).__name__)
        if not hasattr(self._port, "fd"):  # as on Windows, or for a port on the network
            return Facts(name)
        return _describe(self._descriptor(), name)

    def configure(self, baud: int) -> int:
        """Set 8N1 with no flow control, which ends any break. Return the baud rate that it has."""
        from termios import error as TermiosError

        descriptor, port = self._descriptor(), self._port
        try:
            port.bytesize, port.parity, port.stopbits = 8, "N", 1
            port.xonxoff = port.rtscts = False
            port.baudrate = baud
        except TermiosError as error:
            raise OSError(*error.args) from error
        # A port that is closed and opened again can have the same descriptor and settings, but has
        # lost its break. O_APPEND means nothing to a tty, so it serves to mark this opening.
        _checked(_libc().fcntl(descriptor, _F_SETFL, self._flags() | os.O_APPEND))
        self._settings = _ask(descriptor, _TCGETS2)
        return int(_TERMIOS2.unpack_from(self._settings)[0])

    def is_as_configured(self) -> bool:
        is_same_opening = bool(self._flags() & os.O_APPEND)
        return is_same_opening and _ask(self._descriptor(), _TCGETS2) == self._settings

    def is_empty(self) -> bool:
        """Whether the kernel's buffer, the FIFO and the shift register have nothing to send."""
        descriptor = self._descriptor()
        if _ask_for_number(descriptor, _TIOCOUTQ):  # the next call overlooks a stopped port's bytes
            return False
        return bool(_ask_for_number(descriptor, _TIOCSERGETLSR) & _TIOCSER_TEMT)

    def write(self, data: bytes) -> None:
        """In one system call, so that the kernel fills the FIFO with interrupts off."""
        if _checked(_libc().write(self._descriptor(), data, ctypes.c_size_t(len(data)))) < len(
            data
        ):
            raise OSError(errno.EAGAIN, "it took only part of a frame")

    def discard(self) -> None:
        """Drop what the kernel has yet to send."""
        _ioctl(self._descriptor(), _TCFLSH, _TCOFLUSH)

    def start_break(self) -> None:
        """Hold TX low. The kernel first waits for its buffer to empty, so empty it beforehand."""
        _ioctl(self._descriptor(), _TIOCSBRK)

    def end_break(self) -> None:
        _ioctl(self._descriptor(), _TIOCCBRK)

    def _flags(self) -> int:
        return _checked(_libc().fcntl(self._descriptor(), _F_GETFL))

    def _descriptor(self) -> int:
        descriptor: int | None = self._port.fd
        if descriptor is None or not self._port.is_open:
            raise OSError(errno.EBADF, "it is closed")
        return descriptor
