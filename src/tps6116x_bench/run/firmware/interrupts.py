# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A correction to the way that rp2040py's core waits for an interrupt."""

from typing import Any


def is_asleep(core: Any) -> bool:
    """Whether the core is waiting for an interrupt. If one is already pending, wake the core.

    CircuitPython masks interrupts, decides to sleep, and executes WFI. A real core does not sleep
    if an interrupt arrived in between. rp2040py's does, and if that interrupt was the tick, it
    sleeps for ever.
    """
    if core.waiting and core.check_for_interrupts():
        core.waiting = False
    return bool(core.waiting)
