# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``analogio``."""

from typing import Any

from tps6116x_bench import US
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.modules.peripheral import Peripheral


class AnalogIn(Peripheral):
    """Every input reads the bench's light sensor."""

    reference_voltage = 3.3

    @property
    def value(self) -> int:
        self.host.wait(10 * US)
        return round(0xFFFF * self.host.board.daylight())


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    return {"analogio": {"AnalogIn": AnalogIn.on(host)}}
