# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""EasyScale pulses to checked frames."""

from collections.abc import Callable
from math import inf
from operator import add, gt, truediv

from tps6116x_bench import MS, US, duration
from tps6116x_bench.chips.base import Options
from tps6116x_bench.chips.log import Frame, Log
from tps6116x_bench.chips.specs import Protocol, Spec

IDLE = 360 * US  # no phase is longer
_BYTE_GAP = 1 * MS  # assumed: how long a chip that drops partial frames waits for a data byte
_SHORTEST_ACK = 20 * US  # in a capture, a shorter low is only the end of stream
_ADDRESS_24 = "11110001"  # 0x8F, bit 0 first
_ADDRESS_16 = "01110010"  # 0x72, bit 7 first

Deliver = Callable[[float, float, int, bool], Frame | None]  # time, began, code, RFA


class Receiver:
    """Collects the pulses of each stream, judges them, and hands on what the chip would take."""

    def __init__(self, spec: Spec, options: Options, log: Log, deliver: Deliver) -> None:
        self._two_bytes = spec.protocol is Protocol.TWO_BYTES
        self._address = f"{spec.address:08b}"  # bit 7 first
        self._length = 8 if self._two_bytes else 24
        self._options = options
        self._deliver = deliver
        self.log = log
        self.overhears = False  # the edges include a real chip's acknowledge
        self.recognized = 0  # bursts that look like EasyScale, right or wrong
        self.addressed = 0  # those among them with this chip's address, in some order
        self.reset(-inf)

    def reset(self, rose: float) -> None:
        """Forget everything. The line has been high since ``rose``."""
        self._rose = rose
        self._fell = self._began = 0.0
        self._in_bit = self._in_eos = False
        self._bits = ""  # of the streams before this one
        self._legal = True
        self._lows: list[float] = []
        self._highs: list[float] = []
        self._frame: Frame | None = None
        self._phases = (0.0, 0.0)
        self._stranger = False  # the last frame was well formed, but for another address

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
            if len(self._lows) == self._length:
                self._close(time)
        else:
            self._in_bit = True
            if not self._bits:
                self._began, self._legal = time, True
                self._count_stranger(high)
            if high < IDLE:
                self._legal &= self.log.judge(time, "start", high)
        self._fell = time

    def rise(self, time: float) -> None:
        self._rose = time
        if self._in_eos:
            self._in_eos = False
            self._end_of_stream(time, time - self._fell)

    def idle(self, time: float) -> None:
        """The line is still high. A frame that has stopped short is dropped, or counted on."""
        quiet = time - self._rose - self.log.resolution
        self._count_stranger(quiet)
        if not (quiet > IDLE if self._in_bit else self._bits and quiet > _BYTE_GAP):
            return
        if self._options.keeps_counting:
            return
        low = self._rose - self._fell
        count = len(self._bits) + len(self._lows)
        if self._in_bit and low > IDLE + self.log.resolution:
            text = f"a low of {duration(low)} is no part of a frame, and may shut the chip down"
            self.log.violation(self._fell, "long_low", text)
        elif self._could_hide(self._lows + self._highs + [low]):
            self.log.unjudged.add("number of bits")
        else:
            bits = self._bits + self._read()
            text = f"a frame stopped after {count} of {16 if self._two_bytes else 24} bits"
            if not self._two_bytes and bits.startswith(_ADDRESS_16) and count in (8, 17):
                self.recognized += 1
                text += "; it begins with 0x72, which is for a TPS61160, TPS61161 or TPS61165"
            elif count == (15 if self._two_bytes else 23):
                self.recognized += bits.startswith(self._address) or bits[16:] == _ADDRESS_24[:7]
                text += "; the last bit needs the falling edge of an end of stream"
            self.log.violation(self._rose, "partial", text)
        self.reset(self._rose)

    def _count_stranger(self, high: float) -> None:
        """Any long train of pulses fills a frame, but only EasyScale stops right after one."""
        self.recognized += self._stranger and high > 1.4 * self._phases[1]
        self._stranger = False

    def _read(self) -> str:
        return "".join(["1" if one else "0" for one in map(gt, self._highs, self._lows)])

    def _could_hide(self, phases: list[float]) -> bool:
        """Whether the samples are too far apart to trust the bits that they seem to show."""
        step = self.log.resolution
        return step >= 2 * US and min(phases) < 1.5 * step

    def _close(self, time: float) -> None:
        log, lows, highs = self.log, self._lows, self._highs
        shorts, longs = list(map(min, lows, highs)), list(map(max, lows, highs))
        least, most, step = min(shorts), max(longs), log.resolution
        self._phases = (least, most)
        hidden = self._could_hide(shorts)
        if not hidden or most <= IDLE:
            ratio, short, long = min(zip(map(truediv, longs, shorts), shorts, longs, strict=True))
            span = ((long - step) / (short + step), (long + step) / max(short - step, 1e-3))
            verdicts = [
                log.judge(time, "short", least) and log.judge(time, "short", max(shorts)),
                log.judge(time, "long", min(longs)) and log.judge(time, "long", most),
                log.judge(time, "ratio", ratio, (0, inf) if hidden else span),
                log.judge(time, "period", min(map(add, lows, highs))),
            ]
            self._legal &= all(verdicts)
        self._bits += self._read()
        self._in_bit, self._in_eos, self._frame = False, True, None
        self._lows, self._highs = [], []
        if len(self._bits) > 8:
            bits, self._bits = self._bits, ""
            self._take(time, bits, hidden)

    def _take(self, time: float, bits: str, hidden: bool) -> None:
        if self._two_bytes:
            right = bits[:8] == self._address
            code, rfa, spare = int(bits[11:], 2), bits[8] == "1", bits[9:11]
        else:
            right = bits[16:] == _ADDRESS_24
            code, rfa, spare = int(bits[8::-1], 2), bits[10] == "1", bits[9] + bits[11:16]
        if not right:
            if hidden:
                self.log.unjudged.add("address")
            else:
                self.log.violation(time, "address", self._explain(bits))
                self._stranger = self._legal and "0" in bits and "1" in bits
            return
        self.recognized += 1
        self.addressed += 1
        if "1" in spare:
            self.log.violation(time, "reserved", "a bit that must be 0 is set in the data")
            self._legal = False
        if self._legal or self._options.lenient:
            self._frame = self._deliver(time, self._began, code, rfa)

    def _explain(self, bits: str) -> str:
        """Why the address is wrong, in the terms of the mistake that most likely made it so."""
        flipped = bits.translate(str.maketrans("01", "10"))
        if self._two_bytes:
            address, got = self._address, int(bits[:8], 2)
            mistakes = {
                bits[7::-1]: "wrong bit order: each byte must go high bit first",
                bits[8:]: "wrong byte order: the address must go before the data",
                bits[:7:-1]: "wrong bit order: the address goes first, high bit first",
                flipped[:8]: "wrong address: every 0 and 1 is swapped",
            }
        else:
            address, got = _ADDRESS_24, int(bits[:15:-1], 2)
            mistakes = {
                bits[7::-1]: "wrong bit order: the frame went MSB first, and must go bit 0 first",
                bits[:8]: "wrong byte order: the address must go after the data",
                bits[:15:-1]: "wrong bit order: each byte went MSB first, and must go bit 0 first",
                flipped[16:]: "wrong address: every 0 and 1 is swapped",
            }
        if address in mistakes:
            self.recognized += 1
            self.addressed += 1
            return mistakes[address]
        return (
            f"wrong address: 0x{got:02X}, where the chip answers to 0x{int(self._address, 2):02X}"
        )

    def _end_of_stream(self, time: float, low: float) -> None:
        frame = self._frame
        if frame and frame.rfa and self.overhears:
            # A controller's own end of stream is short, or as long as one of its phases.
            own = any(abs(low - phase) < 0.1 * phase for phase in self._phases)
            frame.acknowledged = low > _SHORTEST_ACK and not own
            if not frame.acknowledged:
                text = (
                    "no acknowledge, though RFA is set: check VIN, the PWM pin, that the chip saw"
                    " detection, and that the controller's pin is open drain"
                )
                self.log.violation(time, "no_ack", text)
        if frame and frame.acknowledged and low >= 2 * US:
            self.log.judge(time, "ack", low)
        else:
            self._legal &= self.log.judge(time, "eos", low)
