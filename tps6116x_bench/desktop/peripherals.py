# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``board``, ``digitalio``, ``pwmio``, ``analogio`` and ``busio``, wired to the circuits."""

import errno
from enum import Enum
from typing import TYPE_CHECKING, Any, ClassVar

from tps6116x_bench import SECOND, US
from tps6116x_bench.circuit import Drive

if TYPE_CHECKING:
    from tps6116x_bench.desktop.host import Host

Direction = Enum("Direction", "INPUT OUTPUT")
DriveMode = Enum("DriveMode", "PUSH_PULL OPEN_DRAIN")
Pull = Enum("Pull", "UP DOWN")


class Peripheral:
    """Holds pins until ``deinit``. Each host has its own subclasses."""

    host: ClassVar["Host"]

    def __init__(self, *pins: Any) -> None:
        self._pins = [self.host.claim(pin) for pin in pins]

    @classmethod
    def on(cls, host: "Host") -> type:
        return type(cls.__name__, (cls,), {"host": host})

    @property
    def _pin(self) -> int:
        if not self._pins:
            raise ValueError("Object has been deinitialized and can no longer be used.")
        return self._pins[0]

    def deinit(self) -> None:
        while self._pins:
            self.host.release(self._pins.pop())

    def __enter__(self) -> "Peripheral":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()


class DigitalInOut(Peripheral):
    """A write takes time, and the edge falls in the middle of it."""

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


class PWMOut(Peripheral):
    """Like the hardware, it takes up a new duty at the start of a period."""

    def __init__(
        self,
        pin: Any,
        *,
        duty_cycle: int = 0,
        frequency: int = 500,
        variable_frequency: bool = False,
    ) -> None:
        if frequency <= 0:
            raise ValueError("Invalid PWM frequency")
        super().__init__(pin)
        self.frequency, self.duty_cycle = frequency, duty_cycle
        clock = self.host.board.clock
        self._wrap = clock.create_alarm(self._begin_period)
        self._fall = clock.create_alarm(lambda: self.host.drive(self._pin, Drive.LOW, True))
        self._begin_period()

    @property
    def duty_cycle(self) -> int:
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        if not (self._pin >= 0 and isinstance(duty, int) and 0 <= duty <= 0xFFFF):
            raise ValueError("duty_cycle must be 0-65535")
        self._duty = duty

    def _begin_period(self) -> None:
        period = SECOND / self.frequency
        self._wrap.schedule(period)
        self.host.drive(self._pin, Drive.HIGH if self._duty else Drive.LOW, True)
        if 0 < self._duty < 0xFFFF:
            self._fall.schedule(period * self._duty / 0xFFFF)

    def deinit(self) -> None:
        self._wrap.cancel()
        self._fall.cancel()
        super().deinit()


class AnalogIn(Peripheral):
    """Every input reads the bench's light sensor."""

    reference_voltage = 3.3

    @property
    def value(self) -> int:
        self.host.wait(10 * US)
        return round(0xFFFF * self.host.board.daylight())


class I2C(Peripheral):
    """Any two pins reach the one bus."""

    def __init__(self, scl: Any, sda: Any, *, frequency: int = 100_000, timeout: int = 255) -> None:
        super().__init__(scl, sda)
        self._byte_time = 9 * SECOND / frequency
        self.locked = False

    def try_lock(self) -> bool:
        was_locked, self.locked = self.locked, True
        return not was_locked

    def unlock(self) -> None:
        self.locked = False

    def scan(self) -> list[int]:
        found = []
        for address in range(0x08, 0x78):
            try:
                self.writeto(address, b"")
            except OSError:
                continue
            found.append(address)
        return found

    def writeto(self, address: int, buffer: Any, *, start: int = 0, end: int | None = None) -> None:
        self._transfer(address, bytes(buffer[start:end]), None)

    def readfrom_into(
        self, address: int, buffer: Any, *, start: int = 0, end: int | None = None
    ) -> None:
        self._transfer(address, None, memoryview(buffer)[start:end])

    def writeto_then_readfrom(
        self, address: int, out_buffer: Any, in_buffer: Any, **bounds: int | None
    ) -> None:
        sent = bytes(out_buffer[bounds.get("out_start") : bounds.get("out_end")])
        into = memoryview(in_buffer)[bounds.get("in_start") : bounds.get("in_end")]
        self._transfer(address, sent, into)

    def _transfer(self, address: int, sent: bytes | None, into: memoryview | None) -> None:
        if not self.locked:
            raise RuntimeError("Function requires lock")
        bus = self.host.board.bus
        try:
            if sent is not None:
                self._clock_byte(bus.connect(address, False))
                for byte in sent:
                    self._clock_byte(bus.write(byte))
            if into is not None:
                self._clock_byte(bus.connect(address, True))
                for index in range(len(into)):
                    into[index] = bus.read()
                    self._clock_byte(True)
        finally:
            bus.stop()

    def _clock_byte(self, acknowledged: bool) -> None:
        self.host.wait(self._byte_time)
        if not acknowledged:
            raise OSError(errno.ENODEV, "No such device")


def modules(host: "Host") -> dict[str, dict[str, Any]]:
    pins, bus_type = host.pins(), I2C.on(host)
    buses: list[Any] = []

    def default_bus() -> Any:
        if not buses:
            names = ("SCL", "SDA") if host.platform.is_linux else ("GP5", "GP4")
            buses.append(bus_type(*(pins[name] for name in names)))
        return buses[0]

    bus_name = "I2C" if host.platform.is_linux else "STEMMA_I2C"
    return {
        "board": {**pins, "board_id": host.platform.board_id, bus_name: default_bus},
        "digitalio": {
            "DigitalInOut": DigitalInOut.on(host),
            "Direction": Direction,
            "DriveMode": DriveMode,
            "Pull": Pull,
        },
        "pwmio": {"PWMOut": PWMOut.on(host)},
        "analogio": {"AnalogIn": AnalogIn.on(host)},
        "busio": {"I2C": bus_type},
    }
