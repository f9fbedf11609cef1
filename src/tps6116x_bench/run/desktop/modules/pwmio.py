# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``pwmio``."""

from typing import Any

from tps6116x_bench import SECOND
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.modules.peripheral import Peripheral
from tps6116x_bench.run.hardware.circuit import Drive

_SLICES = 8
_PI_CHANNELS = {12: 0, 18: 0, 13: 1, 19: 1}  # the pins that an overlay can give hardware PWM
_FASTEST_IN_SOFTWARE = 10_000  # Hz


class PWMOut(Peripheral):
    """Like the hardware, it takes up a new duty at the start of a period."""

    _listed_as = "pwmio.PWMOut"

    def __init__(
        self,
        pin: Any,
        *,
        duty_cycle: int = 0,
        frequency: int = 500,
        variable_frequency: bool = False,
    ) -> None:
        number, platform = self._host.check_free(pin), self._host.platform
        self._is_variable, self._duty = variable_frequency, 0
        # The overlay gives each channel to one pin, so another pin on it gets software PWM.
        self._channel = _PI_CHANNELS.get(number)
        if self._channel in [it._channel for it in self._others()]:
            self._channel = None
        self._set_frequency(frequency)
        if platform.is_rp2040 and (refusal := self._conflict_on_the_slice(number)):
            raise refusal
        super().__init__(pin)
        clock = self._host.board.clock
        self._wrap = clock.create_alarm(self._begin_period)
        self._fall = clock.create_alarm(lambda: self._host.drive(self._pin, Drive.LOW, True))
        self.duty_cycle = duty_cycle
        self._begin_period()

    def _others(self) -> list["PWMOut"]:
        return [it for it in self._host.peripherals if isinstance(it, PWMOut)]

    def _conflict_on_the_slice(self, pin: int) -> Exception | None:
        """The error that the firmware would raise for this pin, if any.

        A PWM slice has one counter and two outputs, so the pins on a slice share a frequency.
        """
        sharing = [it for it in self._others() if it._pin // 2 % _SLICES == pin // 2 % _SLICES]
        if not sharing:
            return None
        in_use = RuntimeError("Internal resource(s) in use")
        if any(it._pin % 2 == pin % 2 for it in sharing):  # the same output of the slice
            return in_use
        if self._is_variable:
            return ValueError("Invalid variable_frequency")
        if sharing[0]._is_variable:
            return in_use
        return None if sharing[0].frequency == self.frequency else ValueError("Invalid frequency")

    @property
    def frequency(self) -> int:
        return self._frequency

    @frequency.setter
    def frequency(self, frequency: int) -> None:
        if not (self._is_variable or self._host.platform.is_linux):
            raise AttributeError("Invalid variable_frequency")
        self._set_frequency(frequency)

    def _set_frequency(self, frequency: int) -> None:
        if not self._host.platform.is_linux:
            if isinstance(frequency, float):
                raise TypeError("can't convert float to int")
        elif self._channel is None and not 1 <= frequency <= _FASTEST_IN_SOFTWARE:
            raise ValueError(f"frequency must be between 1 and {_FASTEST_IN_SOFTWARE}")
        if not 0 < frequency <= self._host.board.frequency / 2:
            raise ValueError("Invalid frequency")
        self._frequency = frequency
        self._made_at = self._host.board.frequency  # the system clock that its divider is for

    @property
    def duty_cycle(self) -> int:
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        if not (self._pin >= 0 and isinstance(duty, int) and 0 <= duty <= 0xFFFF):
            raise ValueError("duty_cycle must be 0-65535")
        self._host.wait(self._host.platform.write_time)
        self._duty = duty

    def _begin_period(self) -> None:
        period = SECOND / self._frequency * self._made_at / self._host.board.frequency
        self._wrap.schedule(period)
        self._host.drive(self._pin, Drive.HIGH if self._duty else Drive.LOW, True)
        if 0 < self._duty < 0xFFFF:
            self._fall.schedule(period * self._duty / 0xFFFF)

    def _set_clock(self, is_running: bool) -> None:
        self._wrap.cancel()
        self._fall.cancel()
        if is_running:
            self._begin_period()

    def deinit(self) -> None:
        self._set_clock(is_running=False)
        super().deinit()


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    return {"pwmio": {"PWMOut": PWMOut._on(host)}}
