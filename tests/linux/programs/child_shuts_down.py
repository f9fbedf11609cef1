# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""child_shuts_down.py WHAT. Prints whether the parent's next change restarted the chip."""

import mmap
import os
import struct
import sys
import time

from adafruit_tps6116x import TPS61163


class Wire:
    """A pin that both processes drive. It keeps the time of its last fall, and its longest low."""

    def __init__(self):
        self.memory = mmap.mmap(-1, 17)

    def switch_to_output(self, value):
        self.value = value

    @property
    def value(self):
        return struct.unpack("dd?", self.memory)[2]

    @value.setter
    def value(self, is_high):
        fell, longest, was_high = struct.unpack("dd?", self.memory)
        if is_high and not was_high:
            longest = max(longest, time.monotonic() - fell)
        fell = time.monotonic() if was_high and not is_high else fell
        self.memory[:] = struct.pack("dd?", fell, longest, is_high)


wire = Wire()
light = TPS61163(wire, brightness=0.5)
if not (child := os.fork()):
    if sys.argv[1] == "deinit":
        light.deinit()
    os._exit(0)
os.waitpid(child, 0)
wire.memory[8:16] = bytes(8)
restarts = light.restarts
light.brightness = 0.25
# A busy computer can force a restart of its own, which `restarts` counts.
print(struct.unpack("dd?", wire.memory)[1] > 0.1, light.restarts > restarts)
