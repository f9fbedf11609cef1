# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The system calls that a serial port needs. Each failure is an ``OSError``.

They go through ``ctypes.PyDLL``, which keeps the GIL, so another thread cannot stretch the
detection pulse. Unlike Python's own calls, they are not tried again after a signal, so ``tty``
does that.
"""

import ctypes
import errno
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

if sys.platform != "win32":  # imported now, as a finalizer at exit can import nothing
    from termios import error as TermiosError

_F_GETFL, _F_SETFL = 3, 4  # from asm-generic/fcntl.h
_Answer = ctypes.c_char * 128  # room for any structure that the kernel fills in


@cache
def _libc() -> ctypes.PyDLL:
    return ctypes.PyDLL(None, use_errno=True)


def _checked(result: int) -> int:
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result


def ioctl(descriptor: int, request: int, argument: int = 0) -> None:
    _checked(_libc().ioctl(descriptor, ctypes.c_ulong(request), argument))


def ask(descriptor: int, request: int) -> bytes:
    """Make an ioctl whose answer is a structure."""
    answer = _Answer()
    _checked(_libc().ioctl(descriptor, ctypes.c_ulong(request), answer))
    return answer.raw


def tell(descriptor: int, request: int, structure: bytes) -> None:
    """Make an ioctl whose argument is a structure."""
    _checked(_libc().ioctl(descriptor, ctypes.c_ulong(request), structure))


def read(descriptor: int) -> bytes:
    """What has arrived, if the descriptor does not block. pyserial's never does."""
    received = _Answer()
    count = _libc().read(descriptor, received, ctypes.c_size_t(len(received)))
    if count < 0 and ctypes.get_errno() == errno.EAGAIN:
        return b""
    return received.raw[: _checked(count)]


def write(descriptor: int, data: bytes) -> int:
    return _checked(_libc().write(descriptor, data, ctypes.c_size_t(len(data))))


def get_flags(descriptor: int) -> int:
    return _checked(_libc().fcntl(descriptor, _F_GETFL))


def set_flags(descriptor: int, flags: int) -> None:
    _checked(_libc().fcntl(descriptor, _F_SETFL, flags))


def set_attribute(port: object, name: str, value: object) -> None:
    """Change one setting of a pyserial port, which does not always fail with an ``OSError``."""
    try:
        setattr(port, name, value)
    except TermiosError as error:
        raise OSError(*error.args) from error


@contextmanager
def opened_to_look(path: str) -> Iterator[int]:
    """Open a port without changing it. Opening it with pyserial would set its speed."""
    descriptor = os.open(path, os.O_RDONLY | os.O_NOCTTY | os.O_NONBLOCK)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


@contextmanager
def signals_blocked() -> Iterator[None]:
    """Keep signals from ending this thread's system calls. They arrive afterwards."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
