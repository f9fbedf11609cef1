# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The kinds of board that the desktop can play, and their pins."""

from dataclasses import dataclass

from tps6116x_bench import US


@dataclass(frozen=True)
class Platform:
    """What tells one kind of board from another."""

    board_id: str
    prefix: str  # of the pin names
    pins: int
    aliases: dict[str, int]
    write_time: float
    is_linux: bool


PLATFORMS = {
    "pico": Platform(
        "raspberry_pi_pico", "GP", 29, {"LED": 25, "A0": 26, "A1": 27, "A2": 28}, 6 * US, False
    ),
    "pi": Platform("RASPBERRY_PI_4B", "D", 28, {"SDA": 2, "SCL": 3}, 3 * US, True),
}


@dataclass(frozen=True)
class Pin:
    """An attribute of ``board``."""

    id: int
    name: str

    def __repr__(self) -> str:
        return f"board.{self.name}"
