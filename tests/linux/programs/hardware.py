# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Stand-ins whose next write can be made to wait, so that a thread is sure to be in a call."""

import threading
import time


class Gate:
    """``stop_next`` keeps the next write waiting, until ``go`` is set."""

    def __init__(self):
        self.reached, self.go, self.stop_next = threading.Event(), threading.Event(), False

    def pass_through(self):
        if self.stop_next:
            self.stop_next = False
            self.reached.set()
            self.go.wait()


class PWM(Gate):
    frequency, duty, write_time = 25_000, 0, 0

    @property
    def duty_cycle(self):
        return self.duty

    @duty_cycle.setter
    def duty_cycle(self, value):
        self.pass_through()
        time.sleep(self.write_time)
        self.duty = value

    def is_dark(self):
        return not self.duty


class Pin(Gate):
    is_high = False

    @property
    def value(self):
        return self.is_high

    @value.setter
    def value(self, is_high):
        self.pass_through()
        self.is_high = is_high

    def switch_to_output(self, value):
        self.is_high = value

    def is_dark(self):
        return not self.is_high


class Bus(Gate):
    def __init__(self):
        super().__init__()
        self.registers, self.is_locked = [255, 0, 0, 0xA0], False

    def try_lock(self):
        was_free, self.is_locked = not self.is_locked, True
        return was_free

    def unlock(self):
        self.is_locked = False

    def writeto(self, _, data, **__):
        self.pass_through()
        self.registers[data[0]] = data[1]

    def writeto_then_readfrom(self, _, data, answer, **__):
        answer[1] = self.registers[data[0]]

    def is_dark(self):
        return not self.registers[1] & 1


def make_light(kind):
    from adafruit_tps6116x import TPS61163, TPS61195

    part = {"pwm": PWM, "gpio": Pin, "smbus": Bus}[kind]()
    if kind == "pwm":
        return part, TPS61163(pwm=part, brightness=0.5)
    return part, (TPS61195 if kind == "smbus" else TPS61163)(part, brightness=0.5)
