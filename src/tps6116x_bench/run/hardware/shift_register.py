# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A UART's shift register, set to 8N1: it turns bytes into the states of TX."""

from math import inf

from tps6116x_bench import SECOND


class ShiftRegister:
    """A byte that is written while another goes out follows it with no gap."""

    def __init__(self) -> None:
        self.baud = 9600
        self.empty_at = -inf

    def send(self, time: float, data: bytes) -> list[tuple[float, bool]]:
        """The time at which each slot begins, and whether TX is high in it."""
        begins, slot = max(time, self.empty_at), SECOND / self.baud
        states = [
            bool(state)
            for byte in data
            for state in (0, *(byte >> bit & 1 for bit in range(8)), 1)  # start, data, stop
        ]
        self.empty_at = begins + len(states) * slot
        return [(begins + index * slot, state) for index, state in enumerate(states)]
