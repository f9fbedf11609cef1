# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Gives the virtual clock to ``datetime``, and to every library that Python itself imports.

Those use the real ``time`` module. So during a run, its functions are replaced by ones that are
virtual in the script's thread, and real in any other.
"""

import datetime
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any
from unittest.mock import patch

Functions = Mapping[str, Callable[..., Any]]

# These modules keep the clock that they find when they are imported, so each run imports them anew.
_KEEP_THEIR_CLOCK = ("sched", "timeit")
_this_thread = threading.local()


class _AcceptsItsBase(type):
    """So that a value which was made by the real class is still an instance."""

    def __instancecheck__(cls, value: object) -> bool:
        is_ours = cls.__module__ == "datetime"
        return isinstance(value, cls.__mro__[1]) if is_ours else super().__instancecheck__(value)


class _Date(datetime.date, metaclass=_AcceptsItsBase):
    __slots__, __module__ = (), "datetime"

    @classmethod
    def today(cls) -> Any:
        return cls.fromtimestamp(time.time())


class _Datetime(datetime.datetime, metaclass=_AcceptsItsBase):
    __slots__, __module__ = (), "datetime"

    @classmethod
    def now(cls, tz: datetime.tzinfo | None = None) -> Any:
        return cls.fromtimestamp(time.time(), tz)

    @classmethod
    def utcnow(cls) -> Any:
        return cls.now(datetime.timezone.utc).replace(tzinfo=None)


_Date.__name__ = _Date.__qualname__ = "date"
_Datetime.__name__ = _Datetime.__qualname__ = "datetime"


class _ByThread:
    """Like a built-in function, it does not become a method when a class keeps it."""

    def __init__(self, name: str) -> None:
        self._name, self._real = name, getattr(time, name)

    def __call__(self, *args: Any) -> Any:
        return getattr(_this_thread, "functions", {}).get(self._name, self._real)(*args)


def use_in_this_thread(functions: Functions) -> None:
    _this_thread.functions = functions


@contextmanager
def replaced(functions: Functions) -> Iterator[None]:
    for name in _KEEP_THEIR_CLOCK:
        sys.modules.pop(name, None)
    with ExitStack() as stack:
        for name in functions.keys() & vars(time).keys():
            stack.enter_context(patch.object(time, name, _ByThread(name)))
        stack.enter_context(patch.multiple(datetime, date=_Date, datetime=_Datetime))
        yield
