# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Checks a firmware image, and loads it into the emulator's flash."""

import struct
from pathlib import Path
from typing import Any

from rp2040py.device.load_flash import load_uf2
from rp2040py.memory_map import FLASH_START_ADDRESS

from tps6116x_bench import BenchError

_BLOCK = 512  # bytes in the file, of which 256 are for the flash
_HEADER = struct.Struct("<8s4xII4xI")  # the magic, the address, the size, and the total of blocks
_MAGIC = b"UF2\nWQ]\x9e"


def load(firmware: Path, mcu: Any, room: int) -> None:
    """`room` is the bytes of flash that come before the drive."""
    try:
        with firmware.open("rb") as file:
            _check(file.read(2 * room + _BLOCK), firmware, room)
        load_uf2(firmware, mcu)
    except OSError as error:
        raise BenchError(f"cannot read {firmware}: {error.strerror}") from error
    except (ValueError, IndexError) as error:
        raise BenchError(f"{firmware} is not a UF2 file for the RP2040") from error
    flash = bytes(mcu.flash[:room])
    if b"CircuitPython" not in flash or b"Pico with rp2040" not in flash:
        raise BenchError(f"{firmware} is not CircuitPython for the Raspberry Pi Pico")


def _check(image: bytes, firmware: Path, room: int) -> None:
    """Each block states the total, so a file that is not whole need not be booted to show it."""
    if not image.startswith(_MAGIC) or len(image) < _HEADER.size:
        raise ValueError
    total = _HEADER.unpack_from(image)[3]
    if len(image) > 2 * room or total * _BLOCK > 2 * room:
        raise BenchError(
            f"{firmware} is too large: CircuitPython for the Pico has up to {room >> 19} MiB"
        )
    if len(image) != total * _BLOCK:
        fault = "is cut short" if len(image) < total * _BLOCK else "is too large"
        raise BenchError(
            f"{firmware} {fault}: it has {len(image)} bytes, and its {total} blocks make"
            f" {total * _BLOCK}. Download it again"
        )
    for at in range(0, len(image), _BLOCK):
        magic, address, size, _ = _HEADER.unpack_from(image, at)
        if magic != _MAGIC or not 0 <= address - FLASH_START_ADDRESS <= room - size:
            raise ValueError
