# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The TPS61195: its SMBus registers, DPWM and faults."""

from tps6116x_bench.shared.chips.base import Chip, Options
from tps6116x_bench.shared.chips.log import Frame, Log
from tps6116x_bench.shared.chips.specs import Spec

_BRIGHTNESS, _CONTROL, _STATUS, _IDENTITY = range(4)
_ON, _PWM_SEL, _PWM_MD = 1, 2, 4


class TPS61195Chip(Chip):
    """Strapped for the PWM interface until it is first addressed, and for SMBus from then on."""

    def __init__(self, spec: Spec, options: Options | None = None, log: Log | None = None) -> None:
        super().__init__(spec, options, log)
        self.address = spec.address
        self.identity = 0xA0
        self.control = 0
        self.open_strings = self.failed_strings = 0  # as they are, and as the chip has latched
        self.hot = self.over_current = False
        self._enabled = self._smbus = False
        self._asked = [self.code, self.control]  # the two registers, as the controller left them
        self._written: list[int] = []
        self._selected = self._reading = False
        self._has_read = False

    def strap_for_smbus(self) -> None:
        """For a chip that is known to be on a bus, before it is first addressed."""
        self._smbus = True

    @property
    def follows_pwm(self) -> bool:
        return self._on and (not self._smbus or self.control & (_PWM_SEL | _PWM_MD) != _PWM_MD)

    @property
    def _powered(self) -> bool:
        return self._enabled and not self._dips

    @property
    def _on(self) -> bool:
        wanted = self._powered and (not self._smbus or bool(self.control & _ON))
        return wanted and not (self.hot or self.over_current)

    def en(self, time: float, is_high: bool) -> None:
        if self.options.absent:
            return
        self.advance(time)
        self._enabled, self._asked = is_high, [0xFF, 0]
        self.log.event(
            time, "start" if is_high else "shutdown", "starts" if is_high else "shuts down"
        )
        self._reset(time)
        if self.follows_pwm and self.meter.share:
            text = f"PWM mode, duty {self.meter.share:.1%}, {self.log.current:.2f} mA"
            self.log.event(time, "pwm", text)

    def pwm(self, time: float, is_high: bool) -> None:
        self.advance(time)
        self.meter.edge(time, is_high)

    def advance(self, time: float) -> None:
        if self.meter.stalls_at <= time:
            self.meter.stall()

    def lose_supply(self, time: float) -> None:
        self.advance(time)
        self.log.event(time, "fault", "VIN browns out")
        self._dips += 1
        self._reset(time)

    def regain_supply(self, time: float) -> None:
        self._dips -= 1
        self.shine(time)

    def missed_level(self, time: float) -> str | None:
        code, control = self._asked
        if not self._smbus:
            return "its duty cycle" if self._dips and self._enabled and self.meter.share else None
        if not (control | self.control) & _ON or (code, control) == (self.code, self.control):
            return None
        return f"code {code}" if control & _ON else "off"

    def open_string(self, time: float) -> None:
        self.open_strings += 1
        self.failed_strings = max(self.failed_strings, self.open_strings)
        self.log.event(time, "fault", "a string opens")

    def shine(self, time: float) -> None:
        share = self.meter.share if self.follows_pwm else float(self._on)
        if self._smbus and not self.control & _PWM_SEL:
            share *= self.spec.steps[self.code]
        self.log.light(time, self.full_scale * share)

    def _reset(self, time: float) -> None:
        self.code, self.control, self.over_current = 0xFF, 0, False
        self.failed_strings = self.open_strings
        self.shine(time)

    def connect(self, time: float, address: int, reading: bool) -> bool:
        """A start or a repeated start, and the address. Return whether the chip acknowledges."""
        if not (self._powered and address == self.address):
            return False
        if not self._selected:
            self.transfers += 1
            if self.transfers in self.options.lost_frames:
                self.log.event(time, "fault", "misses a transfer")
                return False
        self.advance(time)
        self._smbus = self._selected = True
        if reading and len(self._written) != 1:
            self.log.violation(
                time, "smbus", "a read has no index. Send one, and a repeated start."
            )
        self._reading, self._has_read = reading, False
        return True

    def write(self, byte: int) -> bool:
        self._written.append(byte)
        return self._written[0] <= _IDENTITY

    def read(self, time: float) -> int:
        if self._has_read:
            self.log.violation(time, "smbus", "Read Byte returns one byte. Read no more.")
        self._has_read = True
        faults = self.hot << 1 | self.over_current << 2
        strings = (0b00, 0b01, 0b11)[min(self.failed_strings, 2)]
        status = bool(faults) | faults | self._on << 3 | strings << 4
        registers = (self.code, self.control, status, self.identity)
        return registers[self._written[0] & 3] if self._written else 0xFF

    def stop(self, time: float) -> None:
        written, self._written = self._written, []
        reading, self._reading, self._selected = self._reading, False, False
        if reading or not written:
            return
        if len(written) != 2:
            self.log.violation(
                time, "smbus", "a write has the wrong length. Send an index and a byte."
            )
        elif written[0] == _BRIGHTNESS:
            self.code = self._asked[_BRIGHTNESS] = written[1]
            self.shine(time)
            self.log.frame(Frame(time, self.code, self.log.current, time))
        elif written[0] == _CONTROL and written[1] < 8:
            self._set_control(time, written[1])
        else:
            text = f"0x{written[1]:02X} cannot be written to register {written[0]}. Leave it out."
            self.log.violation(time, "smbus", text)

    def _set_control(self, time: float, value: int) -> None:
        if (
            value & ~self.control & _ON
        ):  # assumed to be the "SMBus instruction" that retries strings
            self.failed_strings = self.open_strings
        if self.options.duty_in_register and self.control & _PWM_SEL:
            self.code = round(0xFF * self.meter.share)  # whatever was written in that mode
        self.control = self._asked[_CONTROL] = value
        self.shine(time)
        mode = "PWM" if value & _PWM_SEL else "SMBus" if value & _PWM_MD else "DPST"
        text = f"on in {mode} mode, {self.log.current:.2f} mA" if value & _ON else "off"
        self.log.event(time, "control", text)
