# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``asyncio`` on the virtual clock, with what CircuitPython's adds to it."""

import asyncio
import selectors
from collections.abc import Awaitable, Coroutine
from contextlib import suppress
from typing import Any

from tps6116x_bench import SECOND, US
from tps6116x_bench.run.desktop.computer import Computer

_TURN = 50 * US  # of the loop


class _Selector(selectors.SelectSelector):
    def __init__(self, host: Computer) -> None:
        super().__init__()
        self._host = host

    def select(self, timeout: float | None = None) -> list[Any]:
        self._host.wait(SECOND if timeout is None else timeout * SECOND + _TURN)
        return []


class _Loop(asyncio.SelectorEventLoop):
    """Holds on to every task that is running or has failed."""

    def __init__(self, host: Computer) -> None:
        super().__init__(_Selector(host))
        self._host = host
        self.tasks: dict[asyncio.Task[Any], None] = {}  # in order

    def time(self) -> float:
        return self._host.board.now / SECOND

    def add_signal_handler(self, sig: int, callback: Any, *args: Any) -> None:  # type: ignore[override]
        """No signal comes, and only the bench's own main thread could take one."""

    def create_task(self, coro: Any, **options: Any) -> asyncio.Task[Any]:
        task = super().create_task(coro, **options)
        self.tasks[task] = None
        task.add_done_callback(lambda _: _unheard(task) or self.tasks.pop(task, None))
        return task


def _unheard(task: asyncio.Task[Any]) -> bool:
    """Whether a task failed and nobody took its exception. A public call would clear the flag."""
    return task.done() and task._log_traceback


class Tasks:
    """One loop for the whole script, as on a board, so a task can be made before it runs."""

    def __init__(self, host: Computer) -> None:
        self._host = host
        self._made: _Loop | None = None

    def loop(self) -> _Loop:
        if not self._made or self._made.is_closed():
            self._made = _Loop(self._host)
        return self._made

    @property
    def pending(self) -> bool:
        return bool(self._made) and any(not task.done() for task in self.loop().tasks)

    def unheard_errors(self) -> list[BaseException]:
        """The exceptions of tasks that nobody awaited, unless the script has its own handler."""
        if not self._made or self._made.get_exception_handler():
            return []
        return [
            error
            for task in list(self._made.tasks)
            if _unheard(task) and (error := task.exception())
        ]

    def abandon(self) -> None:
        if self._made:
            for task in self._made.tasks:
                task._log_destroy_pending = task._log_traceback = False  # type: ignore[attr-defined]
                with suppress(BaseException):
                    task.get_coro().close()
            self._made.close()

    def _run(self, main: Coroutine[Any, Any, Any]) -> Any:
        loop = self.loop()
        try:
            return loop.run_until_complete(main)
        finally:
            if self._host.platform.is_linux and self.pending:  # CPython cancels what is left
                left = [task for task in loop.tasks if task.cancel()]
                loop.run_until_complete(asyncio.wait(left))

    def _gather(self, *work: Awaitable[Any], **options: Any) -> Any:
        return asyncio.gather(
            *(asyncio.ensure_future(w, loop=self.loop()) for w in work), **options
        )

    def modules(self) -> dict[str, dict[str, Any]]:
        members = vars(asyncio) | {
            "run": self._run,
            "gather": self._gather,
            "create_task": lambda coro, **options: self.loop().create_task(coro, **options),
            "get_event_loop": self.loop,
            "new_event_loop": self.loop,
        }
        if not self._host.platform.is_linux:
            members["sleep_ms"] = lambda millis: asyncio.sleep(millis / 1000)
            members["wait_for_ms"] = lambda work, millis: asyncio.wait_for(work, millis / 1000)
        return {"asyncio": members}
