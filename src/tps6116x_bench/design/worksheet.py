# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What a design is asked for, and what comes of it. Units are V, A, ohms, Hz, H, F and s."""

from dataclasses import dataclass, field
from math import floor, log10

from tps6116x_bench.design.boosts import BOOSTS, PWM_ONLY, Boost
from tps6116x_bench.shared.chips.specs import SPECS, Spec

LOWEST_VF = 0.8  # of the highest, unless it is given. An LED's voltage falls as it is dimmed.


@dataclass(frozen=True)
class Request:
    """What is wanted. None takes the datasheet's typical value."""

    chip: str
    leds: int
    vf: float  # the highest
    current: float
    vin: float  # the lowest
    strings: int | None = None
    inductor: float | None = None
    cout: float | None = None
    efficiency: float | None = None
    fsw: float | None = None
    fdim: float | None = None
    ovp: float | None = None
    diode: float = 0.5  # its forward drop
    vin_max: float | None = None
    ohms: float | None = None  # the resistor on the user's board, from which `current` comes
    vf_min: float | None = None

    @property
    def boost(self) -> Boost:
        return BOOSTS[self.chip]

    @property
    def spec(self) -> Spec:
        """Its name is that of the driver's class."""
        return SPECS[PWM_ONLY.get(self.chip, self.chip)]

    @property
    def string_count(self) -> int:
        return self.strings or self.boost.sinks

    @property
    def highest_vin(self) -> float:
        return max(self.vin, self.vin_max or 0)

    @property
    def vout(self) -> float:
        return self.leds * self.vf + self.boost.headroom

    @property
    def lowest_vout(self) -> float:
        return self.leds * (self.vf_min or LOWEST_VF * self.vf) + self.boost.headroom


@dataclass
class Design:
    """The results, by their names in the JSON, and the limits that they break."""

    values: dict[str, float] = field(default_factory=dict)
    broken: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)  # without whose answers it cannot pass
    resistor: str | None = None  # the driver's argument, if the driver would take its value

    def require(self, holds: bool, text: str) -> None:
        if not holds:
            self.broken.append(text)

    def within(self, name: str, value: float, limits: tuple[float, float], unit: str) -> None:
        scale = {"u": 1e-6, "k": 1e3}.get(unit[0], 1)
        low, high, shown = (number / scale for number in (*limits, value))
        beyond = apart(shown, low if shown < low else high)
        text = f"{name}: {beyond} {unit} is outside {low:g} to {high:g} {unit}"
        self.require(low <= round(shown, 6) <= high or abs(shown - low) < 1e-6, text)


def apart(value: float, limit: float, digits: int = 4) -> str:
    """Write a value with enough digits to tell it from the limit that it breaks."""
    while digits < 12 and float(f"{value:.{digits}g}") == float(f"{limit:.{digits}g}"):
        digits += 1
    return f"{value:.{digits}g}"


def either(remedies: list[str]) -> str:
    return ", or ".join(remedies)


def e96_near(ohms: float) -> list[float]:
    """The E96 values near a resistance, the nearest first."""
    step = floor(96 * log10(ohms))
    values = (
        round(100 * 10 ** (n % 96 / 96)) * 10.0 ** (n // 96 - 2) for n in range(step - 2, step + 4)
    )
    return sorted((round(value, 6) for value in values), key=lambda value: abs(value - ohms))
