# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Makes the emulated Pico follow the system clock that the firmware sets.

rp2040py always counts 8 ns for a cycle. So its own time is used as a count of cycles, which is
right for the core, PIO, PWM and DMA. Whatever runs from the crystal, and the world outside the
pins, is given a second clock that counts real time.
"""

from collections.abc import Callable
from typing import Any

from rp2040py.peripherals.peripheral import BasePeripheral
from rp2040py.peripherals.timer import RPTimer
from rp2040py.utils.timer32 import Timer32PeriodicAlarm

from tps6116x_bench.run.hardware.system_clock import BOOT_FREQUENCY, CRYSTAL

_PLL_SYS, _TIMER = 0x40028000, 0x40054000
_PLL_CS, _PLL_FBDIV, _PLL_PRIM = 0x0, 0x8, 0xC


class RealTimeClock:
    """Real nanoseconds, with the interface of rp2040py's own clock."""

    def __init__(self, cycle_clock: Any) -> None:
        self.cycle_clock = cycle_clock
        self.speed = 1.0  # nanoseconds on the cycle clock, for each nanosecond on this one
        self._hertz, self._haste = float(BOOT_FREQUENCY), 1.0
        self.pending: dict[_Alarm, float] = {}  # when each scheduled alarm is due
        self._changed_at = self._changed_at_on_cycle_clock = 0.0

    @property
    def nanos(self) -> float:
        since: float = self.cycle_clock.nanos - self._changed_at_on_cycle_clock
        return self._changed_at + since / self.speed

    def create_alarm(self, callback: Callable[[], None]) -> "_Alarm":
        return _Alarm(self, callback)

    def set_frequency(self, hertz: float) -> None:
        """Follow a change of the system clock."""
        self._hertz = hertz
        self._change_speed()

    def hurry(self, factor: float) -> None:
        """Run this many times too fast, so that the firmware's busy waits take fewer cycles."""
        self._haste = factor
        self._change_speed()

    def _change_speed(self) -> None:
        self._changed_at, self._changed_at_on_cycle_clock = self.nanos, self.cycle_clock.nanos
        self.speed = self._hertz / BOOT_FREQUENCY / self._haste
        for alarm, due in list(self.pending.items()):
            alarm.schedule(due - self.nanos)


class _Alarm:
    def __init__(self, clock: RealTimeClock, callback: Callable[[], None]) -> None:
        self._clock, self._callback = clock, callback
        self._on_cycle_clock = clock.cycle_clock.create_alarm(self._fire)

    def schedule(self, nanos: float) -> None:
        self._clock.pending[self] = self._clock.nanos + nanos
        self._on_cycle_clock.schedule(nanos * self._clock.speed)

    def cancel(self) -> None:
        self._clock.pending.pop(self, None)
        self._on_cycle_clock.cancel()

    def _fire(self) -> None:
        del self._clock.pending[self]
        self._callback()


class _SystemPll(BasePeripheral):
    """It always reads as locked. The firmware writes the post dividers last."""

    def __init__(self, mcu: Any, clock: RealTimeClock) -> None:
        super().__init__(mcu, "PLL_SYS")
        self._clock = clock
        self._registers = {_PLL_CS: 1, _PLL_FBDIV: 125}

    def write_uint32(self, offset: int, value: int) -> None:
        self._registers[offset] = value
        if offset == _PLL_PRIM:
            vco = CRYSTAL / (self._registers[_PLL_CS] & 0x3F) * self._registers[_PLL_FBDIV]
            self._clock.set_frequency(vco / (value >> 16 & 7) / (value >> 12 & 7))


class WithClock:
    """The RP2040 as a peripheral should see it, if that peripheral runs from the crystal."""

    def __init__(self, mcu: Any, clock: RealTimeClock) -> None:
        self._mcu, self.clock = mcu, clock

    def __getattr__(self, name: str) -> Any:
        return getattr(self._mcu, name)


def follow_the_system_clock(mcu: Any) -> RealTimeClock:
    """Move the microsecond timer and the watchdog to a clock of real time, and return it."""
    clock = RealTimeClock(mcu.clock)
    on_the_crystal: Any = WithClock(mcu, clock)
    mcu.peripherals[_PLL_SYS >> 12] = _SystemPll(mcu, clock)
    mcu.peripherals[_TIMER >> 12] = RPTimer(on_the_crystal, "TIMER")
    watchdog = mcu.watchdog
    watchdog.timer.clock = clock
    watchdog.alarm = Timer32PeriodicAlarm(watchdog.timer, watchdog.alarm.callback)
    return clock
