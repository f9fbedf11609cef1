# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What CircuitPython has built in and the desktop does not."""

MODULES = frozenset(
    """
    _bleio _eve _pixelmap adafruit_pixelbuf aesio alarm analogbufio audiobusio audiocore audiodelays
    audiofilters audiofreeverb audioio audiomixer audiomp3 audiopwmio bitbangio bitmapfilter
    bitmaptools bitops busdisplay camera canio countio cyw43 displayio dotclockframebuffer dualbank
    epaperdisplay espcamera espidf espnow espulp floppyio fontio fourwire framebufferio frequencyio
    gifio i2cdisplaybus i2ctarget imagecapture is31fl3741 jpegio keypad_demux lvfontio max3421e mdns
    memorymap msgpack neopixel_write nvm onewireio paralleldisplaybus picodvi ps2io pulseio qrio
    rainbowio rgbmatrix rotaryio rtc sdcardio sdioio sharpdisplay socketpool spitarget storage
    synthio terminalio tilepalettemapper touchio ulab usb_cdc usb_hid usb_host usb_midi usb_video
    vectorio watchdog wifi
    """.split()  # noqa: SIM905
)
MEMBERS = {
    "board": ("SPI", "UART", "DISPLAY"),
    "busio": ("SPI", "UART"),
    "gc": ("mem_alloc", "mem_free"),
    "keypad": ("KeyMatrix", "ShiftRegisterKeys"),
    "microcontroller": ("cpus", "nvm", "on_next_reset", "watchdog"),
    "supervisor": ("get_previous_traceback", "set_next_code_file", "status_bar"),
}


class NeedsFirmware(Exception):
    """A script may catch it, as on a board without the thing. If not, it is one line."""

    def __init__(self, what: str) -> None:
        super().__init__(
            f"the desktop has no {what}: run the script on CircuitPython, with --firmware FILE.uf2"
        )


class LackingModule(NeedsFirmware, ModuleNotFoundError):
    pass


class LackingMember(NeedsFirmware, AttributeError):
    pass
