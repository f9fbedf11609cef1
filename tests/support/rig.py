# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The driver on a virtual board, wired to one virtual chip."""

import struct
from itertools import zip_longest
from pathlib import Path

from tps6116x_bench.run.desktop.host import Host
from tps6116x_bench.run.hardware.circuit import Circuit
from tps6116x_bench.shared.chips import Options, make_chip

ROOT = Path(__file__).parents[2]
DUAL = ["TPS61162A", "TPS61163", "TPS61163A"]
SINGLE = ["TPS61158", "TPS61160", "TPS61161", "TPS61165"]
GATE_AND_RX = {"pin": 14, "sense_pin": 15, "gate_pin": 23, "rise_time": 500}


def short_float(value):
    """A number as a board holds it: a float32 that has lost its last two bits."""
    (bits,) = struct.unpack("I", struct.pack("f", value))
    return struct.unpack("f", struct.pack("I", bits & ~3))[0]


class Rig:
    """EN is on GPIO 15. `wiring` goes to the circuit, and other keywords to the chip."""

    def __init__(self, name="TPS61163A", board="pico", clock=125_000_000, wiring=None, **options):
        self.chip = make_chip(name, Options(**options))
        self.circuit = Circuit(self.chip, finds_pwm=True, **(wiring or {}))
        self.host = Host([self.circuit], board, clock)
        self.driver = self.host.load("adafruit_tps6116x")
        self.sleep = self.host.load("time").sleep

    def pin(self, number=15):
        return self.host.pins()[f"{self.host.platform.prefix}{number}"]

    def gpio(self, number=15):
        return self.host.load("digitalio").DigitalInOut(self.pin(number))

    def pwm(self, frequency=20_000, number=None):
        number = number or (18 if self.host.platform.is_linux else 14)
        return self.host.load("pwmio").PWMOut(self.pin(number), frequency=frequency)

    def serial(self, path="/dev/ttyAMA0"):
        return self.host.load("serial").Serial(path)

    def i2c(self):
        scl = 3 if self.host.platform.is_linux else 5
        return self.host.load("busio").I2C(self.pin(scl), self.pin(scl - 1))

    def make(self, *pins, **options):
        options.setdefault(self.chip.spec.resistor, self.chip.spec.ohms)
        return getattr(self.driver, self.chip.spec.name)(*pins, **options)

    def light(self, **options):
        return self.make(self.pin(), **options)

    @property
    def now(self):
        return self.host.board.now

    @property
    def log(self):
        self.chip.advance(self.now)
        return self.chip.log

    @property
    def codes(self):
        """The codes that arrived, less each frame that tested the line before an acknowledge."""
        frames = self.log.frames
        return [
            frame.code
            for frame, after in zip_longest(frames, frames[1:])
            if frame.rfa or not (after and after.rfa and after.code == frame.code)
        ]

    @property
    def edges(self):
        return list(next(iter(self.chip.log.traces.values())).changes)

    @property
    def rules(self):
        return [violation.rule for violation in self.log.violations]

    @property
    def starts(self):
        return len(self.log.times("start"))

    def settled_current(self):
        self.sleep(0.03)
        return self.log.current


def connect(transport, name="TPS61163A", **options):
    """A rig and a backlight on one of the transports."""
    if transport == "smbus":
        rig = Rig("TPS61195")
        return rig, rig.make(rig.i2c(), en=rig.pin(), **options)
    if transport == "uart ack":
        rig = Rig(name, "pi", wiring=GATE_AND_RX)
        return rig, rig.make(rig.serial(), ack=True, gate=rig.pin(23), **options)
    if transport == "uart":
        rig = Rig(name, "pi", wiring={"pin": 14})
        return rig, rig.make(rig.serial(), **options)
    rig = Rig(name, "pi" if transport == "linux" else "pico")
    if transport == "pwm" and name in SINGLE:
        return rig, rig.make(pwm=rig.pwm(number=15), **options)
    if transport == "pwm":
        options["pwm"] = rig.pwm()
    if transport == "pio":  # the small program. The transport "ack" is PIO's default.
        options["ack"] = False
    return rig, rig.make(rig.gpio() if transport == "coarse" else rig.pin(), **options)


EVERY_TRANSPORT = [
    *((transport, "TPS61163A") for transport in ("pio", "ack", "linux", "coarse", "pwm")),
    *((transport, "TPS61165") for transport in ("pio", "ack", "linux", "coarse", "pwm")),
    *((transport, "TPS61158") for transport in ("pio", "ack", "linux", "coarse", "pwm")),
    *(("uart", name) for name in ("TPS61163A", "TPS61165", "TPS61158")),
    ("uart ack", "TPS61165"),
    ("smbus", "TPS61195"),
]
