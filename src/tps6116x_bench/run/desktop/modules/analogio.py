# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``analogio``."""

from typing import Any

from tps6116x_bench import US
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.modules.peripheral import Peripheral
from tps6116x_bench.run.desktop.platforms import RP2040_PINS

_FIRST_ANALOG_PIN = 26


class AnalogIn(Peripheral):
    """Every input reads the bench's light sensor."""

    _listed_as = "analogio.AnalogIn"
    reference_voltage = 3.3

    def __init__(self, pin: Any) -> None:
        number = self._host.check_free(pin)
        if self._host.platform.is_rp2040 and number in RP2040_PINS and number < _FIRST_ANALOG_PIN:
            raise ValueError("Invalid pin")
        super().__init__(pin)

    @property
    def value(self) -> int:
        self._host.wait(10 * US)
        return round(0xFFFF * self._host.board.daylight())


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    return {"analogio": {"AnalogIn": AnalogIn._on(host)}}
