# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Reads a frame back from a UART's RX, which is wired to the chip's side of the line.

Every byte comes back as it was sent, except that the chip's acknowledge changes the last one.
"""

import time
from enum import Enum

from tps6116x_linux.timing import SECOND, US
from tps6116x_linux.tty import Tty

_BREAK = b"\0"  # a long low comes back as this, perhaps late. No frame has it.
_LONGEST_SPIN = 20_000 * US  # a longer wait sleeps
_NAP = 0.002  # seconds
_GIVE_UP_AFTER = SECOND // 4  # for the interrupt; a read waits for a late worker anyway


class Echo(Enum):
    """What came back, with the message for it. ``{pin}`` is EN or CTRL."""

    ACKNOWLEDGED = ""
    UNANSWERED = (
        "No acknowledge, although the frame was right on RX: check the wires to the chip's {pins},"
        " VIN and GND"
    )
    CHANGED = (
        "The frame came back changed on RX: check {pin} for a missing pull-up, a capacitor, noise,"
        " or something else that drives it"
    )
    SILENT = (
        "Nothing came back on RX: check that RX is wired to {pin}, and that {pin} is not stuck low"
        " through a short, a missing pull-up or the gate's other input"
    )


def judge(sent: bytes, received: bytes) -> Echo | None:
    """None if more bytes could still change the verdict."""
    body = sent[:-1]
    _, found, rest = received.partition(body)
    if rest:
        return Echo.UNANSWERED if rest[0] == sent[-1] else Echo.ACKNOWLEDGED
    could_be_arriving = found or any(body.startswith(received[-n:]) for n in range(1, len(body)))
    is_whole = len(received.lstrip(_BREAK)) >= len(sent)
    return Echo.CHANGED if is_whole and not could_be_arriving else None


def listen(tty: Tty, sent: bytes) -> Echo:
    """Call this when the frame has gone out."""
    began, received = time.perf_counter_ns(), b""
    while True:
        waited = time.perf_counter_ns() - began  # first, so that a pause cannot look like a fault
        arrived = tty.read()
        received += arrived
        if verdict := judge(sent, received):
            return verdict
        if waited > _GIVE_UP_AFTER and not (arrived and len(received) < 2 * len(sent)):
            return Echo.CHANGED if received.strip(_BREAK) else Echo.SILENT
        if waited > _LONGEST_SPIN:
            time.sleep(_NAP)
