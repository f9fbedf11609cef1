# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``digitalio``."""

from enum import Enum
from typing import Any

from tps6116x_bench.circuit import Drive
from tps6116x_bench.desktop.computer import Computer
from tps6116x_bench.desktop.modules.peripheral import Peripheral

Direction = Enum("Direction", "INPUT OUTPUT")
DriveMode = Enum("DriveMode", "PUSH_PULL OPEN_DRAIN")
Pull = Enum("Pull", "UP DOWN")


class DigitalInOut(Peripheral):
    """A write takes time, and the edge falls in the middle of it."""

    outlasts_linux = True

    def __init__(self, pin: Any) -> None:
        super().__init__(pin)
        self._direction, self._pull, self.drive_mode = Direction.INPUT, None, DriveMode.PUSH_PULL

    def switch_to_output(self, value: bool = False, drive_mode: Any = DriveMode.PUSH_PULL) -> None:
        if self.host.platform.is_linux:
            if drive_mode is DriveMode.OPEN_DRAIN:
                raise AttributeError("type object 'Pin' has no attribute 'OPEN_DRAIN'")
            self.host.drive(self._pin, Drive.LOW)  # Blinka always begins low
        self._direction, self.drive_mode = Direction.OUTPUT, drive_mode
        self.value = value

    def switch_to_input(self, pull: Any = None) -> None:
        self._direction, self._pull = Direction.INPUT, pull
        self.host.drive(self._pin, Drive.PULL_UP if pull is Pull.UP else Drive.FLOAT)

    @property
    def direction(self) -> Direction:
        return self._direction

    @direction.setter
    def direction(self, direction: Direction) -> None:
        if direction is Direction.OUTPUT:
            self.switch_to_output()
        else:
            self.switch_to_input()

    @property
    def pull(self) -> Any:
        return self._pull

    @pull.setter
    def pull(self, pull: Any) -> None:
        self.switch_to_input(pull)

    @property
    def value(self) -> bool:
        self.host.wait(self.host.platform.write_time)
        return self.host.read(self._pin)

    @value.setter
    def value(self, value: bool) -> None:
        if self._direction is not Direction.OUTPUT:
            raise AttributeError("Cannot set value when direction is input.")
        host = self.host
        high = Drive.FLOAT if self.drive_mode is DriveMode.OPEN_DRAIN else Drive.HIGH
        host.around_write(False)
        host.wait(host.platform.write_time / 2)
        host.drive(self._pin, high if value else Drive.LOW)
        host.wait(host.platform.write_time / 2)
        host.around_write(True)


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    enums = {"Direction": Direction, "DriveMode": DriveMode, "Pull": Pull}
    return {"digitalio": {"DigitalInOut": DigitalInOut.on(host), **enums}}
