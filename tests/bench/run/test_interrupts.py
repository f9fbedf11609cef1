# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The emulated core sleeps as a real one does."""

import pytest

from tps6116x_bench.run.firmware.interrupts import is_asleep
from tps6116x_bench.run.hardware.rp2040 import Board

RAM, TIMER_IRQ = 0x20000000, 0
CPSID, NOP, WFI = 0xB672, 0xBF00, 0xBF30


@pytest.mark.parametrize("is_pending", [False, True])
def test_wfi_does_not_sleep_through_an_interrupt_that_came_while_masked(is_pending):
    mcu = Board([]).mcu
    for index, instruction in enumerate((CPSID, NOP, WFI)):
        mcu.write_uint16(RAM + 2 * index, instruction)
    core = mcu.core
    core.pc, core.sp, core.enabled_interrupts = RAM, RAM + 0x1000, 1 << TIMER_IRQ
    core.execute_instruction()
    mcu.set_interrupt(TIMER_IRQ, is_pending)
    core.execute_instruction()
    core.execute_instruction()
    assert is_asleep(core) is not is_pending
