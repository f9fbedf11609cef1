# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Pulses on a fine clock. Each edge lies between two timestamps, and is judged at its worst.

Times are in nanoseconds. A pause can turn a 0 into a 1, but a 1 is never closed before its high
phase is long enough. So once a 24-bit frame has gone wrong, an address of all ones spoils it.
"""

import time
from enum import IntEnum
from typing import Protocol

from tps6116x_linux.interpreter import undisturbed
from tps6116x_linux.scheduling import Slice, real_time

US = 1_000
_SECOND = 1_000_000_000
_SAFE_LOW = 900 * US  # a detection pulse can be this long; a longer low may be a shutdown
_DETECTION_MARGIN = 1.15
_ADDRESS_FROM = 16  # the first pulse of a 24-bit frame's address
_SHORTEST_ACK = 30 * US  # assumed
_SETTLE = 4 * US  # from letting go of the line to reading it

# The low of a 0 is over before its short high begins, so it must allow for the longest that the
# high will take. That allowance is the quickest high, times a stretch.
_LEAST_STRETCH = 1.3
_MOST_STRETCH = 3.0  # more would leave a thread that waits for the GIL time to demand it
_REHEARSALS = 25

# Against a busy thread, there are two switch intervals to try.
_WHOLE_FRAME = 5  # times the shortest frame: keeps the GIL through detection and the longest
_SOON = 30e-6  # seconds: gets it back within a phase, if the pin's writes give it away
_MEMORY = 20  # attempts, over which each one's risk of a restart is judged
_TURN = 8  # failures in a row after which the other gets a turn, whatever its risk


class Outcome(IntEnum):
    """How an attempt ended. The driver knows these by their numbers."""

    SENT = 0
    MISSED = 1  # no acknowledge
    STUCK = 2  # the line stayed low
    LATE = 3  # a phase was out of time, and the chip is still listening
    LOST = 4  # a phase was out of time, and only a restart makes the chip's state known
    OPEN = 5  # lost in the last data bit, a 1, which the next fall will close


class Pin(Protocol):
    """A ``DigitalInOut``."""

    value: bool


class Facts(Protocol):
    """What the driver's record of a chip says about EasyScale."""

    streams: int
    bits: int
    delay_us: float
    detect_us: float
    window_us: float
    short_us: float
    long_us: float
    ack_us: float
    max_rate: int


def _spin_until(moment: int) -> None:
    while time.perf_counter_ns() < moment:
        pass


class Sender:
    """Sends frames as short as the pin allows. Make it while the line is low."""

    advice = "stop other threads, allow real-time priority (as chrt does)"

    def __init__(self, pin: Pin, sense: Pin | None, chip: Facts, rate: int | None) -> None:
        self._pin, self._sense, self._chip = pin, sense, chip
        self._count = chip.streams * (chip.bits + 1)  # the bits, and each end of stream
        self._period = _SECOND // (rate or chip.max_rate) + 1
        self._rise = 2 * US if sense else US // 4  # a series resistor slows it
        self._least = int(chip.short_us * US) + self._rise
        self._longest = int(chip.long_us * US)
        self._stretch = _LEAST_STRETCH
        self._keep_gil = True
        self._risks = {True: 0.0, False: 0.0}  # of a restart, with and without that
        self._failures = 0
        self._slice = Slice()
        self._quickest = self._rehearse()
        bit = max(self._period, 3 * self._quickest)  # a short phase, and twice that
        self.frame_time = self._count * bit / _SECOND

    def send(self, pulses: int, detect: bool) -> Outcome:
        """Make one attempt at those pulses, bit 0 first, after detection if asked."""
        with undisturbed(_WHOLE_FRAME * self.frame_time if self._keep_gil else _SOON):
            self._slice.renew()
            with real_time():
                heard = not detect or self._detect()
                outcome = self._clock_out(pulses) if heard else Outcome.LOST
        self._slice.mark()
        self._learn(outcome)
        return outcome

    def _rehearse(self) -> int:
        """Time a short phase, from before its first write to after its second, with no edge."""
        too_slow = self._longest / 3.2  # three of them must fit in a long phase, with some room
        for interval in (0.01, _SOON):  # a busy thread can spoil either
            times = []
            with undisturbed(interval):
                for _ in range(_REHEARSALS):
                    began, wrote = self._edge(False, 0)
                    times.append(self._edge(False, wrote + self._least)[1] - began)
            if min(times) < too_slow:
                return min(times)
        raise RuntimeError(
            f"This pin is too slow for EasyScale: a write takes {min(times) / 2 / US:.0f} us, as it"
            " may behind USB or an expander. Use one of the host's own pins, or pwm="
        )

    def _learn(self, outcome: Outcome) -> None:
        """Lengthen the frame after a failure, shorten it after a success, and mind the GIL."""
        keep, lost = self._keep_gil, outcome >= Outcome.LOST
        self._risks[keep] += (lost - self._risks[keep]) / _MEMORY
        if outcome is Outcome.SENT:
            self._failures = 0
            self._stretch = max(_LEAST_STRETCH, self._stretch / 2)
            return
        self._failures += 1
        self._stretch = min(_MOST_STRETCH, self._stretch * 2)
        if (lost and self._risks[not keep] < self._risks[keep]) or self._failures % _TURN == 0:
            self._keep_gil = not keep

    def _edge(self, level: bool, due: int, deadline: int = 0) -> tuple[int, int]:
        """Write when it is due, unless that is past a deadline. Return the times on each side."""
        clock = time.perf_counter_ns
        before = clock()
        while before < due:
            before = clock()
        if not deadline or before <= deadline:
            self._pin.value = level
        return before, clock()

    def _detect(self) -> bool:
        chip, margin = self._chip, _DETECTION_MARGIN * US
        rising, rose = self._edge(True, 0)
        window = rising + int(0.98 * chip.window_us * US)  # 2% in hand
        fell = self._edge(False, rose + int(margin * chip.delay_us))[1]
        return self._edge(True, fell + int(margin * chip.detect_us), window)[1] <= window

    def _zero_low(self, stretch: float, short: int) -> int:
        """The low of a 0: twice its high, or what the rate's ceiling asks, within the limit."""
        wanted = max(int(2 * stretch * self._quickest), self._period - short)
        return min(wanted, self._longest - self._quickest - 4 * US)  # the writes lengthen it

    def _clock_out(self, pulses: int) -> Outcome:
        edge, period, bits, least = self._edge, self._period, self._chip.bits, self._least
        long_limit, short_limit = self._longest, self._longest // 2
        short = max(least, period - long_limit + 15 * US)  # keeps a slow bit's long phase legal
        zero_low = self._zero_low(self._stretch, short)
        writes = self._quickest - least  # what two of them add to a phase
        quickest = long_limit
        good = low_ok = one = True
        rising = close_by = 0
        due = time.perf_counter_ns() + least  # the start
        for index in range(self._count):
            falling, fell = edge(False, due)
            if not one:
                quickest = min(quickest, fell - rising)
            if index and not (low_ok and fell <= close_by):  # the verdict on the pulse before
                good = False
                if index > bits + 1:  # in a second stream, too late to spoil
                    return Outcome.LOST
            end = index % (bits + 1) == bits
            one = bool(pulses >> index & 1) or (not good and _ADDRESS_FROM <= index < bits)
            if end:  # a second byte cannot be spoiled, so a miss there would cost a restart
                zero_low = self._zero_low(_MOST_STRETCH, short)
            low = least if end else short if one else zero_low
            rising, rose = edge(True, fell + low, falling + _SAFE_LOW)
            longest = rose - falling
            if longest > _SAFE_LOW:
                return Outcome.OPEN if one and index == 2 * bits else Outcome.LOST
            if end:
                low_ok, close_by, due = longest <= long_limit, rising + long_limit, rose + least
                continue
            if one:
                low_ok, close_by = longest <= short_limit, rising + long_limit
                due = rose + 2 * longest + 3 * self._rise  # a slow rise moves time to the low
            else:
                low_ok, close_by = longest <= long_limit, rising + (rising - fell) // 2
                due = rose + least
            due = max(due, min(fell + period, close_by - writes))  # fill the period, if it is legal
        _spin_until(due)  # in case a shutdown follows at once
        if short == least:  # or the highs were drawn out, and say nothing of the pin
            self._quickest = min(quickest, 2 * self._quickest)
        if not (good and low_ok):
            return Outcome.LATE
        return self._listen(self._sense, falling, rose) if self._sense else Outcome.SENT

    def _listen(self, sense: Pin, falling: int, rose: int) -> Outcome:
        """Look for the acknowledge of a frame whose end of stream has just gone out."""
        clock = time.perf_counter_ns
        _spin_until(rose + _SETTLE)
        if sense.value:  # after a pause, that may only mean that the acknowledge is over
            prompt = clock() < falling + _SHORTEST_ACK + 2 * self._quickest
            return Outcome.MISSED if prompt else Outcome.LATE
        deadline = clock() + 1.15 * self._chip.ack_us * US  # with 15% in hand
        while True:
            expired = clock() > deadline
            if sense.value:
                return Outcome.SENT
            if expired:
                return Outcome.STUCK
