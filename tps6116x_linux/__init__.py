# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The EasyScale sender for Blinka on Linux. The driver imports it there, and a board never does."""

from tps6116x_linux.sender import Sender

__all__ = ["Sender"]
