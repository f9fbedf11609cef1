# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""For tests that make a thread or a signal meet a call on a light, with nothing left to chance."""

import sys
import time
from contextlib import contextmanager
from itertools import count

from rig import Rig

PATIENCE = 60  # real seconds, after which a thread counts as stuck


def wired_to_a_pi(transport):
    """A rig, and a function that makes its light."""
    if transport == "smbus":
        rig = Rig("TPS61195", "pi")
        pins, wiring = [rig.i2c()], {"en": rig.pin()}
    elif transport == "uart":
        rig = Rig(board="pi", wiring={"pin": 14, "pwm_pin": 23})
        pins, wiring = [rig.serial()], {"pwm_enable": rig.pin(23)}
    else:
        rig = Rig(board="pi")
        pins, wiring = [rig.pin()], {"pwm": rig.pwm()} if transport == "pwm" else {}
    return rig, lambda **options: rig.make(*pins, **wiring, **options)


def light_on_a_pi(transport, **options):
    rig, make = wired_to_a_pi(transport)
    return rig, make(**options)


@contextmanager
def during_the_next_call(rig, action, moment=0):
    """Do something inside the driver, when it waits for the hardware for that time."""
    wait, moments = rig.host.wait, count()
    rig.host.wait = lambda *how: (next(moments) == moment and action(), wait(*how))[1]
    try:
        yield
    finally:
        rig.host.wait = wait
    assert next(moments) > moment, "the call was over before that moment"


def is_kept_waiting(thread):
    """Watch a thread until it ends, or is at the front of the line for a light's lock."""
    for _ in range(PATIENCE * 1_000):
        frame = sys._current_frames().get(thread.ident)
        if frame is None:
            return False
        if frame.f_code.co_name == "_wait_for":
            time.sleep(0.002)  # from the first of its two locks to the second
            return thread.is_alive()
        time.sleep(0.001)
    raise TimeoutError("the thread neither ended nor waited")
