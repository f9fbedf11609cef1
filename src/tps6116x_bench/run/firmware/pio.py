# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Makes a pin follow an instruction that the firmware runs directly on a state machine."""

from typing import Any


class _ReportingBlock:
    """A PIO block as the bus sees it, which tells its pins of a change after each write.

    rp2040py tells them only after a step of a running program, by comparing with the last such
    step. So it misses a direction that goes from output to input and back while a state machine is
    being set up.
    """

    def __init__(self, block: Any) -> None:
        self._block = block
        self.read_uint32 = block.read_uint32

    def write_uint32(self, offset: int, value: int) -> None:
        self._block.write_uint32(offset, value)
        self._block.check_changed_pins()

    def write_uint32_atomic(self, offset: int, value: int, kind: int) -> None:
        self._block.write_uint32_atomic(offset, value, kind)
        self._block.check_changed_pins()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._block, name)


def correct(mcu: Any) -> None:
    for address, peripheral in list(mcu.peripherals.items()):
        if peripheral in mcu.pio:
            mcu.peripherals[address] = _ReportingBlock(peripheral)
