# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``time``, ``asyncio``, ``supervisor`` and ``microcontroller`` on the virtual clock."""

import asyncio
import errno
import os
import selectors
import time
from collections.abc import Coroutine
from types import SimpleNamespace
from typing import Any

from tps6116x_bench import MS, SECOND, US
from tps6116x_bench.desktop.computer import Computer

_UPTIME = 10 * SECOND  # when the script begins
_RTC_STEP = SECOND / 32_768
_EPOCH = 946_684_800  # a board starts in the year 2000


def _keep_priority(*_: object) -> None:
    """The script is an ordinary user's. In virtual time, a real priority would only hog a core."""
    raise PermissionError(errno.EPERM, os.strerror(errno.EPERM))


def _run_tasks(host: Computer, main: Coroutine[Any, Any, Any]) -> Any:
    """``asyncio.run``, on a loop that waits in virtual time."""

    class Selector(selectors.SelectSelector):
        def select(self, timeout: float | None = None) -> list[Any]:
            host.wait(SECOND if timeout is None else timeout * SECOND + 50 * US)
            return []

    class Loop(asyncio.SelectorEventLoop):
        def time(self) -> float:
            return host.board.now / SECOND

    loop = Loop(Selector())
    try:
        return loop.run_until_complete(main)
    finally:
        loop.close()


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    linux = host.platform.is_linux

    def monotonic_ns() -> int:
        host.wait(0.4 * US if linux else 15 * US)
        now = _UPTIME + host.board.now
        return int(now if linux else now // _RTC_STEP * _RTC_STEP)

    def monotonic() -> float:
        return monotonic_ns() / SECOND

    def sleep(seconds: float) -> None:
        if seconds < 0:
            raise ValueError("sleep length must be non-negative")
        if linux:
            host.wait(seconds * SECOND + 80 * US)
            return
        tick = SECOND / 1024  # CircuitPython rounds to milliseconds, and then counts whole ticks
        ticks = int(seconds * 1000 + 0.5) * 1024 // 1000
        host.wait(max(ticks * tick - host.board.now % tick, 10 * US))

    def delay_us(delay: int) -> None:
        if linux:
            sleep(delay / 1e6)
        else:
            host.wait(delay * US)

    clock = {
        "monotonic": monotonic,
        "monotonic_ns": monotonic_ns,
        "sleep": sleep,
        "time": lambda: _EPOCH + (monotonic() if linux else int(monotonic())),
        "localtime": lambda secs=None: time.gmtime(_EPOCH + monotonic() if secs is None else secs),
        "mktime": time.mktime,
        "struct_time": time.struct_time,
    }
    cpu = SimpleNamespace(frequency=host.board.frequency)
    found = {"time": clock, "microcontroller": {"delay_us": delay_us, "cpu": cpu}}
    found["asyncio"] = vars(asyncio) | {"run": lambda main: _run_tasks(host, main)}
    if linux:
        found["time"] = vars(time) | clock
        found["time"].update(perf_counter=monotonic, perf_counter_ns=monotonic_ns)
        found["time"].update(thread_time=monotonic, thread_time_ns=monotonic_ns)
        found["os"] = vars(os) | {"sched_setscheduler": _keep_priority}
    else:
        found["supervisor"] = {"ticks_ms": lambda: int(monotonic_ns() // MS) % (1 << 29)}
    return found
