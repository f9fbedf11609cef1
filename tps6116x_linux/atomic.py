# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Makes each call on a light atomic under CPython. A board has no threads, and never loads this.

Another thread waits for its turn. A signal handler cannot wait, because it runs in the thread
that it interrupted. So if a handler interrupts a call on any light, it reads the state as it is,
and the changes that it asks for are made as soon as the interrupted call ends.
"""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator
from functools import partial, wraps
from time import sleep
from typing import Any

Call = Callable[..., Any]

_CHANGING_METHODS = ("step", "clear_faults", "deinit")


class _ThisThread(threading.local):
    def __init__(self) -> None:
        self.is_in_a_call = False
        self.postponed: deque[Call] = deque()


_thread = _ThisThread()


class _Turns:
    """A lock that is handed to a thread that is waiting, however soon its holder asks again."""

    def __init__(self) -> None:
        self.next_in_line = threading.Lock()
        self.lock = threading.RLock()  # which, unlike a plain lock, only its holder can release


def _in_turn(light: Any, call: Call, *args: Any, **options: Any) -> Any:
    """Make a call while holding the light's lock. Then make any change that a handler postponed."""
    thread = _thread
    if thread.is_in_a_call:  # the driver reads its own properties, and so may a handler
        return call(*args, **options)
    turns = vars(light).get("_turns") or vars(light).setdefault("_turns", _Turns())
    try:
        thread.is_in_a_call = True
        with turns.next_in_line:
            turns.lock.acquire()
        return call(*args, **options)
    finally:
        # A Ctrl-C can come after any call, so there is none before the lock is released.
        try:
            turns.lock.release()
        except RuntimeError:  # a Ctrl-C came while it waited
            pass
        finally:
            thread.is_in_a_call = False
        while thread.postponed:
            thread.postponed.popleft()()


def _reading(method: Call) -> Call:
    @wraps(method)
    def read(light: Any, *args: Any, **options: Any) -> Any:
        return _in_turn(light, method, light, *args, **options)

    return read


def _changing(method: Call) -> Call:
    @wraps(method)
    def change(light: Any, *args: Any, **options: Any) -> None:
        if _thread.is_in_a_call:
            _thread.postponed.append(partial(change, light, *args, **options))
        else:
            _in_turn(light, method, light, *args, **options)

    return change


def _stepping(method: Call) -> Call:
    """Wrap ``fade_steps``, which ``fade`` also uses. Other threads get their turn between steps."""

    @wraps(method)
    def fade_steps(light: Any, *args: Any, **options: Any) -> Iterator[float]:
        if _thread.is_in_a_call:
            _thread.postponed.append(lambda: _finish(fade_steps(light, *args, **options)))
            return _each_in_turn(light, None)
        return _each_in_turn(light, _in_turn(light, method, light, *args, **options))

    return fade_steps


def _each_in_turn(
    light: Any, steps: Generator[float, None, None] | None
) -> Generator[float, None, None]:
    if steps is None:
        return
    try:
        while not _thread.is_in_a_call:
            wait = _in_turn(light, next, steps, None)
            if wait is None:
                return
            yield wait
    except BaseException:  # the caller closed the generator
        _changing(lambda _: steps.close())(light)
        raise
    _thread.postponed.append(partial(_finish, _each_in_turn(light, steps)))


def _finish(steps: Iterator[float]) -> None:
    for seconds in steps:
        sleep(seconds)


def make_atomic(base: type, *subclasses: type) -> None:
    """Wrap the base class's constructor, and each member that uses the state of a light."""
    for cls in (base, *subclasses):
        for name, member in list(vars(cls).items()):
            if isinstance(member, property) and member.fget:
                setter = member.fset and _changing(member.fset)
                setattr(cls, name, property(_reading(member.fget), setter, doc=member.__doc__))
            elif name in _CHANGING_METHODS:
                setattr(cls, name, _changing(member))
            elif name == "fade_steps":
                setattr(cls, name, _stepping(member))
            elif name == "__init__" and cls is base:  # it sends a frame, as a change does
                setattr(cls, name, _reading(member))
