# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Runs a script until it ends, fails, or uses up its virtual time."""

import gc
import io
import sys
import threading
import traceback
from math import inf
from pathlib import Path
from typing import Any

from tps6116x_bench import MS, SECOND, BenchError
from tps6116x_bench.run.desktop import library_clocks, threads
from tps6116x_bench.run.desktop.constructors import watch_constructors
from tps6116x_bench.run.desktop.host import Host
from tps6116x_bench.run.desktop.lacking import Lacking, LackingThread
from tps6116x_bench.run.desktop.mistakes import Watcher
from tps6116x_bench.run.desktop.modules.alarm import DeepSleepRequest
from tps6116x_bench.run.desktop.modules.clocks import cpythons_functions
from tps6116x_bench.run.desktop.modules.system import Reload
from tps6116x_bench.run.hardware.rp2040 import AFTERMATH
from tps6116x_bench.run.job import Job
from tps6116x_bench.run.lights import Light
from tps6116x_bench.run.script import DRIVER, UNHEARD, Outcome, read_script
from tps6116x_bench.shared.report.text import plain

_HIDDEN = (str(Path(__file__).parents[2]), str(Path(traceback.__file__).parent / "asyncio"))
_LISTED = 20  # files in a note
_TICK = 0.1  # real seconds between two reports of progress


def run_on_desktop(job: Job, platform: str = "pico") -> Outcome:
    """Run a script. Its thread is left parked at the deadline, so no handler can keep it going."""
    script, listener = job.script, job.listener
    read_script(script)
    host = Host(job.circuits, platform, script=script, presses=job.presses)
    outcome, over, watcher = Outcome(), threading.Event(), Watcher()
    errors: list[BaseException] = []
    unheard: list[BaseException] = []  # in the tasks from before a deep sleep
    # These outlive the script, or its ports would close and its tasks would run their `finally`.
    leftovers: list[object] = []
    clocks = cpythons_functions(host)
    if job.start_time is not None:
        host.midnight = -job.start_time * SECOND

    def park() -> None:
        over.set()
        threading.Event().wait()

    def time_out() -> None:
        outcome.timed_out = True
        park()

    def watch(driver: Any) -> None:
        watcher.watch(driver)
        watch_constructors(driver, made, listener.released if listener else lambda _: None)

    def made(light: Light) -> None:
        try:
            if listener:
                listener.made(light)
        except BenchError as error:  # which the script must not be able to catch
            errors.append(error)
            park()

    def refuse(thread: str) -> None:
        errors.append(LackingThread(f"second thread or process, and the script starts {thread}"))
        raise errors[-1]  # and not parked, as a pool starts its threads with a lock held

    def show(*values: object, file: Any = None, **options: Any) -> None:
        text = file or io.StringIO()
        print(*values, file=text, **options)
        if not file:
            job.output(text.getvalue())

    def run_until_it_ends() -> None:
        while True:
            namespace, host.builtins["print"] = {"__name__": "__main__"}, show
            leftovers[:] = namespace, host.tasks
            try:
                return host.execute(script, namespace)
            except DeepSleepRequest as request:
                alarms = request.alarms
            unheard.extend(host.tasks.unheard_errors())
            host.power_down(namespace)
            host.boot()
            host.sleeper.deep_sleep(alarms)

    def main() -> None:
        library_clocks.use_in_this_thread(clocks)
        try:
            run_until_it_ends()
        except BaseException as error:
            errors.append(error)
        if host.tasks.pending:  # freeing a task would run its `finally`, as no board does
            park()
        over.set()

    host.on_load[DRIVER] = watch
    if listener:
        listener.begin(host.board)
    host.deadline, host.on_deadline = job.seconds * SECOND, time_out
    collecting, argv = gc.isenabled(), sys.argv
    sys.argv = [str(script) if host.platform.is_linux else script.name, *job.arguments]
    try:
        thread = threading.Thread(target=main, daemon=True)
        with threads.watching(thread, refuse), library_clocks.replaced(clocks):
            thread.start()
            while not over.wait(_TICK):
                job.progress(host.board.now / SECOND)
    finally:
        host.deadline = -inf  # which parks the script, if the bench is giving up on it
        sys.argv = argv
        if collecting:
            gc.enable()  # the script may have been parked in mid-frame
    _sort_errors(errors, unheard + host.tasks.unheard_errors(), outcome)
    if not outcome.timed_out:
        _tidy_up(host)
    host.board.finish()
    outcome.notes, outcome.has_misspelt = watcher.notes, watcher.has_misspelt
    if host.files and (changed := list(host.files.changed)):
        more = f" and {len(changed) - _LISTED} more" * (len(changed) > _LISTED)
        text = (
            f"The script changed {plain(', '.join(changed[:_LISTED]))}{more} on a copy of the drive"
        )
        outcome.notes["files"] = f"{text}. The project's folder is as it was."
    outcome.unanswered = host.board.bus.unanswered
    return outcome


def _sort_errors(
    raised: list[BaseException], unheard: list[BaseException], outcome: Outcome
) -> None:
    texts = []
    for error in (*unheard, *raised):
        if isinstance(error, Lacking | BenchError):
            raise error
        if isinstance(error, Reload):
            outcome.restart = error.cause
        elif not (isinstance(error, SystemExit) and not error.code):
            texts.append((UNHEARD if error in unheard else "") + _describe(error))
    outcome.error = "".join(texts) or None


def _tidy_up(host: Host) -> None:
    host.deadline = inf
    host.wait(1 * MS)  # in which a frame that the script left unfinished is seen to be
    host.board.end()
    host.release_all()
    host.wait(AFTERMATH)


def _describe(error: BaseException) -> str:
    """The traceback, without the bench's own frames."""
    details = traceback.TracebackException.from_exception(error)
    link: traceback.TracebackException | None = details
    while link:
        link.stack[:] = [frame for frame in link.stack if not frame.filename.startswith(_HIDDEN)]
        link = link.__cause__ or link.__context__
    return "".join(details.format())
