# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What the driver needs on Linux: its EasyScale senders and its locks. A board never loads it."""

from tps6116x_linux.sender import Sender

__all__ = ["Sender"]
