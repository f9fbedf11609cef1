# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The program that runs the user's script on the firmware, and reports to the bench.

Booting through USB takes minutes in the emulator, and a UART would take two of the script's pins.
So output goes to a register that only the bench has.
"""

from collections.abc import Sequence

from tps6116x_bench.run.script import UNHEARD

NAME = "code.txt"  # CircuitPython runs this in preference to code.py, which stays the user's
PORT = 0x40068000  # an address that no RP2040 peripheral has
FIRST_ON_THE_PATH = "/.bench"  # a folder for the module that watches the driver's constructors
_BEFORE_ASYNCIO = f"{FIRST_ON_THE_PATH}/tasks"
# Words on the port. Anything lower is a byte of text. That text is the script's output, but from
# FAILS to RESUMES it is a traceback, and after MAKES or RELEASES it describes a light.
BEGAN, ENDED, FAILS, MAKES, RELEASES, RESUMES, RELOADS, SLEEPS = range(0x100, 0x900, 0x100)

_TEXT = """\
import builtins, io, memorymap, sys, traceback
def _run(port=memorymap.AddressRange(start={port}, length=4), show=print):
    def send(word):
        port[0:4] = word.to_bytes(4, "little")
    def say(text):
        for byte in text.encode():
            send(byte)
    def tee(*values, file=None, flush=False, **options):
        text = file or io.StringIO()
        show(*values, file=text, **options)
        if not file:
            say(text.getvalue())
    def fail(error, heading=""):
        send({fails})
        say(heading + "".join(traceback.format_exception(error)))
        send({resumes})
    builtins.print = tee
    sys.path.insert(0, {first!r})
    sys.argv.clear()
    sys.argv.extend({argv!r})
    if {has_tasks}:
        sys.path.insert(0, {before_asyncio!r})
        globals()["report_task"] = lambda _, it: fail(it["exception"], {unheard!r})
    send({began})
    try:
        with open({name!r}) as file:
            code = compile(file.read(), {name!r}, "exec")
        exec(code, dict(__name__="__main__"))
    except BaseException as error:
        if type(error).__name__ == "ReloadException":
            send({reloads})
        elif type(error).__name__ == "DeepSleepRequest":
            send({sleeps})
        elif not (isinstance(error, SystemExit) and not any(error.args)):
            fail(error)
    core = {has_tasks} and sys.modules.get("asyncio.core")
    while core and core._task_queue.peek():
        task = core._task_queue.pop()
        if task.state is None and isinstance(task.data, Exception):
            fail(task.data, {unheard!r})
    send({ended})
_run()
"""

# The script's first import of asyncio finds this module, which reports the tasks that fail.
# Importing asyncio any earlier would take heap that the script's other imports have on a board.
_IN_PLACE_OF_ASYNCIO = f"""\
import sys
sys.path.remove({_BEFORE_ASYNCIO!r})
del sys.modules["asyncio"]
import asyncio as _asyncio
from asyncio import *
_asyncio.core.Loop.default_exception_handler = __import__("__main__").report_task
def __getattr__(name):
    return getattr(_asyncio, name)
"""


def files(name: str, arguments: Sequence[str], has_tasks: bool) -> dict[str, str]:
    """The text of each file that the drive needs in order to run the script called ``name``."""
    watcher = {f"{_BEFORE_ASYNCIO}/asyncio.py": _IN_PLACE_OF_ASYNCIO} if has_tasks else {}
    return {NAME: _program(name, arguments, has_tasks), **watcher}


def _program(name: str, arguments: Sequence[str], has_tasks: bool) -> str:
    words = {"began": BEGAN, "ended": ENDED, "fails": FAILS, "resumes": RESUMES}
    return _TEXT.format(
        port=PORT,
        first=FIRST_ON_THE_PATH,
        before_asyncio=_BEFORE_ASYNCIO,
        name=name,
        argv=[name, *arguments],
        has_tasks=has_tasks,
        unheard=UNHEARD,
        reloads=RELOADS,
        sleeps=SLEEPS,
        **words,
    )
