# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Notices that the emulated RP2040 resets, and says why. Left alone, it would boot again."""

import re
from collections.abc import Callable
from typing import Any

from rp2040py.peripherals import watchdog

from tps6116x_bench.run.hardware.circuit import Drive
from tps6116x_bench.run.hardware.rp2040 import Board
from tps6116x_bench.run.script import Restart

_REBOOT_MAGIC = 0xB007C0D3  # in SCRATCH4, when the firmware uses the timer for a reboot of its own
# CircuitPython leaves this word in RAM to ask for safe mode. Its second byte is the reason.
_SAFE_MODE_WORD = re.compile(rb"\xaf[^\x00]\x00\xad")


class ResetWatcher:
    """Every reset of an RP2040 by its own firmware goes through the watchdog block."""

    def __init__(self, mcu: Any, on_reset: Callable[[Restart], None]) -> None:
        """Make it as the script begins, when no safe mode is pending."""
        self._mcu = mcu
        self._lookalikes = self._safe_mode_words()
        mcu.watchdog.on_watchdog_trigger = lambda: on_reset(self._cause())

    def _safe_mode_words(self) -> set[int]:
        places = (word.start() for word in _SAFE_MODE_WORD.finditer(bytes(self._mcu.sram)))
        return {place for place in places if place % 4 == 0}

    def _cause(self) -> Restart:
        read = self._mcu.watchdog.read_uint32
        if read(watchdog.REASON) == watchdog.TIMER and read(watchdog.SCRATCH4) != _REBOOT_MAGIC:
            return Restart.WATCHDOG
        return Restart.SAFE_MODE if self._safe_mode_words() - self._lookalikes else Restart.RESET


def release_pins(board: Board) -> None:
    """Do to the pins what a reset does."""
    for number, pin in enumerate(board.mcu.gpio):
        pin.reset()
        board.drive(number, Drive.FLOAT)
