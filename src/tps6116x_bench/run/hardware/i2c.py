# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The board's I2C buses, on which only the virtual TPS61195s answer."""

from collections.abc import Sequence
from functools import reduce
from operator import and_

from tps6116x_bench.run.hardware.circuit import Circuit
from tps6116x_bench.shared.chips import TPS61195Chip

_SHARED = (
    "{} chips answer at 0x{:02X} on one bus, so each write goes to all of them. Give each a bus of"
    " its own, or put an I2C multiplexer between them."
)


class Bus:
    """Carries one transfer at a time, a byte at a time, on any of the buses."""

    def __init__(self, circuits: Sequence[Circuit]) -> None:
        self._circuits = circuits  # which may grow while the script runs
        self._selected: list[tuple[Circuit, TPS61195Chip]] = []
        self.unanswered: set[int] = set()  # addresses
        self._shared: set[int] = set()  # buses on which a clash has been reported

    def connect(self, bus: int, address: int, reading: bool) -> bool:
        """A start or a repeated start. Return whether any chip on that bus acknowledges."""
        answering = [
            (circuit, circuit.chip)
            for circuit in self._circuits
            if isinstance(circuit.chip, TPS61195Chip)
            and circuit.bus in (None, bus)
            and circuit.chip.connect(circuit.now, address, reading)
        ]
        if len(answering) > 1 and bus not in self._shared:
            self._shared.add(bus)
            for circuit, chip in answering:
                chip.log.violation(circuit.now, "smbus", _SHARED.format(len(answering), address))
        if answering:
            self._selected = answering
        else:
            self.unanswered.add(address)
        return bool(answering)

    def write(self, byte: int) -> bool:
        acknowledges = [chip.write(byte) for _, chip in self._selected]
        return any(acknowledges)

    def read(self) -> int:
        """The line is open drain, so any chip can pull a bit low."""
        return reduce(and_, (chip.read(circuit.now) for circuit, chip in self._selected), 0xFF)

    def stop(self) -> None:
        for circuit, chip in self._selected:
            chip.stop(circuit.now)
        self._selected = []
