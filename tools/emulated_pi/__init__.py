# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A Raspberry Pi 3 in QEMU, with Debian's kernel, systemd, Blinka and this project's wheel.

It is test equipment, for `make test-pi` and `make bench`, and is not in the wheel.
"""

from tools.emulated_pi.image import PiError
from tools.emulated_pi.machine import Result, boot
from tools.emulated_pi.trace import Trace

__all__ = ["PiError", "Result", "Trace", "boot"]
