# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A receiver for a capture, which may begin or end in mid-frame, and shows a real chip's answer."""

from math import inf
from statistics import median

from tps6116x_bench import duration
from tps6116x_bench.shared.chips import Protocol, addresses, mistakes
from tps6116x_bench.shared.chips.limits import IDLE, SHORTEST_ACK
from tps6116x_bench.shared.chips.receiver import Receiver


class Listener(Receiver):
    """Judges the frames that the ends of a capture cut, as far as they go."""

    _joined = False  # the capture begins in this frame, so the chip cannot take it
    _first_bit_is_cut = False  # by the beginning of the capture
    _first_end = inf  # the low between two bytes
    _last: tuple[list[float], list[float]] = ([], [])  # the lows and highs of the last stream

    def join(self, time: float, rose: float, to_come: int) -> None:
        """Begin during the low of a pulse. Counting that pulse, its frame has ``to_come`` left."""
        bits = addresses.pattern(self.spec)
        stream = len(bits) // self.streams + 1  # pulses
        ends, done = divmod(self.streams * stream - to_come, stream)
        self._in_bit = self._first_bit_is_cut = done < stream - 1
        if self._in_bit or rose > time:  # or else the high before the next stream is cut
            self._rose = self._fell = self._began = rose
        self._joined, self._bits_to_come = to_come > 1, stream - 1 - done
        # Take the bits before it to have been right, and to have asked for an acknowledge.
        self._bits = bits.replace("?", "1")[: ends * (stream - 1) + done] * self._joined
        self._judge_cut_low("ack" if to_come == 1 else "long", time, rose)

    def leave(self, time: float) -> bool:
        """Finish at the end of the capture. Return whether that was in mid-frame."""
        cut, is_low, limits = self.mid_frame, self._fell > self._rose, self.log.limits
        low = (time if is_low else self._rose) - self._fell
        if self._lows:
            self._bits += self._read(self._fell, self._lows, self._highs)
        self._check_cut_bits(time, self._bits)
        if self._in_eos:
            self._judge_cut_low(self._last_low_rule(low), self._fell, time)
        elif self._in_bit and not self._first_bit_is_cut:
            if not (cut or is_low) and low > IDLE + self.log.resolution:
                self.log.violation(
                    self._fell,
                    *mistakes.lone_pulse(self.spec, low, time - self._rose),
                    self._last_low(),
                )
            elif not is_low and low < limits["short"].least:
                self.log.judge(time, "short", low, blame=self._last_low)
            elif cut:
                self._judge_cut_low("long", self._fell, self._fell + low)
        return cut

    @property
    def awaits_the_end(self) -> bool:
        """Whether the last frame was accepted, and the line is still low after it."""
        return self._in_eos and self._frame is not None

    def reset(self, rose: float) -> None:
        super().reset(rose)
        self._joined = self._first_bit_is_cut = False

    def _judge_cut_low(self, rule: str, fell: float, rose: float) -> None:
        if rose - fell > self.log.limits[rule].most:  # however much of it is not seen
            self.log.judge(rose, rule, rose - fell, blame=lambda: (fell, rose))

    def _read(self, end: float, lows: list[float], highs: list[float]) -> str:
        self._last = lows, highs
        if not self._first_bit_is_cut:
            return super()._read(end, lows, highs)
        self._first_bit_is_cut = False
        first = addresses.pattern(self.spec).replace("?", "1")[len(self._bits)]
        return first + (super()._read(end, lows[1:], highs[1:]) if lows[1:] else "")

    def _take(self, time: float, bits: str) -> None:
        if self._joined:
            self._joined = False
            self._check_cut_bits(time, bits)
        else:
            super()._take(time, bits)

    def _guess(self, bits: str) -> None:
        if not self._joined:  # or its first bits are made up
            super()._guess(bits)

    def _check_cut_bits(self, time: float, bits: str) -> None:
        pairs = zip(bits, addresses.pattern(self.spec), strict=False)
        if all(wanted in ("?", bit) for bit, wanted in pairs):
            return
        if self._may_have_lost_a_pulse:
            self.log.hide("address")
        else:
            text = (
                "as far as the capture shows it, a frame has the wrong address, or a bit set that"
                " must be 0. Check the order of its bits, and which chip this line goes to."
            )
            self.log.violation(time, "address", text)

    def _last_low_rule(self, low: float) -> str:
        """Whether the last low is an end of stream or an acknowledge.

        A controller's own end of stream is short, or as long as the low of a 0. In a two-byte frame
        it also resembles the first end of stream.
        """
        if not self._rfa:
            return "eos"
        step, pulses = self.log.resolution + 1, list(zip(*self._last, strict=True))
        zero = median([low for low, high in pulses if low > high] or [0])
        like_a_phase = low <= max(map(min, pulses)) + step or abs(low - zero) <= step
        own = low <= SHORTEST_ACK or (like_a_phase and low <= 2 * self._first_end)
        if self._frame:
            self._frame.acknowledged = not own
        return "eos" if own else "ack"

    def _end_of_stream(self, time: float, low: float) -> None:
        super()._end_of_stream(time, low)
        self._first_end = low if self._bits else inf
        if self._frame and self._frame.rfa and not self._frame.acknowledged:
            pwm = " the PWM pin," if self.spec.protocol is Protocol.ONE_STREAM else ""
            text = (
                "no acknowledge, though RFA is set; one is assumed to last over"
                f" {duration(SHORTEST_ACK)}, and to differ from the frame's own lows. Check"
                f" VIN,{pwm} that the chip saw detection, and that the controller's pin is open"
                " drain."
            )
            self.log.violation(time, "no_ack", text, self._last_low())
