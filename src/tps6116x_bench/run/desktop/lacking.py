# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What CircuitPython has built in, or Blinka installs, and the desktop does not play."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, TypeVar

from tps6116x_bench.run.desktop.pico_names import NAMES

_Function = TypeVar("_Function", bound=Callable[..., Any])

MODULES = frozenset(
    """
    _bleio _eve _pixelmap adafruit_pixelbuf aesio analogbufio audiobusio audiocore audiodelays
    audiofilters audiofreeverb audioio audiomixer audiomp3 audiopwmio bitbangio bitmapfilter
    bitmaptools bitops busdisplay camera canio countio cyw43 displayio dotclockframebuffer dualbank
    epaperdisplay espcamera espidf espnow espulp floppyio fontio fourwire framebufferio frequencyio
    gifio i2cdisplaybus i2ctarget imagecapture is31fl3741 jpegio keypad_demux lvfontio max3421e mdns
    memorymap msgpack neopixel_write nvm onewireio paralleldisplaybus picodvi ps2io pulseio qrio
    rainbowio rgbmatrix rotaryio sdcardio sdioio sharpdisplay socketpool spitarget storage
    synthio terminalio tilepalettemapper touchio ulab usb_cdc usb_hid usb_host usb_midi usb_video
    vectorio watchdog wifi
    """.split()  # noqa: SIM905
)
# The modules above that a Pi also has, from Blinka or from its displayio.
ON_A_PI = frozenset(
    """
    adafruit_pixelbuf bitbangio bitmaptools busdisplay displayio epaperdisplay fontio fourwire
    i2cdisplaybus neopixel_write onewireio pulseio rainbowio terminalio usb_hid vectorio
    """.split()  # noqa: SIM905
)
SERVICE = "tps6116x_ctl"
# Libraries that reach a Pi's pins without Blinka, and so would bypass the virtual chip.
BYPASS_BLINKA = frozenset(
    f"RPi gpiod gpiozero lgpio periphery pigpio smbus smbus2 spidev wiringpi {SERVICE}".split()
)
_OF_OTHER_BOARDS = ("SPI", "UART", "DISPLAY")  # in `board`
BLINKAS_MEMBERS = {
    "board": ("SPI",),
    "busio": ("SPI", "UART"),
    "keypad": ("KeyMatrix", "ShiftRegisterKeys"),
}


class Lacking(Exception):
    """The script used something that the bench lacks.

    A script may catch this error, as it would on a board without the feature. If it does not, the
    run ends with a one-line message.
    """

    def __init__(self, what: str) -> None:
        super().__init__(f"the desktop has no {what}")
        self.what = what


class LackingModule(Lacking, ModuleNotFoundError):
    pass


class LackingMember(Lacking, AttributeError):
    pass


class LackingThread(Lacking):
    """The script started a thread. This ends the run even if the script catches the error."""


def is_on_a_board(owner: str, member: str) -> bool:
    return member in (_OF_OTHER_BOARDS if owner == "board" else NAMES.get(owner, ()))


def missing(owner: str, member: str, kind: str = "module") -> NoReturn:
    """Raise for an attribute that is not there, as the bench's own lack if a board has it."""
    if is_on_a_board(owner, member):
        raise LackingMember(f"{owner}.{member}")
    raise AttributeError(f"'{kind}' object has no attribute '{member}'")


def arguments(names: str) -> Callable[[_Function], _Function]:
    """Marks a stand-in that lacks these keyword arguments of the real function."""
    lacked = frozenset(names.split())

    def mark(function: Any) -> Any:
        @wraps(function)
        def checked(*given: Any, **options: Any) -> Any:
            if not lacked.isdisjoint(options):
                name = function.__qualname__.removesuffix(".__init__")
                raise Lacking(f"{name}({min(lacked.intersection(options))}=...)")
            return function(*given, **options)

        vars(checked)["lacks"] = lacked
        return checked

    return mark


class Native:
    """Like an object that is built into the firmware, it has the board's names and takes no more.

    So whatever the bench itself needs of one has a name that begins with an underscore.
    """

    _listed_as: ClassVar[str] = ""  # its key in NAMES, unless it is played only for a Pi

    if not TYPE_CHECKING:  # or any misspelt name would pass the type check

        def __getattr__(self, name: str) -> NoReturn:
            missing(self._listed_as, name, type(self).__name__)

        def __setattr__(self, name: str, value: object) -> None:
            if name[0] != "_" and self._listed_as and not hasattr(type(self), name):
                missing(self._listed_as, name, type(self).__name__)
            object.__setattr__(self, name, value)


def stand_in(what: str) -> type:
    """A stand-in for a class of Blinka's, which a library can import but cannot use."""

    def refuse(*_: Any, **__: Any) -> NoReturn:
        raise LackingMember(what)

    return type(what.rpartition(".")[2], (), {"__new__": refuse})
