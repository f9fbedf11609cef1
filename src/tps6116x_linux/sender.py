# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""EasyScale from a GPIO. Each edge lies between two timestamps, and is judged by its worst case.

Times are in nanoseconds. A pause can turn a 0 into a 1, but a 1 is never closed before its high
phase is long enough. So a 24-bit frame that has gone wrong is finished with the address 0xFF, and
the chip ignores it.
"""

import time
from functools import partial

from tps6116x_linux.descriptor import direct_writes
from tps6116x_linux.hardware_types import DigitalPin, InputPin
from tps6116x_linux.interpreter import Undisturbed, demand_the_gil_soon
from tps6116x_linux.posting import is_posted
from tps6116x_linux.protocol import Chip, Outcome
from tps6116x_linux.scheduling import RealTime, TimeSlice
from tps6116x_linux.timing import (
    SECOND,
    US,
    Write,
    WriteRefused,
    check_clock,
    send_detection,
    spin_until,
    timed_write,
)

_SAFE_LOW = 900 * US  # a detection pulse can be this long; a longer low may be a shutdown
_ADDRESS_PULSES = 0xFF0000  # the pulses of a 24-bit frame's address
_ANY_TIME, _TOO_LATE = 1 << 62, 0  # deadlines: one that is always met, and one that never is
_SHORTEST_ACK = 30 * US  # assumed
_POSTED_LAG = 5 * US  # allowed for an edge to come after its write; 2 is the most that is known
_SETTLE = 4 * US  # from letting go of the line to reading it

# The low of a 0 is over before its short high begins, so it must allow for the longest that the
# high will take. That allowance is the quickest high, times a stretch.
_LEAST_STRETCH = 1.4  # on the emulated Pi, about one write in 50 takes twice as long
_MOST_STRETCH = 3.0  # more would leave a thread that waits for the GIL time to demand it
_WHOLE_FRAME = 5  # times the shortest frame: keeps the GIL through detection and the longest

_REHEARSALS = 25  # of one write, of which the quickest had no pause in it
_REHEARSED_FRAMES = 2
_SPEED_UP = 4  # the most that the CPU's clock may rise after the rehearsal; a Pi 4's triples
_EVERY_ORDER = 0x1333333  # pulses with each pair of a 0 and a 1, and each end of stream


def _least_time(action: Write) -> int:
    spans = (timed_write(action, 0) for _ in range(_REHEARSALS))
    return min(after - before for before, after in spans)


class Sender:
    """Sends frames as short as the pin allows. Make it while the line is low."""

    advice = "stop other threads, allow real-time priority (as chrt does)"

    def __init__(
        self, pin: DigitalPin, sense: InputPin | None, chip: Chip, rate: int | None
    ) -> None:
        check_clock()
        self._pin, self._sense, self._bits = pin, sense, chip.bits
        self._limits = limits = chip.protocol
        self._count = chip.streams * (chip.bits + 1)  # the bits, and each end of stream
        self._invalid_address = _ADDRESS_PULSES if chip.streams == 1 else 0
        self._period = SECOND // (rate or limits.max_rate) + 1
        self._rise = 2 * US if sense else US // 4  # a series resistor slows it
        self._lag = _POSTED_LAG if is_posted(pin) else 0  # can lengthen or shorten any phase
        self._longest = int(limits.longest_us * US) - self._lag
        self._stretch = _LEAST_STRETCH
        self._time_slice = TimeSlice()
        self._direct = True  # until the kernel refuses a write
        self._switch_interval = 0.01  # seconds before another thread can demand the GIL
        self._short_wait = 0  # the wait between the two writes of a short phase
        self._quickest_phase = 0  # from before a short phase's first write to after its last
        self._sense_time = 0  # for one reading of the sense pin
        with Undisturbed(self._switch_interval):
            try:
                self._rehearse()
            except WriteRefused:
                self._direct = False
                self._rehearse()
        bit = max(self._period, 3 * self._quickest_phase)  # a short phase, and twice that
        self.frame_time = self._count * bit / SECOND
        self._switch_interval = _WHOLE_FRAME * self.frame_time

    def send(self, pulses: int, detect: bool) -> Outcome:
        """Make one attempt to send the pulses, bit 0 first, after detection if asked."""
        with Undisturbed(self._switch_interval):
            self._time_slice.renew()
            writes = self._choose_writes()
            with RealTime():
                try:
                    outcome = Outcome.LOST
                    if not detect or send_detection(*writes, self._limits):
                        outcome = self._clock_out(pulses, *writes, self._period, self._sense)
                except WriteRefused:  # Blinka's own write will say why, if it fails too
                    self._direct = False
        self._time_slice.mark()
        # Lengthen the frame after a failure, and shorten it after a success.
        stretch = self._stretch / 2 if outcome is Outcome.SENT else self._stretch * 2
        self._stretch = max(_LEAST_STRETCH, min(stretch, _MOST_STRETCH))
        return outcome

    def _choose_writes(self) -> tuple[Write, Write]:
        """Choose the calls that write low and high, for one frame."""
        if self._direct and (writes := direct_writes(self._pin)):
            return writes
        demand_the_gil_soon()
        write = partial(setattr, self._pin, "value")
        return partial(write, False), partial(write, True)

    def _rehearse(self) -> None:
        """Time the pin with no edge. Whole frames count the loop's own time, and warm it up."""
        low, sense = self._choose_writes()[0], self._sense
        write = _least_time(low)
        self._short_wait = int(self._limits.shortest_us * US) + self._rise + self._lag
        most = (
            self._longest / 3.2 - self._short_wait
        ) / 2  # three short phases must fit in a long one
        if write > most:
            raise RuntimeError(
                f"This pin is too slow for EasyScale: a write takes {write / US:.0f} us, and the"
                f" most is {most / US:.0f}. Either this computer is too slow or too busy, or the"
                " pin is behind USB or an expander. Pass one of the computer's own board pins,"
                " or use pwm="
            )
        if self._direct and direct_writes(self._pin) and not self._lag:
            # Two edges have the end of one ioctl and the start of the next between them.
            self._short_wait = max(0, self._short_wait - write // _SPEED_UP)
        self._quickest_phase = 2 * write + self._short_wait
        for _ in range(_REHEARSED_FRAMES):
            self._clock_out(_EVERY_ORDER, low, low, 0, None)
        if sense:
            self._sense_time = _least_time(lambda: sense.value and None)

    def _zero_low(self, stretch: float, to_fill: int) -> int:
        """The low of a 0: twice its high, or what the rate's ceiling asks, within the limit."""
        wanted = max(int(2 * stretch * self._quickest_phase) + 3 * self._lag, to_fill)
        return min(wanted, self._longest - self._quickest_phase - 4 * US)  # the writes lengthen it

    def _clock_out(
        self, pulses: int, low: Write, high: Write, period: int, sense: InputPin | None
    ) -> Outcome:
        """Send the pulses, and judge the timing of each.

        Each microsecond that is spent in a short phase makes its bit three microseconds longer. So
        the edges are written inline, and arithmetic is put off until a long phase where possible.
        """
        clock, bits, least = time.perf_counter_ns, self._bits, self._short_wait
        long_limit = self._longest
        lags = 3 * self._lag  # twice on the short phase, once on the long
        slow_rise = 3 * self._rise + lags
        # This keeps a slow bit's long phase legal, and leaves it room to be twice as long.
        short = max(least, period - long_limit + 15 * US - lags)
        zero_low = self._zero_low(self._stretch, period - short)
        writes = self._quickest_phase - least  # what two of them add to a phase
        paced = period > 2 * self._quickest_phase  # or else every bit outlasts the period anyway
        quickest = long_limit
        good, after_zero = True, False
        rising, end, second_stream = 0, bits, bits + 1
        due = clock() + least  # the start
        close_by = _ANY_TIME  # the next fall, for the pulse before it to be legal
        for index in range(self._count):
            while (falling := clock()) < due:
                pass
            if low():
                raise WriteRefused
            fell = clock()
            if fell > close_by:
                if index > second_stream:  # the address is out, so it is too late to cancel
                    return Outcome.LOST
                good = False
                pulses |= self._invalid_address
            give_up = falling + _SAFE_LOW
            if pulses >> index & 1:
                due = fell + (least if index == end else short)
                while (rising := clock()) < due:
                    pass
                if rising <= give_up and high():
                    raise WriteRefused
                rose = clock()
                if rose > give_up:
                    return Outcome.LOST_IN_LAST_BIT if index == 2 * bits else Outcome.LOST
                longest, after_zero = rose - falling, False
                if index == end:  # that low was t_EOS
                    close_by = rising + long_limit if longest <= long_limit else _TOO_LATE
                    due, end = rose + least, end + second_stream
                    if index == bits < self._count - 1:  # a miss from here on costs a restart
                        zero_low = self._zero_low(_MOST_STRETCH, period - short)
                    continue
                close_by = rising + long_limit if 2 * longest <= long_limit else _TOO_LATE
                due = rose + 2 * longest + slow_rise  # which moves time from the high to the low
            else:
                if after_zero:
                    quickest = min(quickest, fell - rising)
                due, rise_by, after_zero = fell + zero_low, falling + long_limit, True
                allowance = (zero_low - lags) // 2
                while (rising := clock()) < due:
                    pass
                if rising <= give_up and high():
                    raise WriteRefused
                rose = clock()
                due, close_by = rose + least, rising + allowance
                if rose > rise_by:
                    if rose > give_up:
                        return Outcome.LOST
                    close_by = _TOO_LATE
            if paced:  # fill the period, if that is legal
                due = max(due, min(fell + period, close_by - writes))
        spin_until(due)  # in case a shutdown follows at once
        if short == least:  # or the phases were drawn out, and say nothing of the pin
            self._quickest_phase = min(quickest, 2 * self._quickest_phase)
        if not good or close_by == _TOO_LATE:
            return Outcome.LATE
        return self._listen(sense, falling, rose) if sense else Outcome.SENT

    def _listen(self, sense: InputPin, falling: int, rose: int) -> Outcome:
        """Look for the acknowledge of a frame whose end of stream has just gone out."""
        clock = time.perf_counter_ns
        spin_until(rose + self._lag + _SETTLE)
        if sense.value:  # after a pause, that may only mean that the acknowledge is over
            prompt = clock() < falling + _SHORTEST_ACK + 2 * self._quickest_phase + self._sense_time
            return Outcome.MISSED if prompt else Outcome.LATE
        deadline = clock() + 1.15 * self._limits.t_ACKN_us * US  # with 15% to spare
        while True:
            expired = clock() > deadline
            if sense.value:
                return Outcome.SENT
            if expired:
                return Outcome.STUCK
