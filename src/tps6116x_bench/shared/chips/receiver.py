# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""EasyScale pulses to checked frames.

A stream is a start, its bits, and an end of stream. A bit runs from one fall to the next, and is a
1 if its high is the longer phase. A frame is one stream of 24 bits, or two of 8.
"""

from collections.abc import Callable
from functools import partial
from math import inf
from operator import add, gt, truediv

from tps6116x_bench.shared.chips import addresses, mistakes
from tps6116x_bench.shared.chips.base import Options
from tps6116x_bench.shared.chips.limits import IDLE
from tps6116x_bench.shared.chips.log import Frame, Log
from tps6116x_bench.shared.chips.specs import Protocol, Spec

Deliver = Callable[[float, float, int, bool], Frame | None]  # time, began, code, RFA
Span = tuple[float, float]


class Receiver:
    """Collects the pulses of each stream, judges them, and hands on what the chip would take."""

    def __init__(self, spec: Spec, options: Options, log: Log, deliver: Deliver) -> None:
        self.spec, self.log, self._options, self._deliver = spec, log, options, deliver
        self.streams, self._length = (2, 8) if spec.protocol is Protocol.TWO_BYTES else (1, 24)
        self._address, self._rfa_at = addresses.on_wire(spec), addresses.rfa_at(spec)
        self.stall = IDLE  # a longer high ends a frame; a listener may allow for a slow sender
        self.reset(-inf)

    def reset(self, rose: float) -> None:
        """Forget everything. The line has been high since ``rose``."""
        self._rose, self._fell, self._began = rose, -inf, 0.0
        self._in_bit = self._in_eos = self._rfa = self._may_have_lost_a_pulse = False
        self._legal = True
        self._bits = ""  # of the stream before this one
        self._bits_to_come = 0  # in this stream
        self._pulses_already_reported = 0  # the rest of a frame whose fault has been reported
        self._lows: list[float] = []
        self._highs: list[float] = []
        self._frame: Frame | None = None

    @property
    def mid_frame(self) -> bool:
        return bool(self._lows or self._bits or self._in_eos)

    def fall(self, time: float) -> None:
        high = time - self._rose
        if high > IDLE:
            self.idle(time)
        if self._in_bit:
            self._lows.append(self._rose - self._fell)
            self._highs.append(high)
            self._bits_to_come -= 1
            if not (self._bits_to_come or self._drops_a_detection_pulse()):
                self._close_stream(time)
        else:
            self._in_bit, self._bits_to_come = True, self._length
            if not self._bits:
                self._began, self._legal, self._may_have_lost_a_pulse = time, True, False
            if high < IDLE:
                self._legal &= self.log.judge(time, "start", high, blame=lambda: (self._rose, time))
        self._fell = time

    def rise(self, time: float) -> None:
        self._rose = time
        if self._in_eos:
            self._in_eos = False
            self._end_of_stream(time, time - self._fell)

    def idle(self, time: float) -> None:
        """The line is still high. A frame that has stopped short is dropped, or counted on.

        Nothing limits the time from the chip's address to its data byte.
        """
        waits = not self._in_bit and self._bits in ("", self._address)
        high, low = time - self._rose, self._rose - self._fell
        if waits or high <= self.stall + self.log.resolution or self._options.keeps_counting:
            return
        bits = self._bits + _bits_of(self._lows, self._highs)
        lacking, span = self.streams * self._length - len(bits), self._last_low()
        unsure = self.log.resolution > self.log.limits["eos"].least  # that low may have been missed
        if len(bits) + 1 == self._pulses_already_reported:  # these are the rest of that frame
            lacking = 0
        elif not bits:
            self.log.violation(self._fell, *mistakes.lone_pulse(self.spec, low, high), span)
        elif len(bits) == 1 and self._lows[0] > IDLE and low >= mistakes.LIKE_DETECTION:
            self._blame_the_start(has_a_shutdown=True)
            lacking = 0
        elif low > IDLE + self.log.resolution:
            self.log.violation(self._fell, "long_low", mistakes.long_low(low), span)
        elif (unsure and lacking == 1) or self._could_hide_a_phase(
            [*self._lows, *self._highs, low]
        ):
            self.log.hide("number of bits")
        else:
            text = mistakes.partial_frame(self.spec, bits, high)
            self.log.violation(self._rose, "partial", text, span)
            if lacking == 1 and self._lows:  # the last bit has no end, so go by its low
                self._guess(bits + ("1" if 2 * low < self._lows[-1] + self._highs[-1] else "0"))
        self.reset(self._rose)
        self._pulses_already_reported = lacking

    def _last_low(self) -> Span:
        return self._fell, self._rose

    def _could_hide_a_phase(self, phases: list[float]) -> bool:
        """Whether times are so uncertain that a legal phase could be lost, and one nearly was."""
        step = self.log.resolution
        return step >= self.log.limits["short"].least and round(min(phases) / step) <= 1

    def _drops_a_detection_pulse(self) -> bool:
        """If this stream began with a detection pulse, report it and leave it out of the bits."""
        lows, highs = self._lows, self._highs
        if self._bits or len(lows) < self._length or max(lows[:2]) < mistakes.LIKE_DETECTION:
            return False
        if count := mistakes.detection_in_a_frame(self.spec, _bits_of(lows, highs), lows):
            self._blame_the_start(has_a_shutdown=count == 2)
            del lows[:count], highs[:count]
            self._bits_to_come, self._legal = count, False
        return bool(count)

    def _blame_the_start(self, has_a_shutdown: bool) -> None:
        """Report the stream's first low, which was meant as a shutdown or else for detection."""
        low = self._lows[0]
        pulse = self._began, self._began + low
        if has_a_shutdown:
            self.log.violation(pulse[1], "long_low", mistakes.short_shutdown(self.spec, low), pulse)
        else:
            self.log.violation(pulse[1], "detection", mistakes.stray_detection(self.spec), pulse)

    def _close_stream(self, time: float) -> None:
        """The fall that begins the end of stream closes the last bit."""
        self._bits += self._read(time, self._lows, self._highs)
        self._in_bit, self._in_eos, self._rfa, self._frame = False, True, False, None
        self._lows, self._highs = [], []
        if len(self._bits) == self.streams * self._length:
            bits, self._bits, self._pulses_already_reported = self._bits, "", 0
            self._rfa = bits[self._rfa_at] == "1"
            self._take(time, bits)

    def _read(self, end: float, lows: list[float], highs: list[float]) -> str:
        """Judge the timing of the bits that ended at ``end``, and return their values."""
        shorts, longs = list(map(min, lows, highs)), list(map(max, lows, highs))
        ratios, periods = list(map(truediv, longs, shorts)), list(map(add, longs, shorts))

        def bit_with(values: list[float], value: float) -> Span:
            index = values.index(value)
            return end - sum(periods[index:]), end - sum(periods[index + 1 :])

        def judge(rule: str, values: list[float], worst: float, span: Span | None = None) -> bool:
            return self.log.judge(end, rule, worst, span, partial(bit_with, values, worst))

        least, most = min(shorts), max(longs)
        ratio, step, may_have_lost = (
            min(ratios),
            self.log.resolution,
            self._could_hide_a_phase(shorts),
        )
        at = ratios.index(ratio)
        short, long = shorts[at], longs[at]
        span = ((long - step) / (short + step), (long + step) / max(short - step, 1e-3))
        self._may_have_lost_a_pulse |= may_have_lost
        if not may_have_lost or most <= IDLE:
            verdicts = [
                judge("short", shorts, least) and judge("short", shorts, max(shorts)),
                judge("long", longs, min(longs)) and judge("long", longs, most),
                judge("ratio", ratios, ratio, (0, inf) if may_have_lost else span),
                judge("period", periods, min(periods)),
            ]
            self._legal &= all(verdicts)
        return _bits_of(lows, highs)

    def _fields(self, bits: str) -> tuple[str, int, str]:
        """A whole frame's address, its code, and its bits that must be 0."""
        if self.streams == 2:  # the address, then RFA, two zeros and the code, high bit first
            return bits[:8], int(bits[11:], 2), bits[9:11]
        # Bit 0 first: the code, a zero, RFA, five zeros and the address.
        return bits[16:], int(bits[8::-1], 2), bits[9] + bits[11:16]

    def _take(self, time: float, bits: str) -> None:
        address, code, zeros = self._fields(bits)
        if address != self._address:
            self._reject(time, bits)
            return
        if "1" in zeros:
            text = "a bit that must be 0 is set in the data. Mask the code, and clear the rest."
            self.log.violation(time, "reserved", text, (self._began, time))
            self._legal = False
        if self._legal or self._options.lenient:
            self._frame = self._deliver(time, self._began, code, self._rfa)
        else:
            self._guess(bits)

    def _guess(self, bits: str) -> None:
        """Say what a frame that was not taken seems to hold, if it is for this chip."""
        address, code, _ = self._fields(bits)
        if address == self._address:
            self.log.guess(code, self._began)

    def _reject(self, time: float, bits: str) -> None:
        if self._may_have_lost_a_pulse:
            self.log.hide("address")
        else:
            text = mistakes.wrong_address(self.spec, bits)
            self.log.violation(time, "address", text, (self._began, time))

    def _last_low_rule(self, low: float) -> str:
        """The chip holds the line for an acknowledge, once the controller has ended the stream."""
        held = self._frame and self._frame.acknowledged and low >= self.log.limits["eos"].least
        return "ack" if held else "eos"

    def _end_of_stream(self, time: float, low: float) -> None:
        """Judge the last low: as t_EOS, or as t_ACKN if the chip acknowledged."""
        self._legal &= self.log.judge(time, self._last_low_rule(low), low, blame=self._last_low)


def _bits_of(lows: list[float], highs: list[float]) -> str:
    return "".join(["1" if one else "0" for one in map(gt, highs, lows)])
