# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``time`` on the virtual clock."""

import time
from functools import partial
from typing import Any

from tps6116x_bench import MS, SECOND, US
from tps6116x_bench.run.desktop.computer import Computer

_UPTIME = 10 * SECOND  # when the script begins
_RTC_STEP = SECOND / 32_768
_EPOCH = 946_684_800  # a board starts in the year 2000


def monotonic_ns(host: Computer) -> int:
    linux = host.platform.is_linux
    host.wait(0.6 * US if linux else 15 * US)
    now = _UPTIME + host.board.now
    return int(now if linux else now // _RTC_STEP * _RTC_STEP)


def ticks_ms(host: Computer) -> int:
    return int((_UPTIME + host.board.now) // MS) % (1 << 29)


def sleep(host: Computer, seconds: float) -> None:
    if seconds < 0:
        raise ValueError("sleep length must be non-negative")
    if host.platform.is_linux:
        host.wait(seconds * SECOND + 80 * US)
        return
    tick = SECOND / 1024  # CircuitPython rounds to milliseconds, and then counts whole ticks
    ticks = int(seconds * 1000 + 0.5) * 1024 // 1000
    host.wait(max(ticks * tick - host.board.now % tick, 10 * US))


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    linux, nanos = host.platform.is_linux, partial(monotonic_ns, host)

    def monotonic() -> float:
        return nanos() / SECOND

    clock = {
        "monotonic": monotonic,
        "monotonic_ns": nanos,
        "sleep": partial(sleep, host),
        "time": lambda: _EPOCH + (monotonic() if linux else int(monotonic())),
        "localtime": lambda secs=None: time.gmtime(_EPOCH + monotonic() if secs is None else secs),
        "mktime": time.mktime,
        "struct_time": time.struct_time,
    }
    if not linux:
        return {"time": clock}
    clock.update(perf_counter=monotonic, perf_counter_ns=nanos)
    clock.update(thread_time=monotonic, thread_time_ns=nanos)
    return {"time": vars(time) | clock}
