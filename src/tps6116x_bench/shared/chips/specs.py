# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Datasheet facts about each chip."""

from dataclasses import dataclass, field, replace
from enum import Enum

from tps6116x_bench import MS, US
from tps6116x_bench.shared.chips.limits import LIMITS, TPS61158_LIMITS, TPS61165_LIMITS, Limit

LEAST_SAFE_CODE = 3  # of a 5-bit part: the first over 10 mV


class Protocol(Enum):
    """How a chip takes a code."""

    ONE_STREAM = "24-bit EasyScale"
    TWO_BYTES = "two-byte EasyScale"
    SMBUS = "SMBus"


@dataclass(frozen=True)
class Spec:
    """One chip."""

    name: str
    protocol: Protocol
    gain: float  # full-scale mA, times the resistor's ohms
    ohms: float  # the resistor of the datasheet's typical circuit
    steps: tuple[float, ...]  # the share of full scale for each code
    off_time: float  # from the fall that shuts it down to the next start
    pwm_from: float  # Hz
    least_duty: tuple[tuple[float, float], ...]  # up to each frequency in Hz
    address: int
    shutdown: float = 2.5 * MS  # a low that is sure to shut it down
    ack_time: float = 512 * US  # at most
    assumes_steps: bool = False  # they are another chip's, and so are the unsafe codes
    limits: dict[str, Limit] = field(default_factory=lambda: LIMITS)

    @property
    def resistor(self) -> str:
        """The driver's argument for the resistor that sets the current."""
        return "r_set" if self.protocol is Protocol.TWO_BYTES else "r_iset"

    @property
    def longest_low(self) -> float:
        """Of any legal pulse. It is a detection pulse that follows the shortest delay."""
        return self.limits["window"].most - self.limits["delay"].least


_FEEDBACK_MV = (
    0,
    *range(5, 39, 3),
    *range(44, 105, 6),
    *range(116, 201, 12),
)
_DUAL = Spec(
    "TPS61163A",
    Protocol.ONE_STREAM,
    gain=1229 * 1030,
    ohms=63_400,
    steps=tuple(code / 511 for code in range(512)),
    off_time=100 * MS,
    pwm_from=10_000,
    least_duty=((100_000, 0.01),),
    address=0x8F,
)
_SINGLE = Spec(
    "TPS61165",
    Protocol.TWO_BYTES,
    gain=200,
    ohms=10,
    steps=tuple(millivolts / 200 for millivolts in _FEEDBACK_MV),
    off_time=0,
    pwm_from=6_500,
    least_duty=((100_000, 0.05),),  # 10 mV
    address=0x72,
    limits=TPS61165_LIMITS,
)
_TPS61158 = replace(
    _SINGLE,
    name="TPS61158",
    pwm_from=20_000,
    address=0x58,
    shutdown=4 * MS,
    ack_time=900 * US,
    assumes_steps=True,
    limits=TPS61158_LIMITS,
)
_PANEL = Spec(
    "TPS61195",
    Protocol.SMBUS,
    gain=1229 * 1060,
    ohms=64_900,
    steps=tuple(code / 255 for code in range(256)),
    off_time=0,
    pwm_from=200,
    # Table 4, direct PWM, which is the stricter of the two.
    least_duty=((200, 0.005), (1_000, 0.01), (2_000, 0.02), (5_000, 0.05), (1e4, 0.1), (2e4, 0.2)),
    address=0x2C,  # assumed
)

SPECS = {
    spec.name: spec
    for spec in (
        replace(_DUAL, name="TPS61162A"),
        replace(_DUAL, name="TPS61163"),
        _DUAL,
        _TPS61158,
        replace(_SINGLE, name="TPS61160", assumes_steps=True),
        replace(_SINGLE, name="TPS61161", assumes_steps=True),
        _SINGLE,
        _PANEL,
    )
}


def sharing(spec: Spec) -> str:
    """The chips that take the same frames, in words."""
    *others, last = (s.name for s in SPECS.values() if s.address == spec.address)
    return f"{', '.join(others)} or {last}" if others else last
