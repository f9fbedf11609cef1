# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Corrects two errors in rp2040py's DMA block, both of which stop audio from playing."""

from functools import partial
from typing import Any

from rp2040py.peripherals import dma as registers
from rp2040py.peripherals.dma import TREQ

from tps6116x_bench.run.hardware.system_clock import BOOT_FREQUENCY

_TIMERS: dict[int, int] = {
    TREQ.TIMER0: registers.TIMER0,
    TREQ.TIMER1: registers.TIMER1,
    TREQ.TIMER2: registers.TIMER2,
    TREQ.TIMER3: registers.TIMER3,
}


def correct(dma: Any) -> None:
    dma.get_timer = partial(_microseconds_between_transfers, dma)
    for channel in dma.channels:
        channel.start = partial(_start, channel, channel.start)


def _microseconds_between_transfers(dma: Any, request: int) -> float:
    """A timer that is set to X/Y paces one transfer in Y/X cycles. rp2040py uses X/Y cycles."""
    setting: int = dma.read_uint32(_TIMERS[request]) if request in _TIMERS else 0
    x, y = setting >> 16, setting & 0xFFFF
    return y / x * 1e6 / BOOT_FREQUENCY if x else 0.0


def _start(channel: Any, start: Any) -> None:
    """A transfer of no words ends at once, which ends a sound. rp2040py stays busy for ever."""
    start()
    if channel.active and not channel.read_uint32(registers.CHN_TRANS_COUNT):
        channel.abort()
        if not channel.read_uint32(registers.CHN_CTRL_TRIG) & registers.IRQ_QUIET:
            channel.dma.int_raw |= 1 << channel.index
            channel.dma.check_interrupts()
