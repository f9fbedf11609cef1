# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``board``."""

from functools import cache
from typing import Any

from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.modules.busio import I2C


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    pins = host.pins()

    @cache
    def default_bus() -> Any:
        scl, sda = ("GP5", "GP4") if host.platform.is_rp2040 else ("SCL", "SDA")
        return I2C._on(host)(pins[scl], pins[sda])

    buses = {"I2C": default_bus, "STEMMA_I2C": default_bus}
    return {"board": {**pins, "board_id": host.platform.board_id, **buses}}
