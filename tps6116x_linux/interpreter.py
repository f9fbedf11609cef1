# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Keeps Python itself from pausing a frame."""

import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.RLock()  # one frame at a time, as each changes and restores global settings
_ROUNDING = 5e-7  # setting the switch interval rounds it down to a microsecond


@contextmanager
def undisturbed(switch_interval: float) -> Iterator[None]:
    """No garbage collection, and that many seconds before a thread can demand the GIL."""
    with _lock:
        interval, collecting = sys.getswitchinterval(), gc.isenabled()
        try:
            sys.setswitchinterval(switch_interval)
            gc.disable()
            yield
        finally:
            sys.setswitchinterval(interval + _ROUNDING)
            if collecting:
                gc.enable()
