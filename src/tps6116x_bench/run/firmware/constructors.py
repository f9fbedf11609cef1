# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Sees each light that a script makes on the firmware, before the driver touches a pin.

A small module with the driver's name comes first on the board's path. It imports the real driver,
in any of its forms, and wraps each constructor and ``deinit``. Nothing else is wrapped, so no
frame's timing changes.

CircuitPython cannot say which pin an object holds, so the wrapper sends the object's
address, and the bench reads the pin from the emulator's memory.
"""

import json
from functools import partial
from typing import Any

from tps6116x_bench.run.firmware import launcher
from tps6116x_bench.run.lights import FIRST_ARGUMENT, Light, light_from
from tps6116x_bench.run.script import DRIVER
from tps6116x_bench.shared.chips import SPECS

FOLDER = launcher.FIRST_ON_THE_PATH

# Offsets in CircuitPython's objects, each of which begins with a pointer to its type.
_FIRST_MEMBER = 4  # a Pin's number, a DigitalInOut's or a PWMOut's Pin, or an I2C's block
_I2C_BLOCKS = (0x40044000, 0x40048000)
_PINS = 30

# Importing the driver as one file takes nearly all of the heap, so the wrappers are loaded later.
_IN_PLACE_OF_THE_DRIVER = f"""\
import sys
sys.path.remove({FOLDER!r})
del sys.modules[__name__]
_driver = __import__(__name__)
with open("{FOLDER}/wrappers.py") as _file:
    exec(compile(_file.read(), "{FOLDER}/wrappers.py", "exec"), globals())
"""
_WRAPPERS = f"""\
def _places(thing, depth=2):
    import busio, digitalio, microcontroller, pwmio
    for kind in (microcontroller.Pin, digitalio.DigitalInOut, pwmio.PWMOut, busio.I2C):
        if type(thing) is kind:
            return [(kind.__name__, id(thing))]
    members = getattr(thing, "__dict__", dict()).values() if depth else ()
    return [place for member in members for place in _places(member, depth - 1)]
def _tell(what, text):
    import memorymap
    port = memorymap.AddressRange(start={launcher.PORT}, length=4)
    for word in [what] + list(text.encode()) + [{launcher.RESUMES}]:
        port[0:4] = word.to_bytes(4, "little")
def _announcing(chip, construct):
    def __init__(light, *args, **options):
        import json
        given = dict()
        for name, it in [({FIRST_ARGUMENT!r}, it) for it in args[:1]] + list(options.items()):
            if it is not None:
                given[name] = str(it) if isinstance(it, (int, float)) else _places(it)
        _tell({launcher.MAKES}, json.dumps((id(light), chip, given)))
        construct(light, *args, **options)
        light._bench_is_made = True
    return __init__
if hasattr(_driver, "Backlight"):
    def _deinit(light, release=_driver.Backlight.deinit):
        if hasattr(light, "_bench_is_made"):
            _tell({launcher.RELEASES}, str(id(light)))
        release(light)
    _driver.Backlight.deinit = _deinit
for _name, _construct in [
    (name, getattr(_driver, name).__init__) for name in {tuple(SPECS)!r} if hasattr(_driver, name)
]:
    getattr(_driver, _name).__init__ = _announcing(_name, _construct)
# The import that found this module returns it, so it must offer all that the driver does.
for _name in dir(_driver):
    if _name[0] != "_" or _name in ("__file__", "__version__"):
        globals()[_name] = getattr(_driver, _name)
def __getattr__(name):
    return getattr(_driver, name)
"""
FILES = {f"{FOLDER}/{DRIVER}.py": _IN_PLACE_OF_THE_DRIVER, f"{FOLDER}/wrappers.py": _WRAPPERS}


def read_light(message: str, mcu: Any) -> tuple[int, Light]:
    """A light's address and its wiring. Its pin objects must still be in memory."""
    address, chip, arguments = json.loads(message)
    return address, light_from(chip, arguments, partial(_numbers_at, mcu))


def _numbers_at(mcu: Any, places: Any) -> set[int]:
    """The pin or bus numbers of the objects at these places in the board's memory.

    A number that was passed in place of a pin arrives as text, and has no places.
    """
    numbers = {_number_at(mcu, *place) for place in places if not isinstance(places, str)}
    return {number for number in numbers if number is not None}


def _number_at(mcu: Any, kind: str, address: int) -> int | None:
    if kind != "Pin":
        address = mcu.read_uint32(address + _FIRST_MEMBER)
    if not address:  # it has been deinitialized
        return None
    if kind == "I2C":
        block = mcu.read_uint32(address)
        return _I2C_BLOCKS.index(block) if block in _I2C_BLOCKS else None
    number: int = mcu.read_uint8(address + _FIRST_MEMBER)
    return number if number < _PINS else None
