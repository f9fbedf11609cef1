# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The EasyScale chips: start-up, detection, shutdown and the light."""

from copy import deepcopy
from dataclasses import replace
from enum import Enum, auto
from math import inf

from tps6116x_bench import MS, US, duration
from tps6116x_bench.shared.chips import addresses, mistakes
from tps6116x_bench.shared.chips.base import Chip, Meter, Options
from tps6116x_bench.shared.chips.limits import IDLE
from tps6116x_bench.shared.chips.log import Frame, Log
from tps6116x_bench.shared.chips.receiver import Receiver
from tps6116x_bench.shared.chips.specs import LEAST_SAFE_CODE, Protocol, Spec

_PWM_SHUTDOWN = 20 * MS
_SAME_CURRENT = 1e-3  # of full scale, which is under one code


class Mode(Enum):
    """Which interface the chip listens to."""

    OFF = auto()
    DETECTING = auto()
    EASYSCALE = auto()
    PWM = auto()


class EasyScaleChip(Chip):
    """A TPS61162A, TPS61163 or TPS61163A; or, with one pin for both jobs, a 5-bit part."""

    # From the first brown-out on, a copy whose supply never fails sees the same pins. It shows what
    # the controller meant, and judges the controller in this chip's place.
    _twin: "EasyScaleChip | None" = None

    def __init__(
        self,
        spec: Spec,
        options: Options | None = None,
        log: Log | None = None,
        receiver: type[Receiver] = Receiver,
    ) -> None:
        super().__init__(spec, options, log)
        self.mode = Mode.OFF
        self.receiver = receiver(spec, self.options, self.log, self._deliver)
        self._shutdown = self.options.shutdown_time or spec.shutdown
        self._window = spec.limits["window"].most
        self._one_pin = spec.protocol is Protocol.TWO_BYTES
        self._en = self._lit = self._has_code = self._pulsed = self._saw_start = False
        self._changed = self._started = self._stopped = -inf
        self._window_ends = self._pwm_shuts = inf
        self._missed: str | None = None  # why, until that has been reported
        self._failed: list[str] = []  # the rules that detection broke
        self._blamed_span: tuple[float, float] | None = None
        self._low, self._heard = 0.0, ""  # the last low and the last 8 bits, while it ignores them
        self.meter.tie(not self._one_pin)

    @property
    def follows_pwm(self) -> bool:
        return self.mode is Mode.PWM and self._lit

    def join(self, time: float, mode: Mode) -> None:
        """Begin on a line whose past is unknown. It is low if the chip is off, and else high."""
        if mode is Mode.DETECTING:
            self._start(time)
        self._en, self._changed, self.mode = mode is not Mode.OFF, time, mode
        self._lit = self._has_code = mode is Mode.EASYSCALE
        self._saw_start = False

    def en(self, time: float, is_high: bool) -> None:
        if self._twin:
            self._twin.en(time, is_high)
        lasted, is_listening = time - self._changed, self.mode is Mode.EASYSCALE
        if lasted > IDLE or not (is_listening and self._window_ends == self._pwm_shuts == inf):
            self.advance(time)
            is_listening = self.mode is Mode.EASYSCALE
        self._en, self._changed = is_high, time
        if self._one_pin and not is_listening:
            self.meter.edge(time, is_high)
        if is_listening and is_high:
            self.receiver.rise(time)
        elif is_listening:
            self.receiver.fall(time)
        elif self.mode is Mode.OFF:
            if is_high:
                self._rise_while_off(time, lasted)
        elif is_high:
            self._pulse(time, lasted)
        else:
            self._heard = self._heard[-7:] + ("1" if lasted > self._low else "0")
            self.receiver.fall(time)

    def pwm(self, time: float, is_high: bool) -> None:
        if self._twin:
            self._twin.pwm(time, is_high)
        self.advance(time)
        self.meter.edge(time, is_high)
        self._pwm_shuts = inf if is_high else time + _PWM_SHUTDOWN
        if is_high and self.mode is Mode.OFF and self._en:
            self._start(time)
        elif is_high and self.mode is Mode.EASYSCALE:
            self.referee.violation(
                time, "pwm_pin", "the PWM pin must stay high under EasyScale. Tie it to VIN."
            )

    def advance(self, time: float) -> None:
        if self._twin:
            self._twin.advance(time)
        while True:
            shuts = min(inf if self._en else self._changed + self._shutdown, self._pwm_shuts)
            shuts = inf if self.mode is Mode.OFF else shuts
            due = min(shuts, self._window_ends, self.meter.stalls_at)
            if due > time:
                break
            if due == shuts:
                self._shut_down(due)
            elif due == self._window_ends:
                self._end_window(due)
            else:
                self.meter.stall()
        if self._en and self.mode is Mode.EASYSCALE:
            self.receiver.idle(time)

    def lose_supply(self, time: float) -> None:
        self.advance(time)
        self.log.event(time, "fault", "VIN browns out")
        if not self._twin:
            self._twin = deepcopy(self, {id(self.log): self.log, id(self.spec): self.spec})
            self._twin.log, self.referee = self._discarded_log(), self._discarded_log()
            self._twin.options = replace(self.options, lost_frames=frozenset())
            self._twin.shine(time)
        self._dips += 1
        self._power_down(time)
        self.code, self._stopped = len(self.spec.steps) - 1, -inf

    def regain_supply(self, time: float) -> None:
        self.advance(time)
        self._dips -= 1
        if self._one_pin:  # the pulses of its last detection are no duty cycle
            self.meter = Meter(self)
            self.meter.tie(self._en)
        if self._en and (self._one_pin or self.meter.is_high):
            self._start(time)

    def missed_level(self, time: float) -> str | None:
        if not (twin := self._twin):
            return None
        self.advance(time)
        last = twin.log.frames[-1:]
        # If this chip missed a frame that asked for an answer, the controller may have given up.
        if last and last[0].rfa and last != self.log.frames[-1:]:
            wanted = last[0].current
        else:
            wanted = twin.log.current
        is_there = abs(wanted - self.log.current) < _SAME_CURRENT * self.full_scale
        return None if is_there else f"{wanted:.2f} mA"

    def give_up_on_a_frame(self, time: float) -> None:
        """Report a failed detection on CTRL, when the capture ends before a frame can show it."""
        if self._missed and self._pulsed:
            self._report_missed_detection(time)

    def shine(self, time: float) -> None:
        share = self.spec.steps[self.code] if self.mode is Mode.EASYSCALE else self.meter.share
        self.log.light(time, self.full_scale * share if self._lit else 0.0)

    def _discarded_log(self) -> Log:
        """A log for what breaks no rule, as the chip is not listening."""
        return Log(self.log.resolution, self.log.limits, longest=100)

    def _rise_while_off(self, time: float, low: float) -> None:
        if self.options.absent:
            return
        if self._one_pin or self.meter.is_high:
            self._start(time)
        elif low < self._shutdown and self._missed is None:
            self._missed = "missed detection: the PWM pin is low"
            self.referee.violation(time, "detection", f"{self._missed}. Raise it before EN.")

    def _start(self, time: float) -> None:
        if self.options.absent or self._dips:
            return
        if self.spec.off_time and self._stopped > -inf:
            self.referee.judge(time, "off_time", time - self._stopped)
        self.log.event(time, "start", "starts")
        self._failed, self._blamed_span = [], None
        self.mode, self._started, self._window_ends = Mode.DETECTING, time, time + self._window
        within = f"within {duration(self._window)} of the start"
        self._missed = f"missed detection: no detection pulse ended {within}"
        self._has_code, self._pulsed, self._saw_start = False, False, True
        self.receiver.log = self._discarded_log()
        self.receiver.reset(time)
        self._heard = ""

    def _pulse(self, time: float, low: float) -> None:
        """A low has ended, and the chip is not in EasyScale mode."""
        first, self._pulsed = not self._pulsed, True
        elapsed = time - self._started
        self._low = low
        in_time = elapsed - low < 2 * self._window
        if first and in_time and (self.mode is Mode.DETECTING or low > 100 * US):
            # On a 5-bit part this may be the first period of PWM, which has no limits to meet.
            is_not_a_detection = self._one_pin and low < 160 * US
            log = self._discarded_log() if is_not_a_detection else self.referee
            measured = {"detect": low, "delay": elapsed - low, "window": elapsed}
            if not self._saw_start:  # so the delay may be any longer
                del measured["delay"]
            faults = {rule: text for rule, it in measured.items() if (text := log.fault(rule, it))}
            self._missed, self._failed = next(iter(faults.values()), None), list(faults)
            fell = time - low
            self._blamed_span = (self._started, fell) if self._failed == ["delay"] else (fell, time)
            if self._missed is None:
                self.mode, self.receiver.log = Mode.EASYSCALE, self.referee
                self.log.event(time, "detect", "detects EasyScale")
                self.receiver.reset(time)
                self.meter.stalls_at = inf
                return
            self.mode = Mode.PWM
        elif first and low > self.spec.longest_low and self._missed:
            self._missed += f", and {mistakes.no_shutdown(self.spec, low)}"
        if first and low > 100 * US:
            self.receiver.reset(time)
        else:
            self.receiver.rise(time)
        # Pulses on a pin of its own are always meant as EasyScale. On CTRL, the address shows it.
        address = addresses.on_wire(self.spec)
        if self._missed and (not self._one_pin or self._heard in (address, address[::-1])):
            self._report_missed_detection(time)
        if self._window_ends == inf and not self._lit:
            self._end_window(time)

    def _report_missed_detection(self, time: float) -> None:
        limits = self.log.limits
        remedy = f"Wait {limits['delay']} after the first rise, and go low for {limits['detect']}"
        text = (
            f"{self._missed}; the chip is in PWM mode and ignores frames until a shutdown."
            f" {limits[self._failed[0]].remedy if self._failed else remedy}."
        )
        blamed = self._blamed_span
        self.referee.violation(
            blamed[1] if blamed else time, "detection", text, blamed, self._failed
        )
        self._missed = None

    def _end_window(self, time: float) -> None:
        self._window_ends = inf
        if self.mode is Mode.DETECTING:
            self.mode = Mode.PWM
        # Assumed: a chip whose EN fell and has stayed low does not begin its soft start.
        self._lit = self._en or self._pulsed
        self.shine(time)
        if self.follows_pwm:
            text = f"PWM mode, duty {self.meter.share:.1%}, {self.log.current:.2f} mA"
            self.log.event(time, "pwm", text)
        elif self._lit and not self._has_code:
            self.log.event(
                time, "flash", f"soft start begins at code {self.code}, before any frame"
            )

    def _shut_down(self, time: float) -> None:
        if self.mode is Mode.EASYSCALE and not self._en and self.receiver.mid_frame:
            text = "a long low in mid-frame shut the chip down. Keep stalls out, and detect again."
            self.referee.violation(self._changed, "long_low", text, (self._changed, time))
        self.receiver.reset(time)
        stray = not (self._lit or self._pulsed or self._en)
        pulse = self._changed - self._started
        if stray and pulse < self.spec.limits["delay"].least:
            self.log.take_back_the_start(f"sees a blip of {duration(pulse)}, and gives no light")
        else:
            text = f" after a pulse of {duration(pulse)}" if stray else ""
            self.log.event(time, "shutdown", "shuts down" + text)
        # The time off counts from the fall that led to this, as TI's own driver counts it.
        self._stopped = min(inf if self._en else self._changed, self._pwm_shuts - _PWM_SHUTDOWN)
        self._power_down(time)

    def _power_down(self, time: float) -> None:
        self.mode, self._lit, self._missed = Mode.OFF, False, None
        self._window_ends = inf
        if not self._one_pin:
            self.code = len(self.spec.steps) - 1
        self.shine(time)

    def _deliver(self, time: float, began: float, code: int, rfa: bool) -> Frame | None:
        if self.mode is not Mode.EASYSCALE:
            self.log.event(time, "ignored", f"ignores code {code}: not in EasyScale mode")
            return None
        self.transfers += 1
        if self.transfers in self.options.lost_frames:
            self.log.event(time, "fault", f"loses the frame for code {code}")
            return None
        if self._one_pin and code < LEAST_SAFE_CODE:
            verb = "is assumed to be" if self.spec.assumes_steps else "is"
            text = f"code {code} {verb} under 10 mV: rising from there can skip soft start."
            text += f" Send {LEAST_SAFE_CODE} up."
            self.referee.violation(time, "unsafe_code", text)
        self.code, self._has_code = code, True
        frame = Frame(time, code, self.full_scale * self.spec.steps[code], began, rfa, rfa)
        self.log.frame(frame)
        self.shine(time)
        if rfa:
            begins = time + self.spec.limits["eos"].least  # while the controller still holds it
            self.ack = (begins, begins + (self.options.ack_time or self.spec.ack_time))
        return frame
