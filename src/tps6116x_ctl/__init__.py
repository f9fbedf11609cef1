# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A service that holds a backlight's pin, and the client and command that talk to it."""

from tps6116x_ctl.client import Client, NoServiceError

__all__ = ["Client", "NoServiceError"]
