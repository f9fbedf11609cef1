# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The kinds of board that the desktop can play, and their pins."""

from dataclasses import dataclass, replace

from tps6116x_bench import US
from tps6116x_bench.run.desktop.lacking import Native


@dataclass(frozen=True)
class Platform:
    """What tells one kind of board from another."""

    board_id: str
    prefix: str  # of a pin's usual name
    default_pin: int
    pins: dict[str, int]  # the number that each name stands for
    write_time: float
    lap_time: float  # for one pass of a loop that does nothing
    assignment_time: float  # for the driver's own Python, as emulated on the firmware
    is_linux: bool
    is_rp2040: bool = False  # so its pins are tied to I2C blocks and PWM slices

    def name_of(self, number: int) -> str:
        names = [f"{self.prefix}{number}", *self.pins]
        return next((name for name in names if self.pins.get(name) == number), f"GPIO{number}")


def _numbered(prefix: str, count: int) -> dict[str, int]:
    return {f"{prefix}{number}": number for number in range(count)}


RP2040_PINS = range(30)

# The Pico also answers to other boards' names. Those with no number get one of their own, so that
# a script's SCL can never turn out to be its D5.
_UNNUMBERED = (
    "SCL SDA SCK MOSI MISO TX RX NEOPIXEL BUTTON BUTTON_A BUTTON_B TFT_BACKLIGHT A4 A5 A6 A7"
)
_PICO_PINS = {
    # The firmware's messages call a pin by its first name, so these come before the GP names.
    **{"SMPS_MODE": 23, "VBUS_SENSE": 24, "LED": 25, "A3": 29, "VOLTAGE_MONITOR": 29},
    **{f"GP{26 + n}_A{n}": 26 + n for n in range(3)},
    **_numbered("GP", 30),
    **_numbered("D", 54),
    **_numbered("IO", 49),
    **{f"A{n}": 26 + n for n in range(3)},
    **{name: number for number, name in enumerate(_UNNUMBERED.split(), 100)},
}
_PI_PINS = _numbered("D", 28) | {"SDA": 2, "SCL": 3, "CE1": 7, "CE0": 8, "MISO": 9, "MOSI": 10}
_PI_PINS |= {"SCK": 11, "SCLK": 11, "TX": 14, "TXD": 14, "RX": 15, "RXD": 15}

_BOARD = Platform("raspberry_pi_pico", "GP", 15, _PICO_PINS, 6 * US, 3 * US, 270 * US, False)
PLATFORMS = {
    "pico": replace(_BOARD, is_rp2040=True),
    "other": _BOARD,  # for a script that uses another board's pin names, whose PWM is unknown
    "pi": Platform("RASPBERRY_PI_4B", "D", 18, _PI_PINS, 15 * US, 1 * US, 0, True),
}


class Pin(Native):
    """An attribute of ``board``."""

    _listed_as = "microcontroller.Pin"

    def __init__(self, number: int, name: str) -> None:
        self._number, self._name = number, name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pin) and other._number == self._number

    def __hash__(self) -> int:
        return self._number

    def __repr__(self) -> str:
        return f"board.{self._name}"


class BlinkaPin(Pin):
    @property
    def id(self) -> int:
        return self._number
