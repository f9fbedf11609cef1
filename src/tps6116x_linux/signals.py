# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Holds back Python's signal handlers for the length of a ``with`` block.

Each handler is swapped for a stand-in that records its signal. When the block ends, the handlers
are put back, and are called for the signals that arrived. Blocking the signals would not work:
another thread would take them, and Python would still run their handlers in the main thread.

Handlers belong to the process, so there is one queue, and one set of the blocks that are open.
Greenlets can end those in any order. A handler can run, and raise, between almost any two steps
of the swap, so each step can safely be taken again.
"""

# `signal` wraps this module, and converts each result to an enum. That would take most of the time
# that an update has to spare.
import _signal  # type: ignore[import-not-found]
import ctypes
import os
from collections import deque
from collections.abc import Callable
from functools import cache, partial
from itertools import compress
from types import FrameType
from typing import Any

Handler = Callable[[int, FrameType | None], Any]

_NUMBERS = tuple(_signal.valid_signals())
_ROOM = 256  # bytes, for any system's struct sigaction
_DEEPEST = 8  # handlers inside one another, or a long queue would overflow the stack


arrived: deque[tuple[int, FrameType | None]] = deque()
_open_blocks: set["HeldSignals"] = set()
_swapped: set[int] = set()  # the signals that may have a stand-in
_delivering: list[int] = []  # the signals whose handlers are running, each inside the one before


class _StandIn:
    def __init__(self, handler: Handler) -> None:
        self.handler = handler

    def __call__(self, number: int, frame: FrameType | None) -> None:
        if _open_blocks and _signal.getsignal(number) is self:
            arrived.append((number, frame))
        else:
            self.handler(number, frame)


class HeldSignals:
    """A context manager. It holds nothing in a thread that runs no handlers."""

    def __enter__(self) -> bool:
        """Return whether this thread holds the signals."""
        self._holds = _runs_handlers()
        try:
            if self._holds:
                _open_blocks.add(self)
                _swap_in()
        except BaseException:
            self.__exit__()
            raise
        return self._holds

    def __exit__(self, *_: object) -> None:
        if not self._holds:
            return
        try:
            _open_blocks.discard(self)
            _swap_back()
            _deliver()
        except BaseException:  # a handler raised, and the rest is still due
            if arrived or (_swapped and not _open_blocks):
                self.__exit__()
            raise


# Keep these loops out of the `try` blocks above. In Python 3.13.0, an exception from a handler that
# runs as a loop jumps back is not caught by a `try` in the same function.


def _swap_in() -> None:
    for number in compress(_NUMBERS, map(callable, map(_signal.getsignal, _NUMBERS))):
        handler = _signal.getsignal(number)
        _swapped.add(number)
        if callable(handler) and type(handler) is not _StandIn:
            _replace(number, handler, _StandIn(handler))


def _swap_back() -> None:
    for number in () if _open_blocks else tuple(_swapped):
        if type(stand_in := _signal.getsignal(number)) is _StandIn:
            _replace(number, stand_in, stand_in.handler)
        _swapped.discard(number)


def _deliver() -> None:
    """A handler that uses a light comes back here, so the next signal need not wait for its end."""
    while arrived and len(_delivering) < _DEEPEST:
        _handle(*arrived.popleft())


def _handle(number: int, frame: FrameType | None) -> None:
    """Call the handler directly. To send the signal again would wake an event loop twice."""
    handler = _signal.getsignal(number)  # which an earlier handler may have changed
    if not callable(handler):
        _signal.raise_signal(number)
        return
    _delivering.append(number)
    try:
        (handler.handler if type(handler) is _StandIn else handler)(number, frame)
    finally:
        _delivering.pop()


def _forget_the_parents_calls() -> None:
    """Give a child that has just been forked the program's own handlers."""
    _open_blocks.clear()
    arrived.clear()
    _swap_back()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_the_parents_calls)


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
    if found is not old and found is not new:  # a handler that was due has changed it
        _replace(number, new, found)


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
