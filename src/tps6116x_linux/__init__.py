# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What the driver needs on Linux: its EasyScale senders and its locks. A board never loads it."""

from tps6116x_linux.atomic import make_atomic
from tps6116x_linux.attributes import refuse_unknown_names
from tps6116x_linux.forks import share_chip_state
from tps6116x_linux.sender import Sender
from tps6116x_linux.uart_transport import uart_transport_class

__all__ = ["Sender", "adapt", "uart_transport_class"]


def adapt(light_class: type, transport_class: type) -> None:
    """Give the driver's two base classes what they need under CPython."""
    make_atomic(light_class)
    refuse_unknown_names(light_class)
    share_chip_state(transport_class)
