# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""greenlets.py LIGHTS. Under gevent, calls overlap and end out of order, until a Ctrl-C."""

import signal
import sys

import gevent
from gevent import monkey

monkey.patch_all()

from hardware import make_light  # noqa: E402

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job begins by ignoring it
made = [make_light("pwm") for _ in range(int(sys.argv[1]))]
for part, _ in made:
    part.write_time = 0.0001


def dim(light, times):
    for count in range(times):
        light.brightness = 0.5
        if times > 1_200 and count == 10:
            part.pass_through = lambda: (vars(part).pop("pass_through"), signal.raise_signal(2))


def overlap(times):
    lights = (made[0][1], made[-1][1])
    gevent.joinall([gevent.spawn(dim, light, times) for light in lights], raise_error=True)


overlap(1_200)
print(signal.getsignal(signal.SIGINT) is signal.default_int_handler)
try:
    overlap(10**9)
except KeyboardInterrupt:
    print("interrupted")
