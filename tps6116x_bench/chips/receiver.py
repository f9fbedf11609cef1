# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""EasyScale pulses to checked frames."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from math import inf
from operator import add, gt, truediv

from tps6116x_bench import MS, US, duration
from tps6116x_bench.chips import addresses
from tps6116x_bench.chips.base import Options
from tps6116x_bench.chips.log import Frame, Log
from tps6116x_bench.chips.specs import Protocol, Spec, sharing

IDLE = 360 * US  # no phase is longer
LIKE_DETECTION = 200 * US  # a lone low this long was meant for that
_BYTE_GAP = 1 * MS  # assumed: how long a chip that drops partial frames waits for a data byte
_SHORTEST_ACK = 20 * US  # in a capture, a shorter low is only the end of stream

Deliver = Callable[[float, float, int, bool], Frame | None]  # time, began, code, RFA
Span = tuple[float, float]


def needs_a_shutdown(spec: Spec) -> str:
    return (
        f"detection counts only after a shutdown. Hold the line low for {duration(spec.shutdown)}"
        " first, or send no detection pulse to a chip that is listening."
    )


def _read(lows: list[float], highs: list[float]) -> str:
    return "".join(["1" if one else "0" for one in map(gt, highs, lows)])


def _has_the_shape(lows: list[float], highs: list[float]) -> bool:
    """Whether pulses are like bits: about as long as each other, and each clearly a 0 or a 1."""
    pulses = list(zip(lows, highs, strict=True))
    periods = list(map(sum, pulses))
    even = len(periods) >= 4 and max(periods) < 1.5 * min(periods)
    return even and all(max(pulse) > 1.4 * min(pulse) for pulse in pulses)


class Receiver:
    """Collects the pulses of each stream, judges them, and hands on what the chip would take.

    ``tally`` says how much the pulses were like EasyScale:

    - ``groups``: enough pulses for a frame, or fewer that stopped.
    - ``right``: frames with this chip's address and no stray bit.
    - ``addressed``: frames with this chip's address, in some order.
    - ``whole``: frames that stood alone, whatever their bits. Any long train fills a frame, but
      only EasyScale stops right after one.
    - ``alike``: whole frames that were addressed or well formed, and frames with a telling flaw.
    - ``begun``: partial frames whose pulses had the shape of bits, or made a byte and rested.
    - ``cut``: parts of frames at the ends of a capture that had that shape, or the address.
    - ``placed``: such a part whose start was known, so that its bits were checked too.
    """

    def __init__(self, spec: Spec, options: Options, log: Log, deliver: Deliver) -> None:
        self._spec = spec
        self._two_bytes = spec.protocol is Protocol.TWO_BYTES
        self._address = addresses.on_wire(spec)
        self._length = 8 if self._two_bytes else 24
        self._options = options
        self._deliver = deliver
        self.log = log
        self.overhears = False  # the edges include a real chip's acknowledge
        self.tally: Counter[str] = Counter()
        self._if_alone: tuple[str, ...] = ()  # what the last frame counts as, if a pause follows
        self.reset(-inf)

    def reset(self, rose: float) -> None:
        """Forget everything. The line has been high since ``rose``."""
        self._rose = rose
        self._fell = -inf
        self._began = self._first_low = self._lead = 0.0
        self._in_bit = self._in_eos = self._overran = False
        self._bits = ""  # of the streams before this one
        self._legal = self._apart = True
        self.doubts_first = False  # the first pulse may have been meant for detection
        self._lows: list[float] = []
        self._highs: list[float] = []
        self._frame: Frame | None = None
        self._phases = (0.0, 0.0)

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
            if self.doubts_first and len(self._lows) == 2:
                self._drop_odd_first()
            if len(self._lows) == self._length:
                self._close(time)
        else:
            self._in_bit = True
            if not self._bits:
                self._began, self._legal, self._lead = time, True, high
                self._apart = self._pause(high)
            if high < IDLE:
                self._legal &= self.log.judge(time, "start", high, blame=lambda: (self._rose, time))
        self._fell = time

    def rise(self, time: float) -> None:
        self._rose = time
        if self._in_eos:
            self._in_eos = False
            self._end_of_stream(time, time - self._fell)

    def abandon(self) -> None:
        """The chip is shutting down, or the edges are at an end."""
        if self._lows or self._bits:
            self._count_partial()
        self._pause(inf)
        self.reset(self._rose)

    def judge_tail(self, times: list[float]) -> str:
        """Judge the end of a frame that began before the capture, and return its bits.

        The times are those of its edges, from a fall to the rise that ends the stream.
        """
        phases = [later - time for time, later in pairwise(times[:-1])]
        lows, highs = phases[::2], phases[1::2]
        if self._two_bytes and len(lows) > 8:
            del lows[-9], highs[-9]  # the end of the first stream, and the start of the second
        self.tally["cut"] += _has_the_shape(lows, highs)
        hidden = not lows or self._judge_pulses(times[-2], lows, highs)
        return "" if hidden else _read(lows, highs)

    def judge_head(self, time: float) -> str:
        """Judge the start of a frame that the capture's end has cut short, and return its bits."""
        lows, highs, limits = self._lows, self._highs, self.log.limits
        self.tally["cut"] += _has_the_shape(lows, highs) or self._bits == self._address
        hidden = bool(lows) and self._judge_pulses(self._fell, lows, highs)
        is_low = self._fell > self._rose
        low = (time if is_low else self._rose) - self._fell
        rule = "eos" if self._in_eos else "long"
        if self._in_eos and self._frame and self._frame.rfa:
            rule, self._frame.acknowledged = "ack", low > _SHORTEST_ACK
        if (self._in_eos or self._in_bit) and low > limits[rule].most:  # however it goes on
            self.log.judge(time, rule, low, blame=lambda: (self._fell, self._fell + low))
        elif self._in_bit and not is_low and low < limits["short"].least:
            self.log.judge(time, "short", low, blame=self._last_low)
        return "" if hidden else self._bits + _read(lows, highs)

    @property
    def awaits_the_end(self) -> bool:
        """Whether the last frame was taken, and the low that ends it goes on."""
        return self._in_eos and self._frame is not None

    @property
    def began_apart(self) -> bool:
        """Whether the pulses so far surely began a frame, by the long high before them."""
        return self._lead > 1.5 * max(self._lows + self._highs + [self._first_low])

    def idle(self, time: float) -> None:
        """The line is still high. A frame that has stopped short is dropped, or counted on."""
        quiet = time - self._rose - self.log.resolution
        if not (quiet > IDLE if self._in_bit else self._bits and quiet > _BYTE_GAP):
            return
        if self._options.keeps_counting:
            return
        low, blamed = self._rose - self._fell, self._last_low()
        self._count_partial(rested=True)
        if not (self._lows or self._bits):
            self._lone_pulse(low)
        elif self._in_bit and low > IDLE + self.log.resolution:
            text = (
                f"a low of {duration(low)} is no part of a frame, and may shut the chip down."
                " Keep interrupts and other tasks out of the frame."
            )
            self.log.violation(self._fell, "long_low", text, blamed)
        elif self._could_hide(self._lows + self._highs + [low]):
            self.log.hide("number of bits")
        else:
            self.log.violation(self._rose, "partial", self._explain_partial(), blamed)
        self.reset(self._rose)

    def _drop_odd_first(self) -> None:
        first, second = map(add, self._lows, self._highs)
        if first > 1.5 * second:
            del self._lows[0], self._highs[0]
        self.doubts_first = False

    def _last_low(self) -> Span:
        return self._fell, self._rose

    def _pause(self, high: float) -> bool:
        """Whether a high sets two frames apart. It settles what the one before counts as."""
        apart = high > 1.4 * self._phases[1]
        for kind in self._if_alone if apart else ():
            self.tally[kind] += 1
        self._if_alone = ()
        return apart

    def _count_partial(self, rested: bool = False) -> None:
        a_byte = rested and len(self._lows) + len(self._bits) >= 8
        self.tally["groups"] += 1
        self.tally["begun"] += a_byte or _has_the_shape(self._lows, self._highs)

    def _lone_pulse(self, low: float) -> None:
        rule, text = "partial", f"a lone low of {duration(low)}"
        if self._overran:  # the end of a frame that has been reported
            return
        if low < self._spec.limits["short"].least:
            rule, text = "glitch", f"a glitch: {text}. Shorten the wire, and keep it away from SW."
        elif low < LIKE_DETECTION:
            text += " is no part of a frame. Keep the line high between frames."
        else:
            rule = "long_low" if low > IDLE + self.log.resolution else "detection"
            text += f" is too short to be sure of a shutdown, and {needs_a_shutdown(self._spec)}"
        self.log.violation(self._fell, rule, text, self._last_low())

    def _explain_partial(self) -> str:
        bits = self._bits + _read(self._lows, self._highs)
        text = f"a frame stopped after {len(bits)} of {16 if self._two_bytes else 24} bits"
        owner = None if self._two_bytes else addresses.two_byte_owner(bits)
        if owner and len(bits) in (8, 17):
            self.tally["alike"] += 1
            whose = f"0x{owner.address:02X}, which is for a {sharing(owner)}"
            return f"{text}; it begins with {whose}. Pass it as --chip."
        if len(bits) == (15 if self._two_bytes else 23):
            ours = bits[:8] == self._address if self._two_bytes else bits[16:] == self._address[:7]
            self.tally["alike"] += ours
            return f"{text}; the last bit needs the falling edge of an end of stream. Add that low."
        return f"{text}. Send them all, with no high of over {duration(IDLE)} among them."

    def _could_hide(self, phases: list[float]) -> bool:
        """Whether the samples are too far apart to trust the bits that they seem to show."""
        step = self.log.resolution
        return step >= 2 * US and min(phases) < 1.5 * step

    def _judge_pulses(self, time: float, lows: list[float], highs: list[float]) -> bool:
        """Judge bits that ended then. Return whether the samples are too far apart to read them."""
        shorts, longs = list(map(min, lows, highs)), list(map(max, lows, highs))
        self._phases = (min(shorts), max(longs))
        hidden = self._could_hide(shorts)
        if not hidden or self._phases[1] <= IDLE:
            self._legal &= self._judge_bits(time, shorts, longs, hidden)
        return hidden

    def _close(self, time: float) -> None:
        lows, highs = self._lows, self._highs
        hidden = self._judge_pulses(time, lows, highs)
        if not self._bits:
            self._first_low = lows[0]
        self._bits += _read(lows, highs)
        self._in_bit, self._in_eos, self._frame = False, True, None
        self._lows, self._highs = [], []
        if len(self._bits) > 8:
            bits, self._bits = self._bits, ""
            self._take(time, bits, hidden)

    def _judge_bits(
        self, end: float, shorts: list[float], longs: list[float], hidden: bool
    ) -> bool:
        ratios, periods = list(map(truediv, longs, shorts)), list(map(add, longs, shorts))

        def bit_with(values: list[float], value: float) -> Span:
            index = values.index(value)
            return end - sum(periods[index:]), end - sum(periods[index + 1 :])

        def judge(rule: str, values: list[float], worst: float, span: Span | None = None) -> bool:
            return self.log.judge(end, rule, worst, span, partial(bit_with, values, worst))

        (least, most), ratio, step = self._phases, min(ratios), self.log.resolution
        at = ratios.index(ratio)
        short, long = shorts[at], longs[at]
        span = ((long - step) / (short + step), (long + step) / max(short - step, 1e-3))
        verdicts = [
            judge("short", shorts, least) and judge("short", shorts, max(shorts)),
            judge("long", longs, min(longs)) and judge("long", longs, most),
            judge("ratio", ratios, ratio, (0, inf) if hidden else span),
            judge("period", periods, min(periods)),
        ]
        return all(verdicts)

    def _take(self, time: float, bits: str, hidden: bool) -> None:
        if self._two_bytes:
            right = bits[:8] == self._address
            code, rfa, spare = int(bits[11:], 2), bits[8] == "1", bits[9:11]
        else:
            right = bits[16:] == self._address
            code, rfa, spare = int(bits[8::-1], 2), bits[10] == "1", bits[9] + bits[11:16]
        tally, self._overran = self.tally, False
        tally["groups"] += 1
        alike = right or self._reject(time, bits, hidden)
        if self._apart:
            self._if_alone = ("whole", "alike") if alike else ("whole",)
        if not right:
            return
        tally["addressed"] += 1
        if "1" in spare:
            text = "a bit that must be 0 is set in the data. Mask the code, and clear the rest."
            self.log.violation(time, "reserved", text, (self._began, time))
            self._legal = False
        else:
            tally["right"] += 1
        if self._legal or self._options.lenient:
            self._frame = self._deliver(time, self._began, code, rfa)

    def _reject(self, time: float, bits: str, hidden: bool) -> bool:
        """Say why the address is wrong. Return whether the frame is like EasyScale even so."""
        if hidden:
            self.log.hide("address")
            return False
        shifted = bits[1:8] if self._two_bytes else bits[17:]
        if self._first_low >= self._spec.limits["detect"].least and shifted == self._address[:7]:
            text = f"a frame begins with a detection pulse, but {needs_a_shutdown(self._spec)}"
            pulse = (self._began, self._began + self._first_low)
            self.log.violation(time, "detection", text, pulse)
            self._overran = True
            return False
        text, is_ours = addresses.diagnose(self._spec, bits)
        self.log.violation(time, "address", text, (self._began, time))
        self.tally["addressed"] += is_ours
        return self._legal and (is_ours or ("0" in bits and "1" in bits))

    def _end_of_stream(self, time: float, low: float) -> None:
        frame = self._frame
        if frame and frame.rfa and self.overhears:
            # A controller's own end of stream is short, or as long as one of its phases.
            own = any(abs(low - phase) < 0.1 * phase for phase in self._phases)
            frame.acknowledged = low > _SHORTEST_ACK and not own
            if not frame.acknowledged:
                pwm = "" if self._two_bytes else " the PWM pin,"
                text = (
                    f"no acknowledge, though RFA is set. Check VIN,{pwm} that the chip saw"
                    " detection, and that the controller's pin is open drain."
                )
                self.log.violation(time, "no_ack", text, self._last_low())
        if frame and frame.acknowledged and low >= 2 * US:
            self.log.judge(time, "ack", low, blame=self._last_low)
        else:
            self._legal &= self.log.judge(time, "eos", low, blame=self._last_low)
