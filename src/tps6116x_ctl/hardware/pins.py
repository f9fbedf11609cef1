# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A Raspberry Pi's pins, by their names in Blinka's ``board``."""

_GPIO_NUMBERS = {f"D{number}": number for number in range(28)} | {
    **{"SDA": 2, "SCL": 3, "CE1": 7, "CE0": 8, "MISO": 9, "MOSI": 10, "SCK": 11, "SCLK": 11},
    **{"TX": 14, "TXD": 14, "RX": 15, "RXD": 15, "MISO_1": 19, "MOSI_1": 20, "SCK_1": 21},
    "SCLK_1": 21,
}


def gpio_number(name: str | None) -> int | None:
    """None if a Pi has no such pin."""
    return _GPIO_NUMBERS.get((name or "").removeprefix("board.").upper())
