# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Sees a script start a thread or a process, which the one virtual clock could not follow."""

import _thread
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing.process import BaseProcess
from typing import Any
from unittest.mock import patch

_STARTS = ((threading.Thread, "start"), (BaseProcess, "start"), (_thread, "start_new_thread"))


@contextmanager
def watching(script: threading.Thread, on_start: Callable[[str], None]) -> Iterator[None]:
    """When the script starts a thread or a process, call ``on_start`` with its name instead.

    This includes one that a library starts for the script, as a pool does.
    """

    def guard(start: Callable[..., Any]) -> Callable[..., Any]:
        def guarded(what: Any, *args: Any, **options: Any) -> Any:
            if threading.current_thread() is script:
                return on_start(_describe(what))
            return start(what, *args, **options)

        return guarded

    with ExitStack() as stack:
        for owner, name in _STARTS:
            stack.enter_context(patch.object(owner, name, guard(getattr(owner, name))))
        yield


def _describe(what: Any) -> str:
    """Describe a thread, a timer, a process, or the function for a thread."""
    target = getattr(what, "_target", None) or getattr(what, "function", what)
    kind = type(what).__name__ if hasattr(what, "start") else "thread"
    name = f" {what.name!r}" if hasattr(what, "name") else ""
    runs = f", which runs {target.__name__}" if hasattr(target, "__name__") else ""
    return f"the {kind}{name}{runs}"
