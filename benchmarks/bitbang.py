# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The Linux bit-bang on this machine's real clock, beside the first release and a plain loop.

The pin records when each write happened. A virtual chip that takes an illegal bit for what it is
nearer to, which is the least forgiving kind, reads the record after each update.
"""

import multiprocessing
import os
import random
import resource
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from adafruit_tps6116x import TPS61163A
from benchmarks.stand_ins import Pin, PlainLoop, busy_thread, loaded
from tps6116x_bench.chips import Options, make_chip
from tps6116x_linux.scheduling import real_time

UPDATES = int(os.environ.get("UPDATES", "10000"))
PACE = 0.004  # seconds between two updates
FIRST_RELEASE = "74375b9"
NOBODY = 65_534


@dataclass(frozen=True)
class Host:
    """What goes on beside the updates."""

    name: str
    load: Callable[[], AbstractContextManager[None]] = nullcontext
    pauses: bool = False
    frees_gil: bool = True


LOADED = Host("both cores loaded", loaded)
HOSTS = (
    Host("idle"),
    LOADED,
    Host("injected pauses", pauses=True),
    Host("busy thread, writes keep the GIL", busy_thread, frees_gil=False),
    Host("busy thread, writes free the GIL", busy_thread),
)


def _first_release() -> str:
    """Its module, or nothing outside a clone."""
    command = ["git", "show", f"{FIRST_RELEASE}:adafruit_tps6116x.py"]
    here = Path(__file__).parent
    return subprocess.run(command, cwd=here, capture_output=True, text=True, check=False).stdout


def _count(
    pin: Pin, send: Callable[[int], None], restart: Callable[[], None] | None, pace: float
) -> str:
    chip = make_chip("TPS61163A", Options(lenient=True))

    def catch_up() -> None:
        for moment, level in pin.edges:
            chip.en(moment, level)
        pin.edges.clear()

    catch_up()
    starts = len(chip.log.times("start"))
    codes, times = random.Random(2), []
    wrong = lost = refused = 0
    for _ in range(UPDATES):
        if pace:
            time.sleep(pace)
        code, seen = (chip.code + codes.randrange(1, 511)) % 511, len(chip.log.frames)
        began, accepted = time.perf_counter(), True
        try:
            send(code)
        except RuntimeError:
            accepted = False
        times.append(time.perf_counter() - began)
        catch_up()
        latched = {frame.code for frame in chip.log.frames[seen:]}
        refused += not accepted
        wrong += bool(latched - {code})
        lost += accepted and chip.code != code and not latched - {code}
        if restart and chip.code != code:
            restart()  # or one stall would lose every later update
    restarts = len(chip.log.times("start")) - starts
    return f"{statistics.median(times) * 1000:.2f} ms | {wrong} | {lost} | {refused} | {restarts}"


def _give_up_real_time() -> None:
    resource.setrlimit(resource.RLIMIT_RTPRIO, (0, 0))
    if os.geteuid() == 0:
        os.setuid(NOBODY)


def _trial(host: Host, sender: str, allowed: bool, pace: float) -> str:
    pin = Pin(host.pauses, host.frees_gil)
    names: dict[str, Any] = {"TPS61163A": TPS61163A}
    if sender == FIRST_RELEASE:
        exec(_first_release(), names)
    restart: Callable[[], None] | None = None  # a driver does that itself
    if sender == "plain loop":
        plain = PlainLoop(pin)
        send, restart = plain.send, plain.restart
    else:
        send = partial(setattr, names["TPS61163A"](pin, brightness=1.0), "code")
    if not allowed:
        _give_up_real_time()
    return _count(pin, send, restart, pace)


def _row(host: Host, sender: str, allowed: bool, pace: float) -> str:
    """Each trial has a process of its own, as a right that was given up does not come back."""

    def trial() -> None:
        with nullcontext() if host is LOADED else host.load():
            results.put(_trial(host, sender, allowed, pace))

    context = multiprocessing.get_context("fork")
    results = context.SimpleQueue()
    with host.load() if host is LOADED else nullcontext():
        process = context.Process(target=trial)
        process.start()
        process.join()
    if process.exitcode:
        raise RuntimeError(f"the trial of {sender} failed")
    return f"| {host.name} | {sender} | {'yes' if allowed else 'no'} | {results.get()} |"


def run() -> Iterator[str]:
    with real_time() as can:
        rights = (False, True) if can else (False,)
    if not can:
        yield "Real-time priority is not allowed here, so those rows are left out."
    heading = "| Host | Sender | Real-time | Median | Wrong | Lost | Refused | Restarts |\n|"
    heading += "---|" * 8
    yield f"{UPDATES} updates, {PACE * 1000:g} ms apart:\n\n{heading}"
    for allowed in rights:
        for sender in (FIRST_RELEASE, "driver") if _first_release() else ("driver",):
            yield _row(LOADED, sender, allowed, PACE)
    yield f"\n{UPDATES} updates, back to back:\n\n{heading}"
    for host in HOSTS:
        for allowed in rights:
            yield _row(host, "driver", allowed, 0)
        yield _row(host, "plain loop", False, 0)
