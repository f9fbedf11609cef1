# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``digitalio``, and the quicker write that the driver has under it on a Pi."""

from functools import partial
from typing import Any

from tps6116x_bench import US
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.lacking import Native
from tps6116x_bench.run.desktop.modules.peripheral import Peripheral
from tps6116x_bench.run.desktop.pico_names import NAMES
from tps6116x_bench.run.hardware.circuit import Drive

_DIRECT_WRITE = 3.5 * US


class _Constant(Native):
    def __repr__(self) -> str:
        name = next(name for name, value in vars(type(self)).items() if value is self)
        return f"digitalio.{type(self).__name__}.{name}"


def _constants(name: str) -> Any:
    kind = type(name, (_Constant,), {"_listed_as": f"digitalio.{name}"})
    for member in NAMES[f"digitalio.{name}"]:
        setattr(kind, member, kind())
    return kind


Direction, DriveMode, Pull = map(_constants, ("Direction", "DriveMode", "Pull"))


class DigitalInOut(Peripheral):
    """A write takes time, and the edge falls in the middle of it."""

    _listed_as = "digitalio.DigitalInOut"
    _outlasts_linux = True
    drive_mode = DriveMode.PUSH_PULL

    def __init__(self, pin: Any, /) -> None:
        super().__init__(pin)
        self._direction, self._pull = Direction.INPUT, None

    def switch_to_output(self, value: bool = False, drive_mode: Any = DriveMode.PUSH_PULL) -> None:
        if self._host.platform.is_linux:
            if drive_mode is DriveMode.OPEN_DRAIN:
                raise AttributeError("type object 'Pin' has no attribute 'OPEN_DRAIN'")
            self._host.drive(self._pin, Drive.LOW)  # Blinka always begins low
        self._direction, self.drive_mode = Direction.OUTPUT, drive_mode
        self.value = value

    def switch_to_input(self, pull: Any = None) -> None:
        self._direction, self._pull = Direction.INPUT, pull
        self._host.drive(self._pin, Drive.PULL_UP if pull is Pull.UP else Drive.FLOAT)

    @property
    def direction(self) -> Any:
        return self._direction

    @direction.setter
    def direction(self, direction: Any) -> None:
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
        self._host.wait(self._host.cpu_time(self._host.platform.write_time))
        return self._host.read(self._pin)

    @value.setter
    def value(self, value: bool) -> None:
        self._write(value, self._host.cpu_time(self._host.platform.write_time))

    def _write(self, value: bool, takes: float) -> None:
        if self._direction is not Direction.OUTPUT:
            raise AttributeError("Cannot set value when direction is input.")
        host = self._host
        high = Drive.FLOAT if self.drive_mode is DriveMode.OPEN_DRAIN else Drive.HIGH
        host.around_write(False)
        host.wait(takes / 2)
        host.drive(self._pin, high if value else Drive.LOW)
        host.wait(takes / 2)
        host.around_write(True)


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    own = DigitalInOut._on(host)

    def direct_writes(pin: Any) -> tuple[Any, ...] | None:
        writes = (partial(pin._write, is_high, _DIRECT_WRITE) for is_high in (False, True))
        return tuple(writes) if type(pin) is own else None

    enums = {"Direction": Direction, "DriveMode": DriveMode, "Pull": Pull}
    return {
        "digitalio": {"DigitalInOut": own, **enums},
        "tps6116x_linux.descriptor": {"direct_writes": direct_writes},
    }
