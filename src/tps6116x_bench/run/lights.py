# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What the bench learns when a script makes a light: its class's name, its pins and its resistor.

The virtual chips take nothing else from the driver.
"""

import typing
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from tps6116x_bench.run.hardware.rp2040 import Board
from tps6116x_bench.shared.chips import SPECS, Protocol

FIRST_ARGUMENT = ""  # the key of a constructor's one positional argument
UNKNOWN = -1  # a pin that the script passed in an object that the bench cannot see into


@dataclass(frozen=True)
class Light:
    """Pins are GPIO numbers, or None for one that the script did not pass."""

    chip: str
    pin: int | None = UNKNOWN  # EN or CTRL
    pwm_pin: int | None = None
    sense_pin: int | None = None
    bus: int | None = None  # of a TPS61195 on SMBus, as the board numbers its I2C buses
    ohms: float | None = None
    gate_pin: int | None = None
    is_open_drain_uart: bool = False


class LightListener(typing.Protocol):
    """What a runner tells about a script."""

    def begin(self, board: Board) -> None:
        """The script begins on this board."""

    def made(self, light: Light) -> None:
        """The script has called a light's constructor, which has yet to touch a pin."""

    def released(self, light: Light) -> None:
        """The script has called a light's ``deinit``, which has yet to touch a pin."""


def light_from(
    chip: str, arguments: Mapping[str, Any], numbers_in: Callable[[Any], set[int]]
) -> Light:
    """Read a constructor's arguments. ``numbers_in`` finds the pins or the bus in one of them."""
    spec = SPECS[chip]
    first = {Protocol.ONE_STREAM: "en", Protocol.TWO_BYTES: "ctrl", Protocol.SMBUS: "i2c"}
    given = {name or first[spec.protocol]: it for name, it in arguments.items() if it is not None}

    def number(*names: str) -> int | None:
        passed = [given[name] for name in names if name in given]
        if not passed:
            return None
        found = numbers_in(passed[0])
        return found.pop() if len(found) == 1 else UNKNOWN

    ohms, sense = _ohms(given.get(spec.resistor)), number("sense")
    if spec.protocol is Protocol.TWO_BYTES:
        pin, pwm, bus = number("ctrl", "pwm"), None, None
    else:
        pin, pwm, bus = number("en"), number("pwm", "pwm_enable"), number("i2c")
    if (pin, pwm, bus) == (None, None, None):  # the driver will refuse it
        pin = UNKNOWN
    is_uart = hasattr(given.get(first[spec.protocol]), "baudrate")
    if is_uart and given.get("ack") and pin is not None and pin != UNKNOWN:
        sense = pin + 1  # each UART's RX is the GPIO after its TX
    gate = number("gate") if is_uart else None
    return Light(chip, pin, pwm, sense, bus, ohms, gate, is_uart and (sense, gate) != (None, None))


def _ohms(value: Any) -> float | None:
    try:
        ohms = float(value)
    except (TypeError, ValueError, OverflowError):
        return None
    return ohms if 0 < ohms < 1e9 else None
