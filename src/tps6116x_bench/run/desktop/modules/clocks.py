# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``time`` and ``rtc`` on the virtual clock."""

import calendar
import os
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from tps6116x_bench import MS, SECOND, US
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.lacking import Native

_RTC_STEP = SECOND / 32_768
_FIRST_WRAP = 1 << 16  # ms after a boot: early on purpose, so that a mistake shows
_REAL = dict(vars(time))  # from before `library_clocks` changes any
_FIRST_DAY = (2000, 1, 1, 0, 0, 0, 5, 1, -1)


def monotonic_ns(host: Computer) -> int:
    linux = host.platform.is_linux
    host.wait(0.6 * US if linux else 15 * US)
    now = host.board.now - host.booted_at
    return int(now if linux else now // _RTC_STEP * _RTC_STEP)


def ticks_ms(host: Computer) -> int:
    return (int((host.board.now - host.booted_at) // MS) - _FIRST_WRAP) % (1 << 29)


def sleep(host: Computer, seconds: float) -> None:
    if seconds < 0:
        raise ValueError("sleep length must be non-negative")
    if host.platform.is_linux:
        host.wait(seconds * SECOND + 80 * US)
        return
    tick = SECOND / 1024  # CircuitPython rounds to milliseconds, and then counts whole ticks
    ticks = int(seconds * 1000 + 0.5) * 1024 // 1000
    host.wait(max(ticks * tick - host.board.now % tick, 10 * US))


def _since_midnight_ns(host: Computer) -> int:
    return monotonic_ns(host) + int(host.booted_at - host.midnight)


def board_time(host: Computer) -> int:
    """A board has no time zone, and counts whole seconds."""
    return calendar.timegm(_FIRST_DAY) + int(_since_midnight_ns(host) // SECOND)


def os_times(host: Computer) -> os.times_result:
    seconds = monotonic_ns(host) / SECOND
    return os.times_result((seconds, 0.0, 0.0, 0.0, seconds))


def cpythons_functions(host: Computer) -> dict[str, Callable[..., Any]]:
    """Each function of CPython's ``time`` that reads a clock or waits."""
    nanos, first_day = partial(monotonic_ns, host), int(time.mktime(_FIRST_DAY)) * int(SECOND)

    def time_ns() -> int:
        return first_day + _since_midnight_ns(host)

    def clock_gettime_ns(clock: int) -> int:
        return time_ns() if clock == time.CLOCK_REALTIME else nanos()

    def in_seconds(read: Callable[..., int]) -> Callable[..., float]:
        return lambda *clock: read(*clock) / SECOND

    def by_default_now(convert: Callable[[Any], Any]) -> Callable[..., Any]:
        return lambda seconds=None: convert(time_ns() / SECOND if seconds is None else seconds)

    readers: dict[str, Callable[..., int]] = {"time": time_ns, "clock_gettime": clock_gettime_ns}
    readers |= dict.fromkeys(("monotonic", "perf_counter", "thread_time", "process_time"), nanos)
    localtime = by_default_now(_REAL["localtime"])
    return {
        **{f"{name}_ns": read for name, read in readers.items()},
        **{name: in_seconds(read) for name, read in readers.items()},
        **{name: by_default_now(_REAL[name]) for name in ("localtime", "gmtime", "ctime")},
        "asctime": lambda when=None: _REAL["asctime"](when or localtime()),
        "strftime": lambda form, when=None: _REAL["strftime"](form, when or localtime()),
        "sleep": partial(sleep, host),
    }


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    functions = cpythons_functions(host)
    if host.platform.is_linux:
        return {"time": _REAL | functions}
    clock = {name: functions[name] for name in ("monotonic", "monotonic_ns", "sleep")}
    clock.update(
        time=partial(board_time, host),
        localtime=lambda secs=None: _REAL["gmtime"](board_time(host) if secs is None else secs),
        mktime=calendar.timegm,
        struct_time=time.struct_time,
    )
    return {"time": clock, "rtc": {"RTC": _rtc_class(host)}}


def _rtc_class(host: Computer) -> type:
    class RTC(Native):
        _listed_as = "rtc.RTC"

        @property
        def datetime(self) -> Any:
            return _REAL["gmtime"](board_time(host))

        @datetime.setter
        def datetime(self, when: time.struct_time) -> None:
            seconds = calendar.timegm(when) - calendar.timegm(_FIRST_DAY)
            host.midnight = host.board.now - seconds * SECOND

    return RTC
