# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``board``."""

from functools import cache
from typing import Any

from tps6116x_bench.desktop.computer import Computer
from tps6116x_bench.desktop.modules.busio import I2C


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    pins = host.pins()

    @cache
    def default_bus() -> Any:
        names = ("SCL", "SDA") if host.platform.is_linux else ("GP5", "GP4")
        return I2C.on(host)(*(pins[name] for name in names))

    bus_name = "I2C" if host.platform.is_linux else "STEMMA_I2C"
    return {"board": {**pins, "board_id": host.platform.board_id, bus_name: default_bus}}
