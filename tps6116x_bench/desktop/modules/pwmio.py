# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``pwmio``."""

from typing import Any

from tps6116x_bench import SECOND
from tps6116x_bench.circuit import Drive
from tps6116x_bench.desktop.computer import Computer
from tps6116x_bench.desktop.modules.peripheral import Peripheral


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
        self.frequency, self._duty = frequency, 0
        self._made_at = self.host.board.frequency  # the system clock that its divider is for
        clock = self.host.board.clock
        self._wrap = clock.create_alarm(self._begin_period)
        self._fall = clock.create_alarm(lambda: self.host.drive(self._pin, Drive.LOW, True))
        self.duty_cycle = duty_cycle
        self._begin_period()

    @property
    def duty_cycle(self) -> int:
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, duty: int) -> None:
        if not (self._pin >= 0 and isinstance(duty, int) and 0 <= duty <= 0xFFFF):
            raise ValueError("duty_cycle must be 0-65535")
        self.host.wait(self.host.platform.write_time)
        self._duty = duty

    def _begin_period(self) -> None:
        period = SECOND / self.frequency * self._made_at / self.host.board.frequency
        self._wrap.schedule(period)
        self.host.drive(self._pin, Drive.HIGH if self._duty else Drive.LOW, True)
        if 0 < self._duty < 0xFFFF:
            self._fall.schedule(period * self._duty / 0xFFFF)

    def deinit(self) -> None:
        self._wrap.cancel()
        self._fall.cancel()
        super().deinit()


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    return {"pwmio": {"PWMOut": PWMOut.on(host)}}
