# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""CircuitPython driver for TI's TPS6116x and TPS61195 backlight chips.

Three layers, each using only those above it: frames and arithmetic, transports, backlights.
"""

from __future__ import annotations

import gc
import sys
import time
from array import array
from collections import namedtuple

from micropython import const

try:
    from typing import Any, Callable, Iterator, Sequence
except ImportError:
    pass

__version__ = "0.1.0"

# --- Frames and arithmetic -----------------------------------------------------------------------

_GAMMA = 2.2


def _frame_24(code: int, rfa: bool) -> int:
    """One stream: data, then address 0x8F. Bit 0 of a frame is the first on the wire."""
    return 0x8F0000 | rfa << 10 | code


def _frame_16(code: int, rfa: bool) -> int:
    """Two streams: address 0x72, then RFA 0 0 D4..D0. They go high bit first, so are mirrored."""
    mirrored = (code & 1) << 4 | (code & 2) << 2 | code & 4 | (code & 8) >> 2 | code >> 4
    return mirrored << 11 | rfa << 8 | 0x4E


def _check(name: str, value: Any, low: float, high: float, whole: bool = False) -> None:
    """Refuse anything but a number from low to high."""
    number = isinstance(value, int if whole else (int, float)) and not isinstance(value, bool)
    if not (number and low <= value <= high):
        kind = "an integer" if whole else "a number"
        error = ValueError if number else TypeError
        raise error(f"{name} must be {kind} from {low} to {high}, not {value!r}")


class _Scale:
    """Codes to levels (fractions of full scale) and back. Code n gives ``steps[n]``."""

    def __init__(self, steps: Sequence[int], least: int = 1) -> None:
        self.steps = steps
        self.least = least  # the lowest code above zero that may be sent
        self.most = len(steps) - 1

    def level(self, code: int) -> float:
        return self.steps[code] / self.steps[-1]

    def code(self, level: float) -> int:
        if level <= 0:
            return 0
        steps = self.steps
        wanted = level * steps[-1]
        code = min(int(wanted + 0.5), self.most)  # right at once when the steps are even
        while code > self.least and steps[code - 1] + steps[code] > 2 * wanted:
            code -= 1
        return max(code, self.least)

    def between(self, start: int, end: int, part: float) -> int:
        """The code that far through a fade. The end itself is left for the last moment."""
        if start == end:
            return end
        first, last = self.level(start) ** (1 / _GAMMA), self.level(end) ** (1 / _GAMMA)
        code = self.code((first + (last - first) * part) ** _GAMMA)
        low, high = (start, end - 1) if start < end else (end + 1, start)
        return max(self.least, low, min(code, high))

    def crossings(self, start: int, end: int) -> Iterator[tuple[float, int]]:
        """Each code that a fade passes, with how far through the fade it becomes the nearest."""
        steps, root, way = self.steps, 1 / _GAMMA, 1 if end > start else -1
        first = (2 * steps[start]) ** root
        span = (2 * steps[end]) ** root - first
        for code in range(max(start, self.least) + way, end or self.least - 1, way):
            yield ((steps[code] + steps[code - way]) ** root - first) / span, code


# --- Transports ----------------------------------------------------------------------------------

# How an attempt at a frame ended.
_SENT = const(0)
_MISSED = const(1)  # no acknowledge
_STUCK = const(2)  # the line stayed low
_LATE = const(3)  # a phase was out of time, and the chip is still listening
_LOST = const(4)  # a phase was out of time, and only a restart puts the chip in a known state
_TRIES = const(30)

_Wiring = namedtuple("_Wiring", "pin pwm pwm_enable ack sense bit_rate")


class _Link:
    """What every transport does: ``send`` a code, starting the chip if need be, and ``stop``."""

    name: str
    frame_time = 0.0  # seconds for one send
    _lower: Callable[..., None]  # does what shuts the chip down

    def __init__(self, owned: list[Any], off_time: float) -> None:
        self._owned = owned  # what the backlight must release
        self._off_time = off_time
        self._off_at: float | None = None
        self._running = False  # true only while the chip is known to be listening

    def _pin(self, pin: Any, output: bool = True) -> Any:
        if pin is None:
            return None
        if not hasattr(pin, "switch_to_output"):
            from digitalio import DigitalInOut

            pin = DigitalInOut(pin)
            self._owned.append(pin)
        if output:
            pin.switch_to_output(False)
        else:
            pin.switch_to_input()
        return pin

    def stop(self) -> None:
        self._running = False
        if self._off_at is None:
            self._lower()
            self._off_at = _now()

    def rest(self, seconds: float | None = None) -> None:
        """Stop, and wait until the chip has been off for that long; by default, to start again."""
        self.stop()
        left = (seconds or self._off_time) - (_now() - self._off_at) / 1e9  # type: ignore[operator]
        if left > -0.001:
            time.sleep(left + 0.003)  # CircuitPython's sleep can end 2 ms early

    def _wake(self) -> None:
        self.rest()
        self._off_at = None


def _now() -> float:
    """Nanoseconds, also on boards that have no long integers."""
    return time.monotonic_ns() if hasattr(time, "monotonic_ns") else time.monotonic() * 1e9


class _EasyScale(_Link):
    """The retries that PIO and bit-bang share."""

    _transmit: Callable[..., int]  # one attempt at a frame, after detection if asked

    def __init__(self, owned: list[Any], chip: Any, wiring: Any) -> None:
        super().__init__(owned, chip._OFF_TIME)
        self._frame: Callable[[int, bool], int] = chip._FRAME
        self._streams, self._bits = chip._STREAMS
        self.ack = bool(wiring.ack)
        self._pwm_enable = self._pin(wiring.pwm_enable)

    def _lower(self) -> None:
        if self._pwm_enable:
            self._pwm_enable.value = False

    def send(self, code: int) -> None:
        frame = self._frame(code, self.ack)
        misses = 0
        at_default = False  # started here, so at full scale until a frame arrives
        for _ in range(_TRIES):
            detect = not self._running
            if detect:
                at_default = True
                self._wake()
                if self._pwm_enable:
                    self._pwm_enable.value = True
            self._running = False  # so that the call after a Ctrl-C begins with a restart
            outcome = self._transmit(frame, detect)
            if outcome == _SENT:
                self._running = True
                return
            misses += outcome < _LATE
            if outcome == _LATE or (outcome == _MISSED and misses == 1):
                time.sleep(0.003)  # an idle line ends a partial frame
                self._running = True
            else:
                self.stop()
            if misses == 3:
                break
        if at_default:
            self.stop()
        if outcome == _MISSED:
            raise RuntimeError("No acknowledge: check VIN, ground, EN and that PWM is high")
        if outcome == _STUCK:
            raise RuntimeError("EN is stuck low: check for a short, or add a pull-up to 3.3 V")
        raise RuntimeError(
            "The host is too busy for EasyScale: stop other threads, run under chrt, or use pwm="
        )


# From pio/easyscale.pio, which explains the words and the cycles. `make pio` rewrites this copy.
_PROGRAM = (
    "next:\npull block\nout x 1\njmp !x hold\nset {0} {2} [31]\n{3}jmp pin bit\n"
    "{3}jmp report\nbit:\nset {0} {1} [1]\nmov x y\nlead:\njmp x-- lead\nout {0} 1\n"
    "mov x isr\nmiddle:\njmp x-- middle\nset {0} {2}\nmov x y\ntail:\njmp x-- tail\n"
    "jmp !osre bit\nset {0} {1} [15]\nnop [15]\nset {0} {2} [31]\n{3}set x 31 [15]\nlisten:\n"
    "{3}jmp pin report [31]\n{3}nop [31]\n{3}jmp x-- listen [31]\nreport:\n{3}mov osr isr\n"
    "{3}mov isr x\n{3}push noblock\n{3}mov isr osr\njmp next\nhold:\nout {0} 1\nout x 19\n"
    "pause:\nwait 0 irq 4 rel [31]\njmp x-- pause [31]\n"
)
_CLOCK = const(4_900_000)  # the fastest at which 10 cycles are safely over 2 us
_LONGEST = const(0x7FFFF)  # of one hold, in units of 64 cycles
_assembled: dict[str, array[int]] = {}  # state machines share a program only if it is one object


def _assemble(source: str) -> array[int]:
    if source not in _assembled:
        from adafruit_pioasm import assemble

        _assembled[source] = assemble(source)
    return _assembled[source]


class _PIO(_EasyScale):
    """EasyScale from a state machine, which times everything shorter than a shutdown."""

    name = "pio"

    def __init__(self, owned: list[Any], chip: Any, wiring: Any) -> None:
        from rp2pio import StateMachine

        super().__init__(owned, chip, wiring)
        pin, ack = wiring.pin, self.ack
        rate = wiring.bit_rate or (45_000 if ack else 110_000)
        cycles = max(31, _CLOCK // rate)
        # 1 us plus a sixth of the bit tolerates the slowest rise. A long phase is 345 us at most.
        short = max((cycles + 32) // 6, cycles - 1690)
        variant = ("pindirs", 1, 0, "") if ack else ("pins", 0, 1, ";")
        program = _assemble(_PROGRAM.format(*variant))
        self._park = _assemble("irq 4 rel")
        self._flush = _assemble(  # report the tag, empty the FIFO, and end the hold
            "mov x isr\nmov isr osr\npush noblock\nmov isr x\n"
            + "pull noblock\n" * 4
            + "set x 0\nirq clear 4 rel"
        )
        init = array("H", _assemble("set pindirs 1\nirq clear 4 rel"))
        for count in (short - 4, cycles - 2 * short - 3):  # Y, then the ISR, five bits at a time
            init.extend(_assemble("mov y isr\nmov isr null"))
            for shift in (10, 5, 0):
                set_x, shift_in = _assemble("set x 0\nin x 5")
                init.extend(array("H", (set_x | count >> shift & 31, shift_in)))
        options = {}
        if ack:
            # rp2pio allows a pull-up only on an input, so EN blips high until `init` runs.
            options = {"initial_out_pin_direction": 0, "initial_set_pin_direction": 0}
            options.update(first_in_pin=pin, pull_in_pin_up=1, jmp_pin=pin)
            time.sleep(self._off_time + 0.003)
        self._machine = StateMachine(
            program,
            min(_CLOCK, cycles * rate),
            init=init,
            may_exec=self._flush,
            first_out_pin=pin,
            first_set_pin=pin,
            pull_threshold=self._bits + 1,
            in_shift_right=False,
            user_interruptible=False,  # every write ends, and must not end in mid-frame
            **options,
        )
        owned.append(self._machine)
        self._invert = -1 if ack else 0
        self._high, self._low = (0, 2) if ack else (2, 0)
        self._cycles = self._streams * (self._bits * cycles + (153 if ack else 100))
        self.frame_time = self._cycles / self._machine.frequency
        self._words = array("I", [0] * self._streams)
        self._answers = array("H", [0] * self._streams)
        self._fade: array[int] | None = None  # DMA reads this, so it must outlive the fade

    def _load(self, frame: int) -> array[int]:
        words = self._words
        frame ^= self._invert
        if self._streams == 2:
            words[0] = frame << 1 & 0x1FE | 1
            frame >>= 8
        words[-1] = frame << 1 & 0x1FFFFFE | 1
        return words

    def _transmit(self, frame: int, detect: bool) -> int:
        words = self._load(frame)
        if detect:  # high for 132 us and low for 314 us, in one burst with the frame
            words = array("I", (9 << 2 | self._high, 23 << 2 | self._low)) + words
        if not self.ack:
            self._machine.write(words)
            return _SENT
        answers = self._answers
        self._machine.clear_rxfifo()
        self._machine.write_readinto(words, answers)
        if not (1 < answers[0] < 32 and 1 < answers[-1] < 32):
            return _STUCK
        return _MISSED if answers[-1] == 31 else _SENT

    def _lower(self) -> None:
        self._machine.write(array("I", (self._low,)))
        super()._lower()

    def plan(self, code: int, steps: Iterator[Any], end: int | None, seconds: float) -> array[int]:
        """The words of a fade from ``code`` to ``end``, which is None for a shutdown."""
        units = seconds * self._machine.frequency / 64
        cost = (self._cycles + 69) / 64  # a frame, and the part of a hold that its length omits
        words, high, load, build = array("I"), self._high, self._load, self._frame
        now, latest = cost, units - cost
        for part, following in steps:
            due = part * units
            if now <= due <= latest:  # else the wire has no time for this code
                length = int(due - now)
                now += length + cost
                if length > _LONGEST:
                    length = self._long_holds(words, code, length)
                words.append(code << 21 | length << 2 | high)
                words.extend(load(build(following, False)))
                code = following
        length = self._long_holds(words, code, max(0, int(units - now)))
        words.append(code << 21 | length << 2 | high)
        if end is None:
            words.append(self._low)
        else:
            words.extend(load(build(end, False)))
            words.append(end << 21 | high)
        return words

    def play(self, words: array[int]) -> None:
        self._fade = words
        self._machine.background_write(words)

    def _long_holds(self, words: array[int], code: int, length: int) -> int:
        while length > _LONGEST:
            words.append(code << 21 | _LONGEST << 2 | self._high)
            length -= _LONGEST + 1
        return length

    def busy(self) -> bool:
        self._machine.clear_txstall()
        return not self._machine.txstall

    def halt(self) -> int | None:
        """End a fade between two frames. Return the code that it had reached, or None for all."""
        machine, code = self._machine, None
        playing = self.busy()
        if playing:
            machine.run(self._park)
            time.sleep(self.frame_time + 0.004)  # every frame is followed by a hold
        machine.stop_background_write()
        if playing:
            machine.clear_rxfifo()
            machine.run(self._flush)
            machine.readinto(self._answers, end=1)
            code = self._answers[0]
        self._fade = None
        return code


class _BitBang(_EasyScale):
    """EasyScale from a plain pin, on a host that can pause between any two edges.

    A pause can turn a 0 into a 1, but a 1 is never closed before its high phase is long enough. So
    once a 24-bit frame has gone wrong, an address of all ones is sure to make the chip drop it.
    """

    name = "bitbang"
    _tune: Callable[..., None]  # takes the least period of a bit, in ns
    _burst: Callable[..., int]  # sends pulses, with the garbage collector off

    def __init__(self, owned: list[Any], chip: Any, wiring: Any) -> None:
        super().__init__(owned, chip, wiring)
        self._en = self._pin(wiring.pin)
        self._sense = self._pin(wiring.sense, output=False)
        self._pulses = self._streams * (self._bits + 1)  # the bits, and each end of stream
        self._tune(1_000_000_000 // (wiring.bit_rate or 16_000) + 1)

    def _lower(self) -> None:
        self._en.value = False
        super()._lower()

    def _transmit(self, frame: int, detect: bool) -> int:
        if self._streams == 2:  # an end of stream has the shape of a 1
            frame = frame >> 8 << 9 | 0x100 | frame & 0xFF
        collecting = gc.isenabled()
        try:
            return self._burst(frame | 1 << self._pulses - 1, detect)
        finally:
            if collecting:
                gc.enable()

    def _abandon(self, index: int, one: int) -> int:
        """Give up in mid-frame. The shutdown's edge must not close a last data bit as a 0."""
        if one and self._streams == 2 and index == 16:
            time.sleep(0.007)
        return _LOST

    def _released(self) -> int:
        """Wait for the end of an acknowledge."""
        deadline = _now() + 600_000
        while True:
            expired = _now() > deadline
            if self._sense.value:
                return _SENT
            if expired:
                return _STUCK


class _FineBitBang(_BitBang):
    """For Linux: each edge lies between two timestamps, and each phase is judged at its worst."""

    _lock: Any = None  # one frame at a time, as each changes and restores global settings

    def _tune(self, period: int) -> None:
        from threading import RLock

        _FineBitBang._lock = self._lock or RLock()
        self._period, self._failures = period, 0
        self.frame_time = self._pulses * max(period, 30_000) / 1e9

    def _edge(self, level: bool, due: int, deadline: int = 0) -> tuple[int, int]:
        clock = time.perf_counter_ns
        early = clock()
        while early < due:
            early = clock()
        if not deadline or early <= deadline:  # too late to rise: the line stays low
            self._en.value = level
        return early, clock()

    def _transmit(self, frame: int, detect: bool) -> int:
        # Against a busy thread, keep the GIL for the whole frame. A restart suggests that the pin's
        # writes give it away, so then ask for it back soon. Every eighth resend switches tactics.
        with self._lock:
            interval = sys.getswitchinterval() + 5e-7  # setting it rounds down
            try:
                sys.setswitchinterval(30e-6 if self._failures & 8 else 2 * self.frame_time)
                time.sleep(0.0001)  # a task that has just woken is the last to be preempted
                outcome = super()._transmit(frame, detect)
            finally:
                sys.setswitchinterval(interval)
        count = self._failures + 1 if outcome else self._failures & 8
        self._failures = count | 8 if outcome == _LOST else count
        return outcome

    def _burst(self, pulses: int, detect: bool) -> int:
        gc.disable()
        edge, period, bits = self._edge, self._period, self._bits
        short = max(4_000, period - 345_000)
        due = time.perf_counter_ns() + 10_000
        if detect:
            window, rose = edge(True, 0)
            fell = edge(False, rose + 120_000)[1]
            rose = edge(True, fell + 290_000, window + 980_000)[1]
            if rose > window + 980_000:
                return _LOST
            due = rose + 10_000
        good = low_ok = True
        close_by = 0
        write = 1_000_000  # the quickest write so far
        for index in range(self._pulses):
            falling, fell = edge(False, due)
            write = min(write, fell - falling)
            if index and not (low_ok and fell <= close_by):  # the verdict on the pulse before
                good = False
                if bits == 8 and index > 9:
                    return _LOST
            end = index % (bits + 1) == bits
            one = pulses >> index & 1 or (bits == 24 and index > 15 and not good)
            if one:
                low = 4_000 if end else short
            else:
                low = min(max(period - short, 20_000 + 6 * write), 352_000 - 2 * write)
            rising, rose = edge(True, fell + low, falling + 900_000)
            longest = rose - falling
            if longest > 900_000:  # longer than a detection pulse can be
                return self._abandon(index, one)
            low_ok = longest <= (180_000 if one and not end else 360_000)
            close_by = rising + (360_000 if one else min(180_000, (rising - fell) // 2 - 2_000))
            due = rose + (2 * longest + 4_000 if one and not end else 4_000)
            if not end:  # fill the period, as far as this pulse's limits allow
                due = max(due, min(fell + period, close_by - 2 * write))
        if not (good and low_ok):
            return _LATE
        if not self._sense:
            return _SENT
        while time.perf_counter_ns() < due:
            pass
        if not self._sense.value:
            return self._released()
        # After a pause, a high line may only mean that the acknowledge is over.
        return _MISSED if time.perf_counter_ns() < falling + 30_000 + 4 * write else _LATE


class _CoarseBitBang(_BitBang):
    """For CircuitPython: the slow work, and each look at the clock, go in the long phases."""

    def _tune(self, period: int) -> None:
        from microcontroller import delay_us

        self._delay, self._clock = delay_us, getattr(time, "monotonic_ns", int)
        self._bit, self._short, self._step, self._longs = 0, 3, 0, [0, 0]  # in us
        # Rehearse with the line held low, to learn what a bit costs without a look and with one.
        costs = [min(self._rehearse(looks) for _ in range(3)) for looks in (0, 0x3FFFFFFF)]
        self._bit = max(period // 1000 + 4, 200, 2 * costs[0], costs[1])
        if max(2 * costs[0], costs[1]) > 360:
            raise RuntimeError("This pin is too slow for EasyScale: use another, or pwm=")
        self._short = max(3, self._bit - 346 - costs[0] // 4)
        self._step = self._short + costs[0] // 3  # about what a short phase comes to
        self._longs = [max(0, self._bit + 3 - self._short - cost) for cost in costs]
        self.frame_time = self._pulses * self._bit / 1e6

    def _rehearse(self, looks: int) -> int:
        start = _now()
        self._clock_out(0, 30, looks, False)
        # Less the cost of the call. Through a float, or CircuitPython 9 keeps it as a long integer.
        return int((_now() - start - 100_000) / 30_000)

    def _burst(self, pulses: int, detect: bool) -> int:
        if sys.implementation.version[0] == 9:  # its clock leaps at each whole second on an RP2040
            left = (1e9 - _now() % 1_000_000_000) / 1e9
            if left < self.frame_time + 0.004:
                time.sleep(left + 0.002)
        # Timestamps allocate, and a collection or a long search for free blocks is itself a pause.
        # So find blocks for them now that lie close together. Clearing a set frees one at once.
        for _ in range(40):
            blocks = [{0} for _ in range(36)]
            if 0 < id(blocks[-1]) - id(blocks[0]) < (8000 if self._longs[0] < 270 else 2000):
                break
        for block in blocks:
            block.clear()
        self._clock()  # the search back to the first of them
        gc.disable()
        if detect:
            window = self._clock()
            self._en.value = True
            self._delay(120)
            self._en.value = False
            self._delay(290)
            self._en.value = True
            if self._clock() - window > 950_000:
                return _LOST
        # Look on every fourth pulse, and on the last three of two bytes, which cannot be spoiled.
        return self._clock_out(
            pulses, self._pulses, 0x1111110 if self._bits == 24 else 0x39110, True
        )

    def _clock_out(self, pulses: int, count: int, looks: int, high: bool) -> int:
        pin, clock, delay = self._en, self._clock, self._delay  # four at once would allocate
        short, step, longs = self._short, self._step, self._longs
        sense, bit, due = self._sense, self._bit, -step - longs[1]
        outcome, one, unheard = _SENT, 1, False
        before = clock()
        for index in range(count):
            was_one, one = one, pulses >> index & 1
            if not was_one:
                pin.value = high
                delay(short)
            pin.value = False
            if one:
                delay(short)
                pin.value = high
                unheard = sense and sense.value  # what counts is the reading after the last pulse
            due += bit
            look = looks >> index & 1
            if look:
                now = clock()
                took, due = now - before, due + step * one
                if took > 1000 * (due + 110) and high:
                    if took > 1000 * (due + 900 - bit) or (self._bits == 8 and index > 9):
                        return self._abandon(index, one)
                    outcome = _LATE
                    pulses |= 0xFF0000 if self._bits == 24 else 0
                before, due = now, -step * one
            delay(longs[look])
        if sense and high and outcome == _SENT:
            return _MISSED if unheard else self._released()
        return outcome


class _PWM(_Link):
    """Dimming by the duty cycle of the caller's ``PWMOut``."""

    name = "pwm"

    def __init__(self, owned: list[Any], off_time: float, pwm: Any, en: Any) -> None:
        super().__init__(owned, off_time)
        self._pwm = pwm
        self._en = self._pin(en)

    def send(self, code: int) -> None:
        if not self._running:
            self._wake()
        self._pwm.duty_cycle = code
        if self._en and not self._running:
            time.sleep(0.007)  # a new duty takes effect at the end of a period, 5 ms at most
            self._en.value = True
        self._running = True

    def _lower(self) -> None:
        if self._en:
            self._en.value = False
        self._pwm.duty_cycle = 0


_BRIGHTNESS = const(0)
_CONTROL = const(1)
_STATUS = const(2)
_IDENTITY = const(3)
_MODES = {"smbus": 0b100, "pwm": 0b010, "dpst": 0b000}  # PWM_MD and PWM_SEL


class _SMBus(_Link):
    """The registers of a TPS61195."""

    name = "smbus"

    def __init__(self, owned: list[Any], i2c: Any, address: int, en: Any) -> None:
        from adafruit_bus_device.i2c_device import I2CDevice

        super().__init__(owned, 0.002)
        self._i2c, self._address = i2c, address
        self._device = I2CDevice(i2c, address, probe=False)
        self._buffer = bytearray(2)
        self._en = self._pin(en)
        self.mode = "smbus"
        self.revision: int | None = None

    def register(self, index: int, value: int | None = None) -> int:
        """Read a register, or write it."""
        if self._en and self._off_at is not None:
            raise RuntimeError("The TPS61195 does not answer while EN is low: set enabled = True")
        deadline = _now() + 1e9
        while not self._i2c.try_lock():  # `with device` would wait for ever
            if _now() > deadline:
                raise RuntimeError("The I2C bus stays locked: check for a missing unlock()")
            time.sleep(0.001)
        buffer, running, self._running = self._buffer, self._running, False
        try:
            buffer[0], buffer[1] = index, value or 0
            if value is None:
                self._device.write_then_readinto(buffer, buffer, out_end=1, in_start=1)
            else:
                self._device.write(buffer)
        except OSError as error:
            raise RuntimeError(
                f"No answer from a TPS61195 at 0x{self._address:02X}: check the address, that EN"
                " is high, and that SEL1 and SEL2 are strapped for SMBus"
            ) from error
        finally:
            self._i2c.unlock()
        self._running = running  # after an error the chip may have reset: set it up again
        return buffer[1]

    def send(self, code: int, mode: str | None = None) -> None:
        starting = not self._running
        if starting and self._off_at is not None:
            self._wake()
            if self._en:
                self._en.value = True
                time.sleep(0.01)  # for the chip's regulator; the datasheet gives no figure
        if self.revision is None:
            identity = self.register(_IDENTITY)
            if identity & 0xF8 != 0xA0:
                raise RuntimeError(f"Identity 0x{identity:02X} is no TPS61195: check the address")
            self.revision = identity & 7
        if self.mode == "pwm" and mode:  # in which the chip may keep the duty in this register
            self.register(_CONTROL, _MODES[mode])
        self.register(_BRIGHTNESS, code)
        if starting or mode:
            self.register(_CONTROL, _MODES[mode or self.mode] | 1)
        self._running = True

    def _lower(self) -> None:
        if self._en:
            self._en.value = False
        elif self.revision is not None:
            self.register(_CONTROL, _MODES[self.mode])


# --- Backlights ----------------------------------------------------------------------------------


class Backlight:
    """What every chip's class has. Make one of those, not this.

    A wrong value raises `ValueError` or `TypeError` before any pin moves. A link that failed raises
    `RuntimeError`; the properties then read the last level that is known to have arrived.
    """

    _GAIN = 0.0  # full-scale mA, times the resistor's ohms
    _RATING = 30  # mA
    _OFF_TIME = 0.0  # seconds from EN falling to the next start
    _PWM_OFF_TIME = 0.0  # the same, from the last PWM pulse
    _PWM_LEAST: tuple[tuple[int, int], ...] = ()  # up to each frequency, the least duty in percent
    _PWM_FROM = 0
    _STEPS: Sequence[int] = ()
    _LEAST = 1
    _ZERO_IS_OFF = False

    def __init__(self, name: str, ohms: float, brightness: float, wiring: Any) -> None:
        pwm, name = wiring.pwm, f"{name} (ohms, for {self._RATING} mA at most)"
        self._check_wiring(wiring)
        _check(name, ohms, int(self._GAIN / self._RATING * 100 + 1) / 100, 10_000_000)
        _check("brightness", brightness, 0.0, 1.0)
        self._full_scale = self._GAIN / ohms
        self._scale = _Scale(self._STEPS, self._LEAST) if pwm is None else self._pwm_scale(pwm)
        self._zero_is_off = self._ZERO_IS_OFF or pwm is not None
        self._code = 0
        self._enabled = True
        self._fade: tuple[int, int, float, float] | None = None  # start, target, began, duration
        self._owned: list[Any] = []
        self._link: Any = None
        try:
            if pwm is None:
                self._link = self._connect(wiring)
            else:
                self._link = _PWM(self._owned, self._PWM_OFF_TIME, pwm, wiring.pin)
            self._link.rest()  # how long the chip has been off is unknown
            self._set(self._scale.code(brightness))
        except BaseException:
            try:
                self.deinit()
            except RuntimeError:
                pass  # the first error says more
            raise

    def _pwm_scale(self, pwm: Any) -> _Scale:
        if not hasattr(pwm, "duty_cycle"):
            raise TypeError("pwm must be a pwmio.PWMOut")
        for limit, percent in self._PWM_LEAST:
            if self._PWM_FROM <= pwm.frequency <= limit:
                return _Scale(range(65536), (65535 * percent + 99) // 100)
        raise ValueError(
            f"The PWM frequency must be from {self._PWM_FROM} to {limit} Hz, not {pwm.frequency}."
            " On a Raspberry Pi, over 10000 Hz needs the hardware PWM overlay (dtoverlay=pwm)"
        )

    def _check_wiring(self, wiring: Any) -> None:
        pin, pwm, pwm_enable, ack, sense, rate = wiring
        for each in (pin, pwm_enable, sense):
            if hasattr(each, "duty_cycle"):
                raise ValueError("Pass a PWMOut as pwm=")
            if isinstance(each, (int, float, str)):
                raise TypeError(f"A pin must be a board pin or a DigitalInOut, not {each!r}")
        if pwm is not None and (ack or (pwm_enable, sense, rate) != (None, None, None)):
            raise ValueError("pwm_enable, ack, sense and bit_rate are for EasyScale, not pwm=")
        if rate is not None:
            _check("bit_rate", rate, 2_000, 160_000, True)

    def _connect(self, wiring: Any) -> _Link:
        if wiring.pin is None:
            raise ValueError("Pass a pin for EasyScale, or pwm= for PWM dimming")
        transport: Any = _FineBitBang if hasattr(time, "perf_counter_ns") else _CoarseBitBang
        if not hasattr(wiring.pin, "switch_to_output"):
            try:
                __import__("rp2pio")
                transport = _PIO
            except (ImportError, NotImplementedError):
                pass
        if (wiring.sense is not None) != (bool(wiring.ack) and transport is not _PIO):
            raise ValueError(
                "ack=True needs sense= on a bit-banged pin, and only there: a second pin, on the"
                " chip's side of a 6.8k series resistor"
            )
        return transport(self._owned, type(self), wiring)

    def _alive(self) -> Any:
        if self._link is None:
            raise ValueError("This backlight has been deinitialized: create a new one")
        return self._link

    def _absolute(self) -> _Scale:
        """The scale, for what is a share of the full-scale current."""
        self._alive()
        return self._scale

    def _take_over(self) -> None:
        if self._fade:
            code = self._link.halt()
            self._code, self._fade = self._fade[1] if code is None else code, None
            if self._zero_is_off and not self._code:
                self._link.stop()

    def _set(self, code: int) -> None:
        if self._fade:
            self._take_over()
        if self._enabled and (code or not self._zero_is_off):
            self._link.send(code)
        else:
            self._link.stop()
        self._code = code

    @property
    def brightness(self) -> float:
        """The share of the full-scale current, 0.0 to 1.0. Above zero is never dark."""
        return self._absolute().level(self.code)

    @brightness.setter
    def brightness(self, value: float) -> None:
        _check("brightness", value, 0.0, 1.0)
        self._set(self._absolute().code(value))

    @property
    def current(self) -> float:
        """The current in each string, in mA, from 0 to `full_scale_current`."""
        return self.brightness * self._full_scale

    @current.setter
    def current(self, value: float) -> None:
        _check("current", value, 0, self._full_scale)
        self.brightness = value / self._full_scale

    @property
    def code(self) -> int:
        """The chip's own number, or the duty cycle under PWM. Each assignment is sent."""
        self._alive()
        if self._fade:
            start, target, began, duration = self._fade
            if not self._link.busy():
                return target
            return self._scale.between(start, target, min(1, (_now() - began) / duration))
        return self._code

    @code.setter
    def code(self, value: int) -> None:
        link, scale = self._link or self._alive(), self._scale
        if type(value) is not int or not scale.least <= value <= scale.most:
            _check("code", value, 0, scale.most, True)
            if 0 < value < scale.least and link.name != "pwm":
                raise ValueError(
                    f"code must be 0 or 3 to 31: rising from {value} can skip soft start"
                )
            value = scale.least if value else 0
        self._set(value)

    @property
    def max_code(self) -> int:
        """The code for full scale."""
        return self._scale.most

    @property
    def full_scale_current(self) -> float:
        """The mA in each string at a `brightness` of 1.0, as set by the resistor."""
        return self._full_scale

    @property
    def interface(self) -> str:
        """The transport in use: ``"pio"``, ``"bitbang"``, ``"pwm"`` or ``"smbus"``."""
        return self._alive().name

    @property
    def enabled(self) -> bool:
        """`False` shuts the chip down, and `True` restarts it at the level last set."""
        self._alive()
        return self._enabled

    @enabled.setter
    def enabled(self, value: bool) -> None:
        if value not in (False, True):
            raise TypeError(f"enabled must be True or False, not {value!r}")
        link = self._alive()
        if not value:
            self._take_over()
            link.rest(0.0025)
        elif not self._fade and (self._code or not self._zero_is_off):
            link.send(self._code)
        self._enabled = bool(value)

    def fade(self, brightness: float, duration: float, *, wait: bool = True) -> None:
        """Move to a brightness, evenly to the eye. While not `enabled`, only keep it for later.

        :param brightness: Where to end, 0.0 to 1.0.
        :param duration: In seconds, up to a day.
        :param wait: `False` returns at once, and leaves the fade to PIO and DMA.
        """
        scale, link = self._absolute(), self._link
        _check("brightness", brightness, 0.0, 1.0)
        _check("duration", duration, 0, 86_400)
        if not wait and link.name != "pio":
            raise ValueError(f"wait=False needs PIO and DMA: Python sends each {link.name} step")
        began = _now()
        self._take_over()
        start, target = self._code, scale.code(brightness)
        if self._enabled and duration > link.frame_time and (wait or start or target):
            if not wait:
                first = max(start, scale.least)
                end = None if self._zero_is_off and not target else target
                duration -= link.frame_time
                words = link.plan(first, scale.crossings(start, target), end, duration)
                self._set(first)
                self._fade = (start, first, began, 1)  # until play has returned, in case of Ctrl-C
                link.play(words)
                self._fade = (start, target, _now(), duration * 1e9)
                return
            while True:
                left = duration - (_now() - began) / 1e9 - link.frame_time
                if left <= link.frame_time + 0.002:
                    break
                code = scale.between(start, target, 1 - left / duration)
                moved = code != self._code
                if moved:
                    self._set(code)
                if not (moved and link.frame_time):
                    time.sleep(0.001)
            time.sleep(max(left, 0))
        self._set(target)

    @property
    def fading(self) -> bool:
        """`True` until the last frame of a background fade is out."""
        link = self._alive()
        if self._fade and not link.busy():
            self._take_over()
            if link.ack:  # nothing could answer a miss during the fade
                self._set(self._code)
        return self._fade is not None

    def deinit(self) -> None:
        """Turn the light off and release the pins that the driver took. Safe to call twice."""
        try:
            if self._link:
                self.enabled = False
                if self._link.name == "pio" and self._link.ack:
                    self._link.rest()  # rp2pio lets go before it drops the pull-up: another blip
        finally:
            self._link = None
            while self._owned:
                self._owned.pop().deinit()

    def __enter__(self) -> Backlight:
        self._alive()
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()


class TPS61163(Backlight):
    """Two strings of up to 30 mA, in 511 steps.

    :param en: The pin wired to EN. With ``pwm``, leave it out if EN is tied to VIN.
    :param r_iset: The resistor on ISET, in ohms.
    :param brightness: The level to start at.
    :param pwm: A ``pwmio.PWMOut`` at 10 to 100 kHz, to dim by PWM and not by EasyScale.
    :param pwm_enable: The pin wired to the chip's PWM pin, for EasyScale, if that is not on VIN.
    :param ack: Have the chip acknowledge each frame.
    :param sense: The pin that reads the acknowledge when there is no PIO.
    :param bit_rate: From 2,000 to 160,000 bits a second; a ceiling when there is no PIO.
    """

    _GAIN = 1.229 * 1030 * 1000
    _OFF_TIME = 0.1025
    _PWM_OFF_TIME = 0.12
    _PWM_FROM = 10_000
    _PWM_LEAST = ((100_000, 1),)
    _STEPS = range(512)
    _FRAME = _frame_24
    _STREAMS = (1, 24)  # in a frame, and the bits in each

    def __init__(
        self,
        en: Any = None,
        *,
        r_iset: float = 63_400,
        brightness: float = 0.0,
        pwm: Any = None,
        pwm_enable: Any = None,
        ack: bool = False,
        sense: Any = None,
        bit_rate: int | None = None,
    ) -> None:
        wiring = _Wiring(en, pwm, pwm_enable, ack, sense, bit_rate)
        super().__init__("r_iset", r_iset, brightness, wiring)


class TPS61163A(TPS61163):
    """Driven like the `TPS61163`."""


class TPS61162A(TPS61163):
    """A `TPS61163A` whose output trips at 26.5 V, not 37.5 V."""


class TPS61165(Backlight):
    """One string, in 32 uneven steps. Zero is a shutdown, and codes 1 and 2 are refused.

    :param ctrl: The pin wired to CTRL, for EasyScale.
    :param r_set: The resistor from FB to ground, in ohms.
    :param pwm: In place of ``ctrl``, a ``pwmio.PWMOut`` on CTRL at 6.5 to 100 kHz.

    The other parameters are those of the `TPS61163`.
    """

    _GAIN = 200.0
    _RATING = 1200  # the switch's limit: the datasheet gives none for the string
    _OFF_TIME = _PWM_OFF_TIME = 0.0025
    _PWM_FROM = 6_500
    _PWM_LEAST = ((100_000, 5),)
    # The feedback voltage in mV. Raising it from under 10 mV can destroy the chip.
    _STEPS = (0, 5, 8, 11, 14, 17, 20, 23, 26, 29, 32, 35, 38, 44, 50, 56, 62, 68, 74, 80, 86, 92,
              98, 104, 116, 128, 140, 152, 164, 176, 188, 200)  # fmt: skip
    _LEAST = 3
    _ZERO_IS_OFF = True
    _FRAME = _frame_16
    _STREAMS = (2, 8)

    def __init__(
        self,
        ctrl: Any = None,
        *,
        r_set: float,
        brightness: float = 0.0,
        pwm: Any = None,
        ack: bool = False,
        sense: Any = None,
        bit_rate: int | None = None,
    ) -> None:
        if not (ctrl is None or pwm is None):
            raise ValueError("PWM goes on the CTRL pin itself: pass ctrl or pwm=, not both")
        super().__init__("r_set", r_set, brightness, _Wiring(ctrl, pwm, None, ack, sense, bit_rate))


class TPS61161(TPS61165):
    """Driven like the `TPS61165`, with a 0.7 A switch."""

    _RATING = 700


class TPS61160(TPS61161):
    """A `TPS61161` whose output trips at 26 V, not 38 V."""


Status = namedtuple("Status", "fault thermal_shutdown over_current backlight_on failed_strings")


class TPS61195(Backlight):
    """Eight strings of up to 30 mA, in 255 steps over SMBus.

    :param i2c: A ``busio.I2C``.
    :param address: The chip's 7-bit address. The default is assumed, not from the datasheet.
    :param r_iset: The resistor on ISET, in ohms.
    :param brightness: The level to start at.
    :param en: The pin wired to EN, unless that is tied high.
    :param pwm: In place of ``i2c``, a ``pwmio.PWMOut`` on DPWM at 200 Hz to 20 kHz.
    """

    _GAIN = 1.229 * 1060 * 1000
    _PWM_OFF_TIME = 0.002
    _PWM_FROM = 200
    _PWM_LEAST = ((1_000, 1), (2_000, 2), (5_000, 5), (10_000, 10), (20_000, 20))
    _STEPS = range(256)

    def __init__(
        self,
        i2c: Any = None,
        *,
        address: int = 0x2C,
        r_iset: float = 64_900,
        brightness: float = 0.0,
        en: Any = None,
        pwm: Any = None,
    ) -> None:
        _check("address", address, 0x08, 0x77, True)
        if (i2c is None) == (pwm is None):
            raise ValueError("Pass either i2c or pwm=. To use both, pass i2c and set mode")
        if pwm is None and not hasattr(i2c, "try_lock"):
            raise TypeError("i2c must be a busio.I2C; pass a PWMOut as pwm=")
        self._i2c, self._address = i2c, address
        super().__init__("r_iset", r_iset, brightness, _Wiring(en, pwm, None, False, None, None))

    def _connect(self, wiring: Any) -> _Link:
        return _SMBus(self._owned, self._i2c, self._address, wiring.pin)

    def _bus(self) -> Any:
        if self.interface != "smbus":
            raise RuntimeError("This needs SMBus: pass i2c in place of pwm=")
        return self._link

    def _absolute(self) -> _Scale:
        if self.interface == "smbus" and self.mode != "smbus":
            raise RuntimeError(f"In {self.mode} mode the level depends on DPWM: use code")
        return self._scale

    @property
    def mode(self) -> str:
        """What sets the level: ``"smbus"``, ``"pwm"`` (the DPWM pin) or ``"dpst"`` (their product).

        The driver cannot see DPWM, so in the last two `brightness`, `current` and `fade` raise
        `RuntimeError`. `code` is still the brightness register.
        """
        return self._bus().mode

    @mode.setter
    def mode(self, value: str) -> None:
        bus = self._bus()
        if value not in _MODES:
            raise ValueError(f'mode must be "smbus", "pwm" or "dpst", not {value!r}')
        if self._enabled:
            bus.send(self._code, value)
        bus.mode = value

    @property
    def status(self) -> Status:
        """The faults, from one read: ``fault``, ``thermal_shutdown``, ``over_current``,
        ``backlight_on`` and ``failed_strings`` (0, 1, or 2 for two or more)."""
        bits = self._bus().register(_STATUS)
        failed = 2 if bits & 0x20 else bits >> 4 & 1
        return Status(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0, bits & 8 > 0, failed)

    @property
    def revision(self) -> int:
        """The silicon revision, 0 to 7."""
        return self._bus().revision

    def clear_faults(self) -> None:
        """Blink off and on, to try failed strings again. An over-current latch needs ``en``."""
        self._alive().stop()
        self._set(self._code)
