# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What every object that holds pins has."""

from typing import Any, ClassVar

from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.lacking import Native


class Peripheral(Native):
    """Holds pins until ``deinit``. Each host has its own subclasses."""

    _host: ClassVar[Computer]
    _outlasts_linux = False  # whether a Raspberry Pi keeps it as it is when the script ends

    def __init__(self, *pins: Any) -> None:
        self._pins = [self._host.claim(pin) for pin in pins]
        self._host.peripherals.append(self)

    @classmethod
    def _on(cls, host: Computer) -> type:
        listed_as = "" if host.platform.is_linux else cls._listed_as  # Blinka's are plain Python
        return type(cls.__name__, (cls,), {"_host": host, "_listed_as": listed_as})

    @property
    def _pin(self) -> int:
        if not self._pins:
            raise ValueError("Object has been deinitialized and can no longer be used.")
        return self._pins[0]

    def _set_clock(self, is_running: bool) -> None:
        """A light sleep stops the clock of some peripherals."""

    def deinit(self) -> None:
        if self in self._host.peripherals:
            self._host.peripherals.remove(self)
        while self._pins:
            self._host.release(self._pins.pop())

    def __enter__(self) -> "Peripheral":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()
