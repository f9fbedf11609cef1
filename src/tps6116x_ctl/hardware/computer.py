# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The computer that the service runs on."""

from __future__ import annotations

import os
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Protocol

from tps6116x_ctl.hardware.pwm import open_pwm

if TYPE_CHECKING:
    from pwmio import PWMOut

    from tps6116x_linux.hardware_types import BlinkaPin


class Pi(Protocol):
    """Either the real hardware or the bench's virtual Pi."""

    @property
    def software_pwm(self) -> PWMOut | None:
        """An output that a thread toggles, which must be stopped before the process ends."""

    def load(self, name: str, /) -> ModuleType:
        """Import the driver, or one of Blinka's modules."""

    def open_pwm(self, pin: BlinkaPin, frequency: int) -> PWMOut: ...

    def catch_up(self) -> None:
        """Bring the computer's clock up to date, before the light is used."""

    def report(self, at_rest: bool) -> None:
        """Print what the chip has done, after the light was used."""


class RealPi:
    """The computer's own hardware."""

    def __init__(self) -> None:
        # Without this, `import board` on a terminal offers to install a package, and waits.
        os.environ["BLINKA_SKIP_DEPENDENCY_CHECK"] = "1"
        self.software_pwm: PWMOut | None = None

    def open_pwm(self, pin: BlinkaPin, frequency: int) -> PWMOut:
        output = open_pwm(self.load("pwmio"), pin, frequency)
        self.software_pwm = output.pwm if output.is_software else None
        return output.pwm

    def load(self, name: str) -> ModuleType:
        try:
            return import_module(name)
        except (ImportError, NotImplementedError, RuntimeError) as error:
            cause = str(error).strip().partition("\n")[0]
            raise RuntimeError(
                f"cannot import `{name}` here ({cause}). On a Raspberry Pi, install the"
                " extra: pip install '.[pi]'. On a PC, try --virtual"
            ) from error

    def catch_up(self) -> None:
        """There is nothing to do, as its clock is the real one."""

    def report(self, at_rest: bool) -> None:
        """There is nothing to do, as a real chip cannot be asked."""
