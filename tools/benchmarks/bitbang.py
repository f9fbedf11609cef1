# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The Linux bit-bang under load on this machine's real clock, which the emulated Pi cannot show.

The pin records when each write happened. A virtual chip that takes an illegal bit for what it is
nearer to, which is the least forgiving kind, reads the record after each update.
"""

import multiprocessing
import os
import random
import resource
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import NamedTuple
from unittest import mock

from adafruit_tps6116x import TPS61163A
from tools.benchmarks.stand_ins import Pin, busy_thread, loaded
from tools.benchmarks.targets import at_most
from tps6116x_bench.shared.chips import Options, make_chip
from tps6116x_linux.scheduling import RealTime

UPDATES = int(os.environ.get("UPDATES", "10000"))
NOBODY = 65_534


@dataclass(frozen=True)
class Host:
    """What goes on beside the updates."""

    name: str
    load: Callable[[], AbstractContextManager[None]] = nullcontext
    pauses: bool = False
    direct: bool = True
    pace: float = 0.0


HOSTS = (
    Host("idle"),
    Host("both cores loaded", loaded),
    Host("both cores loaded, updates 4 ms apart", loaded, pace=0.004),
    Host("injected pauses", pauses=True),
    Host("busy thread", busy_thread),
    Host("busy thread, and a pin that frees the GIL", busy_thread, direct=False),
)


class Counts(NamedTuple):
    median: float  # seconds
    wrong: int
    lost: int
    refused: int
    restarts: int


def _count(pin: Pin, light: TPS61163A, pace: float) -> Counts:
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
            light.code = code
        except RuntimeError:
            accepted = False
        times.append(time.perf_counter() - began)
        catch_up()
        latched = {frame.code for frame in chip.log.frames[seen:]}
        refused += not accepted
        wrong += bool(latched - {code})
        lost += accepted and chip.code != code and not latched - {code}
    restarts = len(chip.log.times("start")) - starts
    return Counts(statistics.median(times), wrong, lost, refused, restarts)


def _give_up_real_time() -> None:
    resource.setrlimit(resource.RLIMIT_RTPRIO, (0, 0))
    if os.geteuid() == 0:
        os.setuid(NOBODY)


def _trial(host: Host, allowed: bool) -> Counts:
    pin = Pin(host.pauses, host.direct)
    with mock.patch("tps6116x_linux.sender.direct_writes", Pin.direct_writes):
        light = TPS61163A(pin, brightness=1.0)
        if not allowed:
            _give_up_real_time()
        return _count(pin, light, host.pace)


def _row(host: Host, allowed: bool) -> Iterator[str]:
    """Each trial has a process of its own, as a right that was given up does not come back."""
    outside = host.load is loaded  # or the trial, as another user, could not end those processes

    def trial() -> None:
        with nullcontext() if outside else host.load():
            results.put(_trial(host, allowed))

    context = multiprocessing.get_context("fork")
    results = context.SimpleQueue()
    with host.load() if outside else nullcontext():
        process = context.Process(target=trial)
        process.start()
        process.join()
    if process.exitcode:
        raise RuntimeError(f"the trial of {host.name!r} failed")
    counts, right = results.get(), "yes" if allowed else "no"
    cells = " | ".join(map(str, counts[1:]))
    yield f"| {host.name} | {right} | {counts.median * 1000:.2f} ms | {cells} |"
    row = f"({host.name}; real-time: {right})"
    yield from at_most(f"the count of wrong and lost codes {row}", counts.wrong + counts.lost, 0)
    yield from at_most(f"the share refused {row}", 100 * counts.refused / UPDATES, 0.1, "%")
    if not host.direct:
        yield from at_most(f"the share of restarts {row}", 100 * counts.restarts / UPDATES, 3, "%")


def run() -> Iterator[str]:
    with RealTime() as can:
        rights = (False, True) if can else (False,)
    if not can:
        yield "Real-time priority is not allowed here, so its rows are left out."
    yield f"{UPDATES} updates in each row:\n"
    yield "| Host | Real-time | Median | Wrong | Lost | Refused | Restarts |\n|" + "---|" * 7
    for host in HOSTS:
        for allowed in rights:
            yield from _row(host, allowed)
