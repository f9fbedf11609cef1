# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Strict virtual chips, written from the datasheets. They import nothing from the driver."""

from tps6116x_bench.shared.chips.base import Chip, Options
from tps6116x_bench.shared.chips.easyscale import EasyScaleChip
from tps6116x_bench.shared.chips.specs import SPECS, Protocol
from tps6116x_bench.shared.chips.tps61195 import TPS61195Chip

__all__ = ["SPECS", "Chip", "EasyScaleChip", "Options", "Protocol", "TPS61195Chip", "make_chip"]


def make_chip(name: str, options: Options | None = None) -> Chip:
    """A virtual chip by its part number."""
    spec = SPECS[name]
    return (TPS61195Chip if spec.protocol is Protocol.SMBUS else EasyScaleChip)(spec, options)
