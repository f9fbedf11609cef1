# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The facts of a Raspberry Pi: its pins, what each can carry, and what differs between models."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

HEADER = range(28)  # the GPIOs that have a pin
PULLED_UP = range(9)  # from reset
# The GPIOs to which dtoverlay=pwm can route a channel, each with the `func` that does it. A Pi 5's
# GPIO 14 and 15 can carry PWM too, but that overlay has no `func` for it.
PWM_FUNCTIONS = {18: 2, 12: 4, 13: 4, 19: 2}

_GPIO_NUMBERS = {f"D{number}": number for number in HEADER} | {
    **{"SDA": 2, "SCL": 3, "CE1": 7, "CE0": 8, "MISO": 9, "MOSI": 10, "SCK": 11, "SCLK": 11},
    **{"TX": 14, "TXD": 14, "RX": 15, "RXD": 15, "MISO_1": 19, "MOSI_1": 20, "SCK_1": 21},
    "SCLK_1": 21,
}


def pin_name(typed: str) -> str:
    """The name in Blinka's ``board``, where GPIO18 and 18 are both D18."""
    found = re.fullmatch(r"(?:GPIO ?)?(\d{1,3})", typed, re.ASCII | re.IGNORECASE)
    return f"D{int(found[1])}" if found else typed


def gpio_number(name: str | None) -> int | None:
    """None if a Pi has no such pin."""
    return _GPIO_NUMBERS.get((name or "").removeprefix("board.").upper())


def uart_number(port: str | None) -> int | None:
    """Which PL011 a port's name stands for. Before a Pi 5, /dev/serial0 is the first."""
    found = re.fullmatch(r"/dev/(?:ttyAMA|serial(?=0))([0-5])", port or "")
    return int(found[1]) if found else None


class Model(NamedTuple):
    filters: tuple[str, ...]  # the sections of config.txt that apply, its own first
    generation: int  # 1 for any Zero
    has_bluetooth: bool = False  # which takes the first PL011
    has_audio_jack: bool = True

    @property
    def pwm_channels(self) -> dict[int, int]:
        """The channel of each GPIO that can carry hardware PWM."""
        return {12: 0, 13: 1} | ({18: 2, 19: 3} if self.generation == 5 else {18: 0, 19: 1})

    @property
    def uart_pins(self) -> dict[int, int]:
        """The TX of each PL011 that reaches the header. RX is the next GPIO."""
        spare = {4: (2, 3, 4, 5), 5: (1, 2, 3, 4)}.get(self.generation, ())
        return {0: 14} | dict(zip(spare, (0, 4, 8, 12), strict=False))


# By the words that follow "Raspberry Pi" in the device tree. The first match counts.
_MODELS = {
    "Zero 2": Model(("pi02", "pi0w", "pi0"), 1, has_bluetooth=True, has_audio_jack=False),
    "Zero W": Model(("pi0w", "pi0"), 1, has_bluetooth=True, has_audio_jack=False),
    "Zero": Model(("pi0",), 1, has_audio_jack=False),
    "500": Model(("pi500", "pi5"), 5, has_audio_jack=False),
    "5": Model(("pi5",), 5, has_audio_jack=False),
    "Compute Module 5": Model(("cm5", "pi5"), 5, has_audio_jack=False),
    "400": Model(("pi400", "pi4"), 4, has_bluetooth=True, has_audio_jack=False),
    "4": Model(("pi4",), 4, has_bluetooth=True),
    "Compute Module 4": Model(("cm4", "pi4"), 4, has_bluetooth=True, has_audio_jack=False),
    "3 Model [AB](?: Plus|\\+)": Model(("pi3+", "pi3"), 3, has_bluetooth=True),
    "3": Model(("pi3",), 3, has_bluetooth=True),
    "Compute Module 3": Model(("cm3", "pi3"), 3, has_audio_jack=False),
    "2": Model(("pi2",), 2),
    "": Model(("pi1",), 1),
}
# Between them, the sections of these cover every model.
FAMILIES = tuple(_MODELS[name] for name in ("Zero", "Zero W", "", "2", "3", "4", "5"))
PI_4 = _MODELS["4"]  # assumed for the pins of an unknown model, as most have the same


def read_model_name(root: Path) -> str:
    """Nothing, if the computer has no device tree, or is an image that has not booted."""
    with suppress(OSError):
        return (root / "proc/device-tree/model").read_text("ascii", "replace").strip("\0\n")
    return ""


def read_model(root: Path) -> Model | None:
    """None if the computer is no Pi, or is an image whose model is not known yet."""
    name = read_model_name(root)
    return next(
        (it for words, it in _MODELS.items() if re.match(f"Raspberry Pi {words}", name)), None
    )
