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
# Words on the port. Anything lower is a byte of text. That text is the script's output, but from
# FAILS to RESUMES it is a traceback, and from MAKES to RESUMES it describes a light.
BEGAN, ENDED, FAILS, MAKES, RESUMES, RELOADS, SLEEPS = range(0x100, 0x800, 0x100)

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
        from asyncio import core
        core.Loop.default_exception_handler = lambda _, it: fail(it["exception"], {unheard!r})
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
    while {has_tasks} and core._task_queue.peek():
        task = core._task_queue.pop()
        if task.state is None and isinstance(task.data, Exception):
            fail(task.data, {unheard!r})
    send({ended})
_run()
"""


def launcher(name: str, arguments: Sequence[str], has_tasks: bool) -> str:
    words = {"began": BEGAN, "ended": ENDED, "fails": FAILS, "resumes": RESUMES}
    return _TEXT.format(
        port=PORT,
        first=FIRST_ON_THE_PATH,
        name=name,
        argv=[name, *arguments],
        has_tasks=has_tasks,
        unheard=UNHEARD,
        reloads=RELOADS,
        sleeps=SLEEPS,
        **words,
    )
