# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The CIRCUITPY drive: the script, its libraries, and a launcher that reports to the bench."""

from importlib.util import find_spec
from pathlib import Path

from fatfs import RamDisk, create_extended_partition

from tps6116x_bench import BenchError
from tps6116x_bench.script import local_modules, read_script

SIZE = 1 << 20
PORT = 0x40068000  # an address that no RP2040 peripheral has
BEGAN, ENDED, FAILED = 0x100, 0x200, 0x300  # words on the port; anything lower is a byte of text

# Booting through USB takes minutes in the emulator, and a UART would take two of the script's pins.
# So output goes to a register that only the bench has.
_LAUNCHER = """\
import builtins, io, memorymap, traceback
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
    builtins.print = tee
    send({began})
    try:
        with open("script.py") as file:
            code = compile(file.read(), {name!r}, "exec")
        exec(code, dict(__name__="__main__"))
    except BaseException as error:
        if not (isinstance(error, SystemExit) and not any(error.args)):
            send({failed})
            say("".join(traceback.format_exception(error)))
    send({ended})
_run()
"""


def build_drive(script: Path) -> bytearray:
    """A FAT image of the drive."""
    launcher = _LAUNCHER.format(
        port=PORT, name=script.name, began=BEGAN, ended=ENDED, failed=FAILED
    )
    libraries = {name: _installed(name) for name in ("adafruit_tps6116x", "adafruit_pioasm")}
    libraries.update(local_modules(script))
    files = {"/code.py": launcher, "/script.py": read_script(script)}
    files.update({f"/lib/{name}.py": read_script(path) for name, path in libraries.items()})
    if sum(len(text.encode()) for text in files.values()) > SIZE * 0.9:
        raise BenchError(f"{script} and its modules do not fit on a Pico's 1 MiB drive")
    image = bytearray(SIZE)
    partition = create_extended_partition(RamDisk(image, sector_size=512))
    partition.mkfs()
    partition.mount()
    try:
        partition.makedirs("/lib")
        for name, text in files.items():
            partition.write_file(name, text.encode())
    finally:
        partition.unmount()
    return image


def _installed(name: str) -> Path:
    spec = find_spec(name)
    if not (spec and spec.origin):
        raise BenchError(f"{name} is not installed")
    return Path(spec.origin)
