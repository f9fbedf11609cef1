# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A Pi's ``signal``, which nothing sends, and the waits that go with it, on the virtual clock."""

import signal
import threading
from functools import partial
from typing import Any, NoReturn

from tps6116x_bench import MS, SECOND
from tps6116x_bench.run.desktop import lacking
from tps6116x_bench.run.desktop.computer import Computer


def _pause(host: Computer, *_: object) -> NoReturn:
    while True:  # until the deadline
        host.wait(100 * MS)


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    handlers: dict[int, Any] = {signal.SIGINT: signal.default_int_handler}

    def getsignal(number: int) -> Any:
        return handlers.get(number, signal.SIG_DFL)

    def set_handler(number: int, handler: Any) -> Any:
        before, handlers[number] = getsignal(number), handler
        return before

    class Event(threading.Event):
        """With no other thread, nothing can set it during a wait."""

        def wait(self, timeout: float | None = None) -> bool:
            if not self.is_set():
                host.wait(_pause(host) if timeout is None else max(timeout, 0) * SECOND)
            return self.is_set()

    played = {"signal": set_handler, "getsignal": getsignal}
    waits = dict.fromkeys(("pause", "sigwait"), partial(_pause, host))
    # These would signal the bench itself, and on the real clock.
    sent = {it: lacking.stand_in(f"signal.{it}") for it in ("alarm", "setitimer", "raise_signal")}
    found = {
        "signal": vars(signal) | played | waits | sent,
        "threading": vars(threading) | {"Event": Event},
    }
    return found if host.platform.is_linux else {}
