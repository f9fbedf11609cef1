# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""daemonises.py KIND. The child carries on with the light that its parent made."""

import os
import sys

from hardware import make_light

part, light = make_light(sys.argv[1])
if child := os.fork():
    os._exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
light.brightness = 0.25
print(light.brightness, part.is_dark())
