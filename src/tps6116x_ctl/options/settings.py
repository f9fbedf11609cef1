# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The options of ``serve``, as values that are checked once, when they are made."""

import re
from dataclasses import dataclass
from pathlib import Path

from tps6116x_ctl.client import service_name
from tps6116x_ctl.options.chips import CHIPS, Features

_FOR_EASYSCALE = ("uart", "ack", "sense", "pwm_enable", "gate", "bit_rate")
_FOR_SMBUS = ("scl", "sda", "address")


@dataclass(frozen=True)
class Wiring:
    """How the chip is connected. Pins are names in ``board``."""

    chip: str
    pin: str | None = None
    ohms: float | None = None
    uart: str | None = None
    ack: bool = False
    sense: str | None = None
    pwm_enable: str | None = None
    gate: str | None = None
    bit_rate: float | None = None
    pwm: str | None = None
    frequency: float | None = None
    scl: str | None = None
    sda: str | None = None
    address: int | None = None

    def __post_init__(self) -> None:
        """Refuse what makes no sense, in the command's own words."""
        if self.chip not in CHIPS:
            raise ValueError(f"--chip must be one of {', '.join(sorted(CHIPS))}, not {self.chip!r}")
        if not self.uses_smbus:
            self._refuse(_FOR_SMBUS, "is for a TPS61195 on SMBus")
        if self.uses_easyscale:
            self._check_easyscale()
        else:
            self._refuse(_FOR_EASYSCALE, "is for EasyScale")
        if not self.pwm:
            self._refuse(("frequency",), "goes with --pwm")
        if not self.features.has_pwm_pin:
            spare = ("pwm_enable", "pin") if self.pwm else ("pwm_enable",)
            self._refuse(spare, "is one pin too many: CTRL does both jobs")
        if self.features.needs_resistor and not self.ohms:
            raise ValueError(f"a {self.chip} needs --r-set, the resistor on FB in ohms")

    @property
    def features(self) -> Features:
        return CHIPS[self.chip]

    @property
    def uses_easyscale(self) -> bool:
        return self.features.has_easyscale and not self.pwm

    @property
    def uses_smbus(self) -> bool:
        return self.features.has_smbus and not self.pwm

    @property
    def is_confirmed(self) -> bool:
        """Whether the chip answers each level."""
        return self.uses_smbus or self.ack or bool(self.sense)

    @property
    def can_be_checked(self) -> bool:
        """Whether the chip can answer with no risk of a blink. A GPIO's frame can be paused."""
        return self.uses_smbus or bool(self.uart and self.ack)

    @property
    def pwm_frequency(self) -> int:
        return round(self.frequency or self.features.pwm_frequency)

    @property
    def gpios(self) -> list[str]:
        """The pins that were named, apart from those of a bus."""
        return [
            name for name in (self.pin, self.sense, self.pwm, self.pwm_enable, self.gate) if name
        ]

    def _check_easyscale(self) -> None:
        if self.uart:
            self._refuse(("sense",), "cannot go with --uart, whose RX reads the acknowledge")
            self._refuse(
                ("pin",), "cannot go with --uart, whose TX is the pin: leave one of them out"
            )
        elif self.gate:
            raise ValueError("--gate goes with --uart: a GPIO needs no gate")
        elif not self.pin:
            raise ValueError("give the pin's name in `board` with --pin, or use --uart or --pwm")
        elif self.ack and not self.sense:
            raise ValueError(
                "--ack needs --sense: a pin on the chip's side of a 6.8k series resistor"
            )

    def _refuse(self, fields: tuple[str, ...], reason: str) -> None:
        for field in fields:
            if getattr(self, field) not in (None, False):
                raise ValueError(f"--{field.replace('_', '-')} {reason}")


@dataclass(frozen=True)
class Settings:
    """All that one service is told."""

    wiring: Wiring
    socket: Path | None = None
    state: Path | None = None
    restore_off: bool = False
    minimum: float = 0.0
    maximum: float = 1.0
    virtual: bool = False
    name: str | None = None  # of a second light
    backlight: str | None = None  # the device in /sys/class/backlight

    def __post_init__(self) -> None:
        service_name(self.name)  # which refuses a wrong one
        if self.backlight is not None and not re.fullmatch(
            r"\w[\w.:@,+-]*", self.backlight, re.ASCII
        ):
            raise ValueError(
                "--backlight takes the name of a device in /sys/class/backlight, such as tps6116x,"
                f" not {self.backlight!r}"
            )
        if self.minimum > self.maximum:
            raise ValueError(f"--min {100 * self.minimum:g}% is over --max {100 * self.maximum:g}%")
        if self.restore_off and not self.state:
            raise ValueError("--restore-off needs --state, the file that remembers it")
