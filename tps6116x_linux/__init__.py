# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What the driver needs on Linux: its EasyScale senders and its locks. A board never loads it."""

from tps6116x_linux.atomic import make_atomic
from tps6116x_linux.sender import Sender
from tps6116x_linux.uart_transport import uart_transport_class

__all__ = ["Sender", "make_atomic", "uart_transport_class"]
