# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Runs a script until it ends, fails, or uses up its virtual time."""

import gc
import io
import threading
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from tps6116x_bench import SECOND
from tps6116x_bench.circuit import Circuit
from tps6116x_bench.desktop.host import Host
from tps6116x_bench.script import Outcome, read_script

_BENCH = str(Path(__file__).parent.parent)


def run_on_desktop(
    script: Path,
    circuits: Sequence[Circuit],
    seconds: float,
    output: Callable[[str], None],
    platform: str = "pico",
) -> Outcome:
    """Run a script. Its thread is left parked at the deadline, so no handler can keep it going."""
    read_script(script)
    host = Host(circuits, platform, script=script)
    outcome, over = Outcome(), threading.Event()

    def park() -> None:
        outcome.timed_out = True
        over.set()
        threading.Event().wait()

    def show(*values: object, file: Any = None, **options: Any) -> None:
        text = file or io.StringIO()
        print(*values, file=text, **options)
        if not file:
            output(text.getvalue())

    def main() -> None:
        try:
            host.execute(script, {"__name__": "__main__"})
        except BaseException as error:
            if not (isinstance(error, SystemExit) and not error.code):
                outcome.error = _describe(error)
        finally:
            over.set()

    host.deadline, host.on_deadline, host.builtins["print"] = seconds * SECOND, park, show
    collecting = gc.isenabled()
    threading.Thread(target=main, daemon=True).start()
    over.wait()
    if collecting:
        gc.enable()  # the script may have been parked in mid-frame
    host.board.finish()
    return outcome


def _describe(error: BaseException) -> str:
    """The traceback, without the bench's own frames."""
    details = traceback.TracebackException.from_exception(error)
    link: traceback.TracebackException | None = details
    while link:
        link.stack[:] = [frame for frame in link.stack if not frame.filename.startswith(_BENCH)]
        link = link.__cause__ or link.__context__
    return "".join(details.format())
