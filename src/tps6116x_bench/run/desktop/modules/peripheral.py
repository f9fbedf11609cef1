# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What every object that holds pins has."""

from typing import Any, ClassVar

from tps6116x_bench.run.desktop.computer import Computer


class Peripheral:
    """Holds pins until ``deinit``. Each host has its own subclasses."""

    host: ClassVar[Computer]
    outlasts_linux = False  # whether a Raspberry Pi keeps it as it is when the script ends

    def __init__(self, *pins: Any) -> None:
        self.pins = [self.host.claim(pin) for pin in pins]
        self.host.peripherals.append(self)

    @classmethod
    def on(cls, host: Computer) -> type:
        return type(cls.__name__, (cls,), {"host": host})

    @property
    def _pin(self) -> int:
        if not self.pins:
            raise ValueError("Object has been deinitialized and can no longer be used.")
        return self.pins[0]

    def set_clock(self, is_running: bool) -> None:
        """A light sleep stops the clock of some peripherals."""

    def deinit(self) -> None:
        if self.pins:
            self.host.peripherals.remove(self)
        while self.pins:
            self.host.release(self.pins.pop())

    def __enter__(self) -> "Peripheral":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()
