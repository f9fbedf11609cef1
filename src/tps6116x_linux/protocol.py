# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What the driver gives a sender, and what a sender answers."""

from enum import IntEnum
from typing import Protocol


class Outcome(IntEnum):
    """How an attempt ended. The driver knows these by their numbers."""

    SENT = 0
    MISSED = 1  # no acknowledge
    STUCK = 2  # the line stayed low
    LATE = 3  # a phase broke its limit, but the chip is still listening
    LOST = 4  # a phase broke its limit, and only a restart makes the chip's state known
    LOST_IN_LAST_BIT = 5  # lost in the last data bit, a 1, which the next fall will close


class Limits(Protocol):
    """The timing of EasyScale, under the datasheet's symbols."""

    t_es_delay_us: float
    t_es_det_us: float
    t_es_win_us: float
    shortest_us: float  # of t_start, t_EOS and a bit's short phase
    longest_us: float  # of t_EOS and a bit's long phase
    t_ACKN_us: float
    max_rate: int


class Chip(Protocol):
    """The driver's row for a chip."""

    protocol: Limits
    streams: int
    bits: int
    pin: str  # the name of the one that takes EasyScale


class Wiring(Protocol):
    """The arguments of a light's constructor, which have not been checked yet."""

    pin: object
    pwm: object
    pwm_enable: object
    ack: object
    sense: object
    gate: object
    i2c: object
