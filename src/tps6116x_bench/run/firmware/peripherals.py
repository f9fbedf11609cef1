# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What the emulated Pico lacks: the world outside its pins, its clock's alarm, and I2C's reset."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

from rp2040py.gpio_pin import GPIOPinState
from rp2040py.irq import IRQ
from rp2040py.peripherals import reset, rtc
from rp2040py.peripherals.i2c import R_TX_EMPTY, I2CMode

from tps6116x_bench import SECOND, US
from tps6116x_bench.run.firmware.clocks import WithClock
from tps6116x_bench.run.hardware.rp2040 import Board

_I2C_BYTE = 90 * US  # at 100 kHz
_RESETS_BASE, _RTC_BASE = 0x4000C000, 0x4005C000
_IRQ_SETUP_0, _IRQ_SETUP_1 = 0x10, 0x14
_MATCH_ENA, _MATCH_ACTIVE = 1 << 28, 1 << 29
_DATE, _TIME = 0x00FFFF1F, 0x001F3F3F  # the fields of the two registers


def add_to(board: Board) -> None:
    """Add the bus, the buttons and the alarm. A free pin reads high unless it is pulled down."""
    mcu = board.mcu

    def feed(number: int, *_: object) -> None:
        if number in board.line_states:  # a circuit feeds it
            return
        pin = mcu.gpio[number]
        down = pin.value == GPIOPinState.INPUT_PULL_DOWN
        pin.set_input_value(not board.pressed.get(number, down))

    for number, pin in enumerate(mcu.gpio):
        pin.add_listener(partial(feed, number))
        feed(number)
    board.refresh_input = feed
    mcu.peripherals[_RTC_BASE >> 12] = _AlarmClock(WithClock(mcu, board.clock))
    mcu.peripherals[_RESETS_BASE >> 12] = mcu.resets = _Resets(mcu, "RESETS")
    for number, block in enumerate(mcu.i2c):
        _wire_block(board, number, block)


def set_time_of_day(mcu: Any, seconds: float) -> None:
    """Set the RTC to so many seconds from midnight, and leave its date."""
    clock = mcu.peripherals[_RTC_BASE >> 12]
    midnight = clock.baseline.replace(hour=0, minute=0, second=0)
    clock.baseline = midnight + timedelta(seconds=seconds)
    clock.baseline_nanos = clock.rp2040.clock.nanos


class _Resets(reset.RPReset):
    """Really resets an I2C block, which is how `deinit` frees it for the next bus."""

    def write_uint32(self, offset: int, value: int) -> None:
        super().write_uint32(offset, value)
        for bit, block in zip((reset.RESET_I2C0, reset.RESET_I2C1), self.rp2040.i2c, strict=True):
            if offset == reset.RESET and value & bit:
                block.reset()


class _AlarmClock(rtc.RP2040RTC):
    """The RTC with its alarm, which wakes a light sleep. CircuitPython matches on every field."""

    def __init__(self, mcu: Any) -> None:
        super().__init__(mcu, "RTC")
        self._setup = {_IRQ_SETUP_0: 0, _IRQ_SETUP_1: 0}
        self._tick = mcu.clock.create_alarm(self._compare)

    def read_uint32(self, offset: int) -> int:
        if offset not in self._setup:
            return super().read_uint32(offset)
        value = self._setup[offset]
        return value | _MATCH_ACTIVE if offset == _IRQ_SETUP_0 and value & _MATCH_ENA else value

    def write_uint32(self, offset: int, value: int) -> None:
        if offset not in self._setup:
            super().write_uint32(offset, value)
            return
        self._setup[offset] = value & ~_MATCH_ACTIVE if offset == _IRQ_SETUP_0 else value
        self._compare()

    def _compare(self) -> None:
        date, time = self._setup.values()
        armed = bool(date & _MATCH_ENA)
        now = (self.read_uint32(rtc.RTC_RTC1), self.read_uint32(rtc.RTC_RTC0) & _TIME)
        self.rp2040.set_interrupt(IRQ.RTC, armed and now == (date & _DATE, time & _TIME))
        if armed:  # look again just after the next second has begun
            self._tick.schedule(
                SECOND - (self.rp2040.clock.nanos - self.baseline_nanos) % SECOND + US
            )


def _wire_block(board: Board, number: int, block: Any) -> None:
    bus = board.bus

    def after_a_byte(action: Callable[[], None]) -> None:
        board.clock.create_alarm(action).schedule(_I2C_BYTE)

    def stop() -> None:
        bus.stop()
        block.complete_stop()

    def connect(address: int, mode: I2CMode) -> None:
        answered = bus.connect(number, address, mode == I2CMode.READ)
        block.complete_connect(answered)
        if not answered:
            block.int_raw |= R_TX_EMPTY  # the real block says so after an abort, and the SDK waits

    block.on_connect = lambda address, mode: after_a_byte(lambda: connect(address, mode))
    block.on_write_byte = lambda byte: after_a_byte(lambda: block.complete_write(bus.write(byte)))
    block.on_read_byte = lambda _: after_a_byte(lambda: block.complete_read(bus.read()))
    block.on_stop = stop
