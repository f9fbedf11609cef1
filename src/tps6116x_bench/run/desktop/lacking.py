# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What CircuitPython has built in, or Blinka installs, and the desktop does not play."""

from typing import Any, NoReturn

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
MEMBERS = {
    "board": ("SPI", "UART", "DISPLAY"),
    "busio": ("SPI", "UART"),
    "gc": ("mem_alloc", "mem_free"),
    "keypad": ("KeyMatrix", "ShiftRegisterKeys"),
    "microcontroller": ("cpus", "on_next_reset", "watchdog"),
    "microcontroller.cpu": ("reset_reason", "temperature", "uid", "voltage"),
    "rtc": ("set_time_source",),
    "supervisor.runtime": ("display", "run_reason", "safe_mode_reason"),
    "supervisor": ("get_previous_traceback", "set_next_code_file", "status_bar"),
}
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


def missing(owner: str, member: str) -> NoReturn:
    """Raise for an attribute that is not there, as the bench's own lack if a board has it."""
    if member in MEMBERS.get(owner, ()):
        raise LackingMember(f"{owner}.{member}")
    kind = "object" if "." in owner else "module"
    raise AttributeError(f"{kind} '{owner}' has no attribute '{member}'")


def stand_in(what: str) -> type:
    """A stand-in for a class of Blinka's, which a library can import but cannot use."""

    def refuse(*_: Any, **__: Any) -> NoReturn:
        raise LackingMember(what)

    return type(what.rpartition(".")[2], (), {"__new__": refuse})
