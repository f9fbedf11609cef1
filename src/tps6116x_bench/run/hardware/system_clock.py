# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The RP2040's system clock, which a script can change through ``microcontroller.cpu``."""

from itertools import product

BOOT_FREQUENCY = 125_000_000
CRYSTAL = 12_000_000
_VCO_RANGE = (750_000_000, 1_600_000_000)


def pll_can_make(hertz: int) -> bool:
    """Whether some setting of the PLL gives exactly that frequency, to the kilohertz."""
    wanted, (lowest, highest) = hertz // 1000 * 1000, _VCO_RANGE
    oscillators = (wanted * first * second for first, second in product(range(1, 8), repeat=2))
    return any(lowest <= vco <= highest and vco % CRYSTAL == 0 for vco in oscillators)
