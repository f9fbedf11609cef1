# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The bench's virtual chip on its virtual Pi, kept in step with the real clock."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from tps6116x_bench import MS, SECOND
from tps6116x_bench.run.desktop.host import Host
from tps6116x_bench.run.desktop.serial_core import PORTS
from tps6116x_bench.run.hardware.circuit import OPEN_DRAIN_RISE_TIME, Circuit
from tps6116x_bench.shared.chips import Options, make_chip
from tps6116x_bench.shared.report.text import assumed_resistor, happenings
from tps6116x_ctl.hardware.make_light import find_pin
from tps6116x_ctl.options.settings import Wiring

if TYPE_CHECKING:
    from pwmio import PWMOut

    from tps6116x_linux.hardware_types import BlinkaPin

_LONGEST_WAIT = 200 * MS  # more than any rule needs; every PWM edge in it is simulated
_SETTLE = 5 * MS  # for a shutdown or a new duty to show


class VirtualPi:
    """``load`` imports the driver and ``board`` on it."""

    software_pwm = None

    def __init__(self, wiring: Wiring) -> None:
        names = Host([], "pi").load
        pin, pwm, sense, gate = (
            find_pin(names, name).id if name else None
            for name in (wiring.pin, wiring.pwm or wiring.pwm_enable, wiring.sense, wiring.gate)
        )
        if wiring.uart in PORTS:  # any other is refused when it is opened
            pin = PORTS[wiring.uart].tx_pin
            sense = PORTS[wiring.uart].rx_pin if wiring.ack else None
        rise_time = OPEN_DRAIN_RISE_TIME if wiring.uart and (wiring.ack or wiring.gate) else 0
        self._chip = make_chip(wiring.chip, Options(ohms=wiring.ohms))
        if not wiring.ohms:
            print(assumed_resistor(self._chip), flush=True)
        if wiring.pwm and not wiring.features.has_pwm_pin:
            pin, pwm = pwm, None
        self._host = Host([Circuit(self._chip, pin, pwm, sense, rise_time, gate_pin=gate)], "pi")
        self.load = self._host.load
        self._lead = -time.monotonic_ns() + self._host.board.now  # of virtual over real time

    def open_pwm(self, pin: BlinkaPin, frequency: int) -> PWMOut:
        output: PWMOut = self.load("pwmio").PWMOut(pin, frequency=frequency)
        return output

    def catch_up(self) -> None:
        """Let the virtual clock reach the real one. If it is ahead, it is left there."""
        behind = time.monotonic_ns() + self._lead - self._host.board.now
        self._host.wait(min(max(behind, 0), _LONGEST_WAIT))
        if not -SECOND / 100 < behind < _LONGEST_WAIT:
            self._lead = self._host.board.now - time.monotonic_ns()

    def report(self, at_rest: bool) -> None:
        """Print what the chip has done since the last time, and forget it."""
        if at_rest:
            self._host.wait(_SETTLE)
        self._chip.advance(self._host.board.now)
        for line in happenings(self._chip.log):
            print(line, flush=True)
        self._chip.log.forget()
