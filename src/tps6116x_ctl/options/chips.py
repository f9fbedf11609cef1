# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What each chip can do, and the names that its class gives to its arguments."""

from typing import NamedTuple


class Features(NamedTuple):
    pin_argument: str  # for the pin that turns the chip on
    resistor_argument: str
    needs_resistor: bool  # the class has no default for it
    has_easyscale: bool
    has_smbus: bool
    has_pwm_pin: bool  # apart from the pin that turns it on
    pwm_frequency: int  # the default, in Hz


_TWO_STRINGS = Features(
    pin_argument="en",
    resistor_argument="r_iset",
    needs_resistor=False,
    has_easyscale=True,
    has_smbus=False,
    has_pwm_pin=True,
    pwm_frequency=25_000,
)
_ONE_STRING = _TWO_STRINGS._replace(
    pin_argument="ctrl", resistor_argument="r_set", needs_resistor=True, has_pwm_pin=False
)

CHIPS = {
    **dict.fromkeys(("TPS61158", "TPS61160", "TPS61161", "TPS61165"), _ONE_STRING),
    **dict.fromkeys(("TPS61162A", "TPS61163", "TPS61163A"), _TWO_STRINGS),
    "TPS61195": _TWO_STRINGS._replace(has_easyscale=False, has_smbus=True, pwm_frequency=1_000),
}
