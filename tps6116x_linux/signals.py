# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Holds back Python's signal handlers for the length of a ``with`` block.

Each handler is swapped for a stand-in that records its signal. When the block ends, the handlers
are put back, and are called for the signals that arrived. Blocking the signals would not work:
another thread would take them, and Python would still run their handlers in the main thread.

A handler can run, and raise, between almost any two steps of the swap. So a stand-in passes its
signal straight on until all of them are in place, and again as soon as the block ends.
"""

# `signal` wraps this module, and converts each result to an enum. That would take most of the time
# that an update has to spare.
import _signal  # type: ignore[import-not-found]
import ctypes
from collections import deque
from collections.abc import Callable
from functools import cache, partial
from itertools import compress
from types import FrameType
from typing import Any

Handler = Callable[[int, FrameType | None], Any]

_NUMBERS = tuple(_signal.valid_signals())
_ROOM = 256  # bytes, for any system's struct sigaction


class HeldSignals:
    """A context manager for one use. It holds nothing in a thread that runs no handlers."""

    def __init__(self) -> None:
        self.arrived: deque[tuple[int, FrameType | None]] = deque()
        self._handlers: dict[int, Handler] = {}  # the program's own
        self._to_put_back: list[tuple[int, Handler, Handler]] = []
        self._is_holding = False

    def __enter__(self) -> "HeldSignals":
        if not _runs_handlers():
            return self
        try:
            self._hold()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self._release()
        finally:
            if self._to_put_back or self.arrived:  # a handler raised, and the rest is still due
                self.__exit__()

    # Keep these loops out of the `try` blocks above. In Python 3.13.0, an exception from a handler
    # that runs as a loop jumps back is not caught by a `try` in the same function.

    def _hold(self) -> None:
        stand_in = self._receive
        for number in compress(_NUMBERS, map(callable, map(_signal.getsignal, _NUMBERS))):
            handler = self._handlers[number] = _signal.getsignal(number)
            self._to_put_back.append((number, stand_in, handler))
            _replace(number, handler, stand_in)
        self._is_holding = True

    def _release(self) -> None:
        self._is_holding = False
        while self._to_put_back:
            _replace(*self._to_put_back[-1])
            self._to_put_back.pop()
        while self.arrived:
            _deliver(*self.arrived.popleft())

    def _receive(self, number: int, frame: FrameType | None) -> None:
        if self._is_holding:
            self.arrived.append((number, frame))
        else:
            self._handlers[number](number, frame)


def _runs_handlers() -> bool:
    """Whether this is the main thread of the main interpreter, which a web server's may not be."""
    try:
        _signal.signal(_signal.SIGINT, None)  # None is no handler, so this changes nothing
    except ValueError:  # Python checks the thread first
        return False
    except TypeError:
        pass
    return True


def _replace(number: int, old: Handler, new: Handler) -> None:
    """Put ``new`` in place of ``old``, unless a handler has installed another one meanwhile."""
    if _signal.getsignal(number) is not old:
        return
    save, restore = _keep_action(number)
    # No handler can come between the three calls, because no Python code runs between them.
    _, found, _ = map(partial.__call__, (save, partial(_signal.signal, number, new), restore))
    if found is not old:  # `signal` runs any handler that is due before it makes the change
        _signal.signal(number, found)


@cache
def _keep_action(number: int) -> tuple["partial[Any]", "partial[Any]"]:
    """Return two calls, which save and restore what the kernel does on a signal.

    Setting a handler would otherwise undo ``signal.siginterrupt``, which asyncio uses, and remove
    a handler that a C library has installed.
    """
    if not hasattr(_signal, "siginterrupt"):  # Windows has no such settings
        return partial(int), partial(int)
    sigaction = partial(ctypes.PyDLL(None).sigaction, ctypes.c_int.from_param(number))
    action = ctypes.byref(ctypes.create_string_buffer(_ROOM))
    return partial(sigaction, None, action), partial(sigaction, action, None)


def _deliver(number: int, frame: FrameType | None) -> None:
    """Call the handler directly. To send the signal again would wake an event loop twice."""
    handler = _signal.getsignal(number)  # which an earlier handler may have changed
    if callable(handler):
        handler(number, frame)
    else:
        _signal.raise_signal(number)
