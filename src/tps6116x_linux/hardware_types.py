# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What the driver asks of the objects that a program passes to it.

Only a type checker needs these. The module, its stubs and the service all take them from here.
"""

from typing import TYPE_CHECKING, Literal, Protocol, TypeAlias

if TYPE_CHECKING:  # importing it would make Blinka look for a board
    from microcontroller import Pin as _BoardPin


class DigitalPin(Protocol):
    """An output, such as a ``DigitalInOut``."""

    @property
    def value(self) -> bool: ...
    @value.setter
    def value(self, value: bool, /) -> None: ...
    def switch_to_output(self, value: bool, /) -> object: ...


class InputPin(Protocol):
    """An input, such as a ``DigitalInOut``."""

    @property
    def value(self) -> bool: ...
    def switch_to_input(self) -> object: ...


class BlinkaPin(Protocol):
    """An attribute of Blinka's ``board``. On a Pi, its ``id`` is the GPIO's number."""

    @property
    def id(self) -> int: ...


class PWMOut(Protocol):
    """A ``pwmio.PWMOut``."""

    @property
    def frequency(self) -> float: ...
    @property
    def duty_cycle(self) -> int: ...
    @duty_cycle.setter
    def duty_cycle(self, value: int, /) -> None: ...


class I2C(Protocol):
    """A ``busio.I2C``."""

    def try_lock(self) -> bool: ...
    def unlock(self) -> object: ...


class SerialPort(Protocol):
    """A pyserial ``Serial``."""

    @property
    def baudrate(self) -> int: ...


class Releasable(Protocol):
    """Anything that holds a pin until its ``deinit``."""

    def deinit(self) -> object: ...


BoardPin: TypeAlias = "_BoardPin"  # an attribute of `board`
Pin: TypeAlias = "BoardPin | DigitalPin"
Mode: TypeAlias = Literal["smbus", "pwm", "dpst"]  # what sets a TPS61195's level
