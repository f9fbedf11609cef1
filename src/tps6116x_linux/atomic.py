# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Makes each call on a light atomic under CPython. A board has no threads, and never loads this.

Another thread waits for its turn. A signal is handled when the call ends, with no lock held.
"""

import sys
import threading
import weakref
from collections.abc import Callable, Generator
from functools import wraps
from types import FunctionType, GeneratorType
from typing import Any

from tps6116x_linux.locks import free_the_bus, lock_of
from tps6116x_linux.signals import HeldSignals, arrived

Call = Callable[..., Any]

# `fade` only sleeps between the steps of `fade_steps`, where other threads and signal handlers must
# get their turn. The others use nothing that can change.
_LEFT_ALONE = {"fade", "interface", "max_code", "min_brightness", "full_scale_current"}
_LEFT_ALONE |= {"value"}  # which only raises
_LEFT_ALONE |= {"code_for", "brightness_for", "after_step"}


class _ThisThread(threading.local):
    is_in_a_call = False


_thread = _ThisThread()


def _in_turn(light: Any, call: Call, /, *args: Any, **options: Any) -> Any:
    """Make a call with the light's lock held, and with the signal handlers held back."""
    if _thread.is_in_a_call:  # the driver uses its own public members
        return call(*args, **options)
    lock = lock_of(light)
    if sys.is_finalizing():  # every other thread has been stopped for good, perhaps in a call
        free_the_bus(light)
        return call(*args, **options)
    while True:  # each time round, the handlers run for the signals that ended a wait
        with HeldSignals() as holds_signals:
            try:
                # Set this before taking the lock. A garbage collection can close an abandoned fade
                # at any line, and would otherwise wait for a lock that this thread already holds.
                _thread.is_in_a_call = True
                if lock.take(arrived if holds_signals else ()):
                    try:
                        return call(*args, **options)
                    finally:
                        lock.release()
            finally:
                _thread.is_in_a_call = False


class _Steps(Generator[Any, Any, None]):
    """A light's generator, each of whose steps is one call.

    It is a class so that a handler can use it too: a generator cannot be entered while it runs.
    """

    def __init__(self, light: Any, steps: Generator[Any, Any, None]) -> None:
        self._light, self._steps = light, steps
        # Python ignores an exception in a finalizer, even a Ctrl-C. So unlike `__del__`, this one
        # is gone once the steps have ended.
        self._close = weakref.finalize(self, _in_turn, light, steps.close)
        self._close.atexit = False

    def send(self, value: Any) -> Any:
        try:
            return _in_turn(self._light, self._steps.send, value)
        except BaseException:  # a handler's exception ends the fade, as the fade's own would
            self.close()
            raise

    def throw(self, *exception: Any) -> Any:
        return _in_turn(self._light, self._steps.throw, *exception)

    def close(self) -> None:
        self._close()


def _atomic(method: Call) -> Call:
    @wraps(method)
    def call(light: Any, /, *args: Any, **options: Any) -> Any:
        result = _in_turn(light, method, light, *args, **options)
        return _Steps(light, result) if type(result) is GeneratorType else result

    return call


def _all_or_nothing(constructor: Call, deinit: Call) -> Call:
    """If a handler raises when the constructor ends, the caller gets no light to turn off."""

    @wraps(constructor)
    def construct(light: Any, /, *args: Any, **options: Any) -> None:
        try:
            constructor(light, *args, **options)
        except BaseException:
            if getattr(light, "_transport", None):
                deinit(light)
            raise

    return construct


def make_atomic(base: Any) -> None:
    """Wrap each public member of a class and of its subclasses, and their special methods."""
    for name, member in list(vars(base).items()):
        if name in _LEFT_ALONE or (name.startswith("_") and not name.endswith("__")):
            continue
        if isinstance(member, property):
            read, write = (each and _atomic(each) for each in (member.fget, member.fset))
            setattr(base, name, property(read, write, doc=member.__doc__))
        elif isinstance(member, FunctionType):
            method = _atomic(member)
            if name == "__init__":
                method = _all_or_nothing(method, _atomic(base.deinit))
            setattr(base, name, method)
    for subclass in base.__subclasses__():
        make_atomic(subclass)
