# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Keeps what is known of a chip in memory that a forked child shares with its parent.

A child that leaves a light's ``with`` block shuts the chip down. The parent then knows that, and
starts the chip again at its next change. A fork alone changes nothing, and so causes no blink.
"""

import mmap
from typing import Any

_RUNNING, _OFF_AT = range(2)
_NOT_OFF = -1


def share_chip_state(transport_class: Any) -> None:
    """Move the attributes ``running`` and ``off_at`` of every transport to shared memory."""
    construct = transport_class.__init__

    def __init__(transport: Any, *args: Any) -> None:
        transport.shared = memoryview(mmap.mmap(-1, 16)).cast("q")
        construct(transport, *args)

    def is_running(transport: Any) -> bool:
        return bool(transport.shared[_RUNNING])

    def set_running(transport: Any, running: bool) -> None:
        transport.shared[_RUNNING] = running

    def off_at(transport: Any) -> int | None:
        nanoseconds: int = transport.shared[_OFF_AT]
        return None if nanoseconds == _NOT_OFF else nanoseconds

    def set_off_at(transport: Any, nanoseconds: int | None) -> None:
        transport.shared[_OFF_AT] = _NOT_OFF if nanoseconds is None else nanoseconds

    transport_class.__init__ = __init__
    transport_class.running = property(is_running, set_running)
    transport_class.off_at = property(off_at, set_off_at)
