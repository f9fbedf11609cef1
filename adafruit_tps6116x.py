# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""CircuitPython driver for TI's TPS6116x, TPS61158 and TPS61195 backlight chips."""

# Hardware:
# * A TPS61158, TPS61160, TPS61161, TPS61162A, TPS61163, TPS61163A, TPS61165 or TPS61195, with its
#   boost converter and its LEDs.
# * A board with CircuitPython 9.1 or later, or a Linux computer with Blinka.
#
# Libraries:
# * On an RP2040 or RP2350: adafruit_pioasm.
# * For a TPS61195: adafruit_bus_device, which most firmware has built in.
# * On Linux: the rest of this project's pip package, and pyserial to use a UART.
#
# The first class of each family, at the end of this file, has an example.
#
# The file reads from top to bottom as three layers, and each layer uses only the ones above it:
#
# 1. Facts, frames and arithmetic: what the datasheets say.
# 2. Transports: PIO, bit-bang, PWM and SMBus, which get a code to the chip.
# 3. Backlights: the classes that you use.
#
# A "code" is the chip's own number for a current. A "level" is a share of the full-scale current,
# from 0.0 to 1.0. A "frame" carries one code in EasyScale, TI's one-wire protocol, and is made of
# one or two "streams" of bits. The manual's page "How EasyScale works" has a picture.
#
# A board needs heap for each annotation while it imports this file as source, but none for a
# comment. So the types are in "# type:" comments, which mypy checks. Editors read the stubs.

from __future__ import annotations

import gc
import sys
import time
from array import array
from collections import namedtuple

from micropython import const

TYPE_CHECKING = False  # a type checker takes it to be true
if TYPE_CHECKING:
    from typing import *

    from tps6116x_linux.hardware_types import *

__version__ = "0.5.0"

# --- 1. Facts, frames and arithmetic -------------------------------------------------------------


def _frame(chip, code, rfa):
    # type: (_Chip, int, bool) -> int
    # A frame's bits, which are sent from bit 0 up. RFA is the request for acknowledge.
    if chip.streams == 1:  # the code, RFA in bit 10, and the address in bits 16 to 23
        return chip.address << 16 | rfa << 10 | code
    # Two streams of 8 bits: the address, then the code with RFA in bit 7.
    frame = (rfa << 7 | code) << 8 | chip.address
    # Each byte goes high bit first, so mirror it: swap its halves, then pairs, then single bits.
    frame = (frame & 0xF0F0) >> 4 | (frame & 0x0F0F) << 4
    frame = (frame & 0xCCCC) >> 2 | (frame & 0x3333) << 2
    return (frame & 0xAAAA) >> 1 | (frame & 0x5555) << 1


# fmt: off
class _Protocol:
    # The timing of EasyScale, under the datasheet's symbols. Each bit has a short and a long phase.

    t_es_delay_us = 100     # at least: EN high, before the detection pulse
    t_es_det_us = 260       # at least: EN low, which is the detection pulse
    t_es_win_us = 1000      # at most: from the first rise to the end of the detection pulse
    shortest_us = 2.0       # at least: t_start, t_EOS, the wait for t_valACK, and a short phase
    longest_us = 360        # at most: t_EOS and a long phase; a short phase may be half as long
    t_ACKN_us = 512         # at most: the chip's acknowledge
    max_rate = 160_000      # bits a second

    margin = 1.2            # PIO makes t_es_delay and t_es_det this many times their minimum
    rate = 110_000          # PIO's default, in bits a second


class _SlowProtocol(_Protocol):
    # The timing that TI's Linux driver uses for a TPS61158.

    t_es_det_us = 450
    shortest_us = 3.5
    t_ACKN_us = 900
    max_rate = 50_000

    margin = 1.05           # which leaves room for the first frame within t_es_win
    rate = 49_000


# Each chip has a row that gives all of these facts, so no chip inherits a fact from another.
_Chip = namedtuple("_Chip", [
    "protocol",             # one of the two classes above
    "streams",              # in a frame
    "bits",                 # in a stream
    "address",              # in the frame
    "pin",                  # the name of the pin that takes EasyScale
    "gain",                 # full-scale mA, times the resistor's ohms
    "rating",               # mA in a string, or the switch's limit where none is given
    "steps",                # the relative current for each code
    "least_code",           # the lowest code above zero that is safe
    "shutdown",             # seconds of low that are sure to shut the chip down
    "off_time",             # seconds from that fall to the next start
    "pwm_off_time",         # seconds from the last PWM pulse to the next start
    "pwm_from",             # Hz
    "least_duty",           # pairs: a highest frequency in Hz, and its least duty in percent
])

_TPS61163 = _Chip(          # and the TPS61162A and TPS61163A
    protocol=_Protocol, streams=1, bits=24, address=0x8F, pin="EN",
    gain=1229 * 1030, rating=30, steps=range(512), least_code=1,
    shutdown=0.0025, off_time=0.1025, pwm_off_time=0.12,
    pwm_from=10_000, least_duty=((100_000, 1),),
)

# Raising the feedback voltage from under 10 mV can skip soft start and destroy the chip. So the
# least code is 3, and the least duty is 5%. Under 6.5 kHz, the chip can mistake a low for the
# detection pulse.
_FEEDBACK_MV = (0, 5, 8, 11, 14, 17, 20, 23, 26, 29, 32, 35, 38, 44, 50, 56,
                62, 68, 74, 80, 86, 92, 98, 104, 116, 128, 140, 152, 164, 176, 188, 200)
_TPS61165 = _Chip(
    protocol=_Protocol, streams=2, bits=8, address=0x72, pin="CTRL",
    gain=200, rating=1200, steps=_FEEDBACK_MV, least_code=3,
    shutdown=0.0025, off_time=0.0025, pwm_off_time=0.0025,
    pwm_from=6_500, least_duty=((100_000, 5),),
)

_TPS61161 = _Chip(          # and the TPS61160. Assumed: steps, least_code and least_duty.
    protocol=_Protocol, streams=2, bits=8, address=0x72, pin="CTRL",
    gain=200, rating=700, steps=_FEEDBACK_MV, least_code=3,
    shutdown=0.0025, off_time=0.0025, pwm_off_time=0.0025,
    pwm_from=6_500, least_duty=((100_000, 5),),
)

_TPS61158 = _Chip(          # assumed: gain, steps, least_code and least_duty
    protocol=_SlowProtocol, streams=2, bits=8, address=0x58, pin="CTRL",
    gain=200, rating=30, steps=_FEEDBACK_MV, least_code=3,
    shutdown=0.004, off_time=0.004, pwm_off_time=0.004,
    pwm_from=20_000, least_duty=((100_000, 5),),
)

_TPS61195 = _Chip(          # which has SMBus, and no EasyScale
    protocol=None, streams=0, bits=0, address=None, pin="EN",
    gain=1229 * 1060, rating=30, steps=range(256), least_code=1,
    shutdown=0.002, off_time=0.002, pwm_off_time=0.002,
    pwm_from=200, least_duty=((1_000, 1), (2_000, 2), (5_000, 5), (10_000, 10), (20_000, 20)),
)
# fmt: on


_GAMMA = const(2.2)  # perceived brightness is the current to the power of 1 / _GAMMA
_END_TOLERANCE = const(0.001)  # a level this near to 0 or 1 may be treated as that end
_NEARLY_FULL = const(0.999)  # 1 - _END_TOLERANCE
_FLOAT_ERROR = const(2e-6)  # the relative error of two sums in a board's 30-bit floats


def _check_number(name, value, low=0.0, high=1.0, allowance=0):
    # type: (str, Any, float, float, float) -> Any
    # Return the value if it is a number from `low` to `high`. If `high` is an int, so must the
    # value be. With an `allowance`, a value up to that share over `high` is treated as `high`, and
    # a value a little under `low` is treated as `low`.
    kind = type(value)
    if hasattr(value, "__float__") and "bool" not in str(kind):  # this accepts NumPy's numbers too
        kind = int if hasattr(value, "__index__") and not value % 1 else float
        value = kind(value)
    whole = isinstance(high, int)
    number = kind is int or (kind is float and not whole)
    if number and low - min(allowance, _END_TOLERANCE) * high <= value <= high + allowance * high:
        return max(low, min(value, high))
    what = f"{value:g}" if number and kind is float else repr(value)
    text = "an integer" if whole else "a number"
    error = ValueError if number else TypeError
    raise error(f"{name} must be {text} from {round(low, 2)} to {round(high, 2)}, not {what}")


def _check_brightness(value, advice=""):
    # type: (Any, str) -> float
    # Check a brightness. `advice` ends the message for a value that is only a step out of range.
    try:
        return _check_number("brightness", value, allowance=_END_TOLERANCE)
    except ValueError as error:
        if 2 <= value <= 100:
            value = float(value)
            advice = f". For {value:g}%, write {value / 100:g}"
        elif 100 < value <= 255:
            advice = f". For a scale of 0 to 255, divide by 255: {float(value):g} / 255"
        elif not -1 <= value < 2:
            raise
        raise ValueError(str(error) + advice) from None


def _check_step(amount):
    # type: (Any) -> float
    # Check the amount of a step. More than the whole range is the same as the whole range.
    try:
        return _check_number("amount", amount, -1.0)
    except (TypeError, ValueError) as error:
        kind = type(error)
    if kind is TypeError or not abs(amount) < float("inf"):
        raise kind(f"amount must be a finite number, not {amount!r}")
    return 1.0 if amount > 0 else -1.0


def _is_left_by_rounding(value, level, step):
    # type: (float, float, float) -> bool
    # Whether `value` is `level + step`, and only rounding error keeps that sum from being 0 or 1.
    left = 1 - value if step > 0 else value
    # Near zero a sum is exact, so a tiny floor of the user's own is not mistaken for rounding.
    error = min(_FLOAT_ERROR * level, _END_TOLERANCE * value)
    return left < min(_END_TOLERANCE, abs(step) / 4) and abs(level + step - value) <= error


def _full_scale_current(chip, name, ohms):
    # type: (_Chip, str, Any) -> float
    # The full-scale mA that a resistor gives. `name` is the constructor's argument for it.
    if ohms is None and name == "r_iset":  # which only milliamps need
        return 0
    least = int(100 * chip.gain / chip.rating + 1) / 100  # rounded up to a hundredth of an ohm
    try:
        return chip.gain / _check_number(name, ohms, least, 1e7)  # more than any real resistor
    except (TypeError, ValueError) as error:
        kind = type(error)
    text = f"Pass {name}=, the resistor that sets the current, in ohms"
    if kind is ValueError and ohms < least:
        text = (
            f"{name}={ohms} is too small: for {chip.rating} mA at most, use {least:g} ohms or more"
        )
        if 1000 < least <= 1000 * ohms < 1e6:
            text += f". Did you mean {1000 * float(ohms):g}?"
    raise kind(text)


class _Scale:
    # Converts between a chip's codes and levels. Code n gives a current in proportion to
    # `steps[n]`. It holds no state.

    def __init__(self, steps, least_code):
        # type: (Sequence[int], int) -> None
        self.steps = steps
        self.least_code = least_code  # the lowest code above zero that may be sent
        self.max_code = len(steps) - 1
        self.dimmest = self.level(least_code)
        self.zero_is_off = least_code > 1  # the chip cannot dim to zero, so it is shut down
        # Uneven steps get a table of the nearest code for each half millivolt, as a search is slow
        # on a board. Each code fills it up to the midpoint between its own voltage and the next.
        self.nearest = nearest = bytearray()
        if steps[-1] != self.max_code:
            for code in range(least_code, self.max_code):
                while len(nearest) < steps[code] + steps[code + 1]:
                    nearest.append(code)
            while len(nearest) <= 2 * steps[-1]:
                nearest.append(self.max_code)

    def level(self, code):
        # type: (int) -> float
        return self.steps[code] / self.steps[-1]

    def code(self, level):
        # type: (float) -> int
        # The nearest code, but never a dark one for a level above zero.
        if level < self.dimmest:
            return self.least_code if level > 0 else 0
        if self.nearest:
            return self.nearest[int(2 * level * self.steps[-1])]
        return int(level * self.max_code + 0.5)

    def at_least_dimmest(self, level):
        # type: (float) -> float
        # Raise a level that is above zero to the dimmest that the chip can give.
        return float(level and max(level, self.dimmest))

    def level_to_assign(self, value, level, step):
        # type: (Any, float, float) -> float
        # Check a new brightness, and return the level that it sets. `level` is the present level,
        # and `step` is the change that led to it.
        try:
            value = _check_brightness(value, ". To stop at an end, use step()")
        except ValueError:
            reach = self.dimmest + _FLOAT_ERROR
            if 0 < level < 1 and level - reach < value < level + reach:
                return float(value > 1)  # a small step past an end stops there
            raise
        if _is_left_by_rounding(value, level, step):
            return float(step > 0)
        jump = abs(value - level) >= self.dimmest or (not level and value < _END_TOLERANCE)
        return self.at_least_dimmest(value) if jump else value


class _Curve:
    # A move to the level `target`, along a straight line in perceived brightness. It begins at the
    # chip's `code`, and at a `level` that is not rounded to a code. Otherwise, fades that each
    # interrupt the one before might never move.

    def __init__(self, scale, code, level, target, seconds):
        # type: (_Scale, int, float, float, float) -> None
        self.scale = scale
        self.target = target
        self.seconds = seconds
        self.origin = level ** (1 / _GAMMA)
        self.span = target ** (1 / _GAMMA) - self.origin
        # With this many equal steps of time, none is more than one code or 2% of the level.
        self.steps = 480 * abs(self.span) + 1
        last = self.last = scale.code(target)
        # Take the middle one of the three, so that the first step never goes the wrong way.
        first = sorted((code, scale.code(level) if level >= _END_TOLERANCE else 0, last))[1]
        # The steps stay lit, and short of the last code, which only the last step sends.
        self.low = (first or last) and max(min(first, last + 1), scale.least_code)
        self.high = max(first, last - 1, self.low)
        self.first = self.low if first < last else self.high

    def level_after(self, elapsed):
        # type: (float) -> float
        progress = min(elapsed / self.seconds, 1) if self.seconds else 1
        return max(0, self.origin + self.span * progress) ** _GAMMA

    def code_after(self, elapsed):
        # type: (float) -> int
        return max(self.low, min(self.scale.code(self.level_after(elapsed)), self.high))


# --- 2. Transports -------------------------------------------------------------------------------

_NS_PER_SECOND = const(1_000_000_000)
_IS_CPYTHON = hasattr(time, "perf_counter_ns")  # true under Blinka, and false on a board

_Wiring = namedtuple(
    "_Wiring", ["pin", "pwm", "pwm_enable", "ack", "sense", "bit_rate", "gate", "i2c", "address"]
)


def _now_ns():
    # type: () -> float
    # Use only the difference of two readings. After a long uptime, adding a float to a reading
    # would lose whole seconds.
    try:
        return time.monotonic_ns()
    except (AttributeError, NotImplementedError):  # a build with no long integers
        return time.monotonic() * _NS_PER_SECOND


def _seconds_since(began):
    # type: (float) -> float
    return (_now_ns() - began) / _NS_PER_SECOND


def _sleep_at_least(seconds):
    # type: (float) -> None
    time.sleep(seconds + 0.003)  # CircuitPython's sleep can end 2 ms early


def _make_output(pin, high):
    # type: (DigitalPin, bool) -> None
    # On some Linux boards, Blinka's switch_to_output loses the value that it is given.
    pin.switch_to_output(high)
    pin.value = high


def _rises_on_an_esp32(pin):
    # type: (Any) -> bool
    # An ESP32 pulls a released pin up. Use that pull-up to see whether a resistor holds it low.
    if sys.platform != "Espressif":
        return False
    pin.switch_to_input(__import__("digitalio").Pull.UP)
    return pin.value


class _Transport:
    # A transport gets codes to one chip. This base class is all that a backlight asks of it.
    # Subclasses call their base by name, because `super()` takes heap on a board.

    frame_time = 0.0  # seconds for one send
    restarts = 0  # of the chip, to recover from a failure
    is_shared = True  # whether other code may be able to start the chip
    can_fade_in_background = False
    rests_high = False  # whether releasing the pins would start the chip at full scale
    listens = False  # whether the pin has its pull-up on, to hear the acknowledge

    # Each transport defines its name, and these two methods.
    name: str
    send: Any  # (code): starts the chip if it is off
    turn_off: Any  # sets the pins or registers that shut the chip down

    def __init__(self, owned, off_time):
        # type: (list[Releasable], float) -> None
        self.owned = owned  # the objects that the backlight must release
        self.off_time = off_time
        self.off_at = None  # type: float | None
        self.running = False  # true only while the chip is known to be listening
        self.has_failed = False  # the last attempt failed or was interrupted

    def stop(self, has_failed=False):
        # type: (bool) -> None
        # Shut the chip down, without waiting. Do so even if it should be off already, as other code
        # may have changed a pin, a port or a register since. Then its time off begins again too.
        self.running = False
        self.has_failed = has_failed
        self.turn_off()
        if self.off_at is None or self.is_shared:
            self.off_at = _now_ns()

    def time_off_left(self, seconds=0):
        # type: (float) -> float
        # The seconds until the chip has been off for `seconds`, or by default for `off_time`.
        if self.off_at is None:
            return 0
        return max(0, (seconds or self.off_time) - _seconds_since(self.off_at))

    def stay_off(self, seconds=0):
        # type: (float) -> None
        # Wait until the chip's time off is over. If it has not begun, shut the chip down first.
        if self.off_at is None:
            self.stop()
        left = self.time_off_left(seconds)
        if left:
            _sleep_at_least(left)

    def prepare_to_start(self):
        # type: () -> None
        self.stay_off()
        self.off_at = None

    def claim(self, pin, low=True):
        # type: (Any, bool) -> Any
        # Take a board pin or the caller's own pin object. By default, drive it low.
        if pin is not None:
            is_ours = not hasattr(pin, "switch_to_output")
            if is_ours:
                from digitalio import DigitalInOut

                pin = DigitalInOut(pin)
                self.owned.append(pin)
            if low:  # and one such pin that stays low keeps the chip off
                self.rests_high = self.rests_high and is_ours and _rises_on_an_esp32(pin)
                _make_output(pin, False)
        return pin


# The outcomes of an attempt to send a frame. tps6116x_linux uses the same numbers.
_SENT = const(0)
_MISSED = const(1)  # no acknowledge
_STUCK = const(2)  # the line stayed low
_LATE = const(3)  # a phase broke its limit, but the chip is still listening
_LOST = const(4)  # a phase broke its limit, and only a restart makes the chip's state known
_LOST_IN_LAST_BIT = const(5)  # lost during the last data bit, a 1, which the next fall ends


class _EasyScale(_Transport):
    # The retries that PIO, bit-bang and the UART share.

    transmit: Any  # (code, detect): one attempt, after detection if asked
    sender: Any  # times the pulses, in a transport where they can be late
    has_answered = False  # whether the chip has ever acknowledged a frame
    rests_high = True  # as a UART's TX does, until a pin is claimed that does not

    def __init__(self, owned, chip, wiring):
        # type: (list[Releasable], _Chip, _Wiring) -> None
        _Transport.__init__(self, owned, chip.off_time)
        self.chip = chip
        # With `confirms`, the chip is asked to acknowledge. With `ack`, it must.
        self.ack = self.confirms = bool(wiring.ack)
        self.rate = wiring.bit_rate
        if self.rate is not None:  # under 2,000, a long phase would be over its limit
            self.rate = _check_number("bit_rate", self.rate, 2_000, chip.protocol.max_rate)
        self.pwm_enable = self.claim(wiring.pwm_enable)

    def turn_off(self):
        # type: () -> None
        if self.pwm_enable:
            self.pwm_enable.value = False

    def send(self, code):
        # type: (int) -> None
        # A buffer in the line looks like a missing chip, and drives against each acknowledge. So a
        # chip that has never answered gets one request fewer.
        misses = 0 if self.has_answered else 1
        # If this call starts the chip, the chip is at full scale until a frame arrives.
        started = False
        try:
            for attempt in range(30):  # a busy computer can need many
                detect = not self.running
                if detect:
                    started = True
                    self.restarts += self.has_failed
                    self.prepare_to_start()
                    if attempt > 1:  # vary the timing, so as not to keep meeting periodic work
                        time.sleep(attempt % 8 / 1000)
                    if self.pwm_enable:
                        self.pwm_enable.value = True
                self.running, self.has_failed = False, True  # so that a restart follows a Ctrl-C
                outcome = self.transmit(code, detect)
                if outcome == _SENT:
                    self.running, self.has_failed = True, False
                    self.has_answered |= self.confirms
                    return
                misses += outcome in (_MISSED, _STUCK)
                if outcome == _LATE or (outcome == _MISSED and misses == 1):
                    time.sleep(0.003)  # an idle line ends a partial frame
                    self.running = True
                    continue
                # Stay high for twice as long as any low, or the chip would read that 1 as a 0.
                if outcome == _LOST_IN_LAST_BIT:
                    _sleep_at_least(2 * self.chip.shutdown)
                self.stop(True)
                if misses == 3:  # it was sent, sent again, and sent after a restart
                    break
            raise RuntimeError(self.explain(outcome))
        except BaseException:  # this includes a Ctrl-C and a MemoryError
            if started:
                self.stop(True)
            raise

    def explain(self, outcome):
        # type: (int) -> str
        pin = self.chip.pin
        if outcome == _MISSED:
            return (
                "No acknowledge: check the chip's supply, the wires to its"
                f" {'EN, PWM' if pin == 'EN' else pin} and GND, and that the class is the chip's"
                " own. If the line has a buffer or a level shifter in it, pass ack=False"
            )
        if outcome == _STUCK:
            text = ", a capacitor, or a pull-down on it" if self.ack else ""
            return f"{pin} is stuck low: check for a short to GND{text}"
        return f"The processor is too busy for EasyScale: {self.sender.advice}, or use pwm="


# This is a copy of pio/easyscale.pio, which explains the program. `make pio` rewrites it.
# {ack} marks an instruction that the small variant, for ack=False, leaves out.
# fmt: off
_PROGRAM = const(                         # cycles    the datasheet's symbol
    "next:\n"
        "pull block\n"                    # 1
        "out x 1\n"                       # 1
        "jmp !x hold\n"                   # 1
    # start
        "set pins 1 [31]\n"               # 32        t_start
    "bit:\n"
        "set pins 0 [1]\n"                # 2
        "mov x y\n"                       # 1
    "lead:\n"
        "jmp x-- lead\n"                  # Y + 1
        "out pins 1\n"                    # 1
        "mov x isr\n"                     # 1
    "middle:\n"
        "jmp x-- middle\n"                # ISR + 1
        "set pins 1\n"                    # 1
        "mov x y\n"                       # 1
    "tail:\n"
        "jmp x-- tail\n"                  # Y + 1
        "jmp !osre bit\n"                 # 1
    # eos
        "set pins 0 [15]\n"               # 16        t_EOS
        "out x 7 [15]\n"                  # 16        t_valACK
        "{ack}jmp !x rise\n"              # 1
        "{ack}set pindirs 0\n"            # 1
    "rise:\n"
        "set pins 1 [22]\n"               # 23
    "listen:\n"
        "{ack}jmp pin report\n"           # 1         t_ACKN
        "{ack}jmp x-- listen [22]\n"      # 23
    "report:\n"
        "{ack}set pindirs 1\n"            # 1
        "{ack}mov osr isr\n"              # 1
        "{ack}mov isr x\n"                # 1
        "{ack}push noblock\n"             # 1
        "{ack}mov isr osr\n"              # 1
        "jmp next\n"                      # 1
    "hold:\n"
        "out pins 1\n"                    # 1         t_es_delay, t_es_det, t_es_win
        "out x 19\n"                      # 1
    "pause:\n"
        "wait 0 irq 4 rel [31]\n"         # 32
        "jmp x-- pause [31]\n"            # 32
)
# fmt: on

# The state machine's clock is set so that this many cycles make the chip's shortest phase.
_SHORT_PHASE = const(10)
_HOLD_UNIT = const(64)  # cycles in one unit of a hold

# The fields of a FIFO word. A stream's word is `samples | bits | _IS_STREAM`. A hold keeps the line
# high or low for a time, and its word is `tag | length | pin value`.
_IS_STREAM = const(1)  # bit 0
_HIGH = const(2)  # bit 1
_LENGTH_AT = const(2)
_TAG_AT = const(21)
# The program answers each stream with the samples that were left when the line was high.
_ALL_SAMPLES = const(127)


def _assemble(listens):
    # type: (bool) -> tuple[array[int], ...]
    # Assemble the program, and the instructions that Python runs directly on the state machine.
    # pioasm takes 9 KB of heap, so it is unloaded again unless the user's code has imported it.
    loaded = "adafruit_pioasm" in sys.modules
    from adafruit_pioasm import assemble

    if not loaded:
        sys.modules.pop("adafruit_pioasm", None)
    # fmt: off
    return (
        assemble(_PROGRAM.format(ack="" if listens else ";")),
        assemble("mov y isr\n"         # set_count: pass the last count on to Y
                 "mov isr null\n"
                 "set x 0\n"           # these two go in once for each five bits of the next
                 "in x 5"),
        assemble("set pindirs 1\n"     # init: take the line low
                 "irq clear 4 rel"),   # and do not be parked
        assemble("irq 4 rel"),         # park
        assemble("mov x isr\n"         # flush: report the hold's tag
                 "mov isr osr\n"
                 "push noblock\n"
                 "mov isr x\n"
                 "pull noblock\n"      # empty the FIFO
                 "pull noblock\n"
                 "pull noblock\n"
                 "pull noblock\n"
                 "set x 0\n"           # and end the hold
                 "irq clear 4 rel"),
    )
    # fmt: on


class _PIO(_EasyScale):
    # EasyScale from a state machine, which times everything shorter than a shutdown.

    name = "pio"
    is_shared = False  # the state machine holds the pin
    can_fade_in_background = True
    rests_high = False
    # State machines share a program only if it is one object.
    programs = {}  # type: dict[bool, tuple[array[int], ...]]

    def __init__(self, owned, chip, wiring):
        # type: (list[Releasable], _Chip, _Wiring) -> None
        _EasyScale.__init__(self, owned, chip, wiring)
        self.listens = self.ack or wiring.ack is None
        protocol = chip.protocol
        rate = self.rate or protocol.rate
        per_us = 0.98 * _SHORT_PHASE / protocol.shortest_us  # cycles, with a margin of 2%
        clock = 1000 * round(1000 * per_us)  # in Hz; rounded in kHz, as a board's floats are short
        # A bit needs at least a short phase, and a long phase of twice that length.
        cycles = max(clock // rate, 3 * _SHORT_PHASE + 1)
        # This short phase tolerates the slowest rise: half the minimum, plus a sixth of the bit.
        short = (cycles + 3 * _SHORT_PHASE + 2) // 6
        # Keep the long phase within its limit, with 15 us to spare for a slow rise.
        short = max(short, cycles - int((protocol.longest_us - 15) * per_us))
        self.frequency = min(clock, cycles * rate)
        self.make_machine(wiring.pin, short, cycles - short)

        units = protocol.margin * per_us / _HOLD_UNIT  # in a microsecond of detection
        delay = int(protocol.t_es_delay_us * units) << _LENGTH_AT | _HIGH
        # The words are signed, as a board must allocate an integer of 2**30 or more.
        self.detect = array("i", (delay, int(protocol.t_es_det_us * units) << _LENGTH_AT))
        # Besides its bits, a stream has cycles for t_start, for t_EOS and to sample the line.
        self.cycles = chip.streams * (chip.bits * cycles + (98 if self.listens else 91))
        self.frame_time = self.cycles / self.machine.frequency
        self.answers = array("H", [0] * chip.streams)

        # Only a frame's last word depends on the code. Looking it up is quicker than making it.
        word = _frame(chip, 0, False) << 1 | _IS_STREAM
        self.words = array("i", [word & 0x1FF] * chip.streams)
        self.last_words = range(word, word + 1024, 2)  # type: Sequence[int]
        rfa = _frame(chip, 0, True) << 1
        if chip.streams > 1:  # the first stream is the address, and the second has the code and RFA
            self.last_words = [_frame(chip, code, False) >> 7 | _IS_STREAM for code in range(32)]
            rfa >>= 8
        self.ask = rfa - (2 << chip.bits)  # RFA, and every bit of the field "samples"

    def make_machine(self, pin, short, long):
        # type: (BoardPin, int, int) -> None
        # Set up the state machine. `short` and `long` are the two phases of a bit, in cycles.
        from microcontroller import cpu
        from rp2pio import StateMachine

        self.cpu = cpu
        self.cpu_frequency = cpu.frequency
        listens = self.listens
        if listens not in self.programs:
            self.programs[listens] = _assemble(listens)
        program, set_count, init, self.park, self.flush = self.programs[listens]
        for count in (short - 4, long - short - 3):  # Y and the ISR, less their loops' overheads
            init = init + set_count[:2]
            for at in (10, 5, 0):  # `set` takes five bits
                init.append(set_count[2] | count >> at & 0b11111)
                init.append(set_count[3])
        # With its pull-up on, rp2pio lets the line rise for a moment when it takes the pin, and
        # when it releases it. The chip may take that blip for a start, which needs its time off.
        if listens:
            _sleep_at_least(self.off_time)
        try:
            self.machine = StateMachine(
                program,
                self.frequency,
                init=init,
                may_exec=self.flush,
                first_out_pin=pin,
                first_set_pin=pin,
                first_in_pin=pin,
                jmp_pin=pin,
                # rp2pio allows a pull-up only on a pin that starts as an input.
                pull_in_pin_up=int(listens),
                initial_out_pin_direction=1 - listens,
                initial_set_pin_direction=1 - listens,
                pull_threshold=self.chip.bits + 1,  # one more for _IS_STREAM
                in_shift_right=False,
                user_interruptible=False,  # every write ends, and must not end in mid-frame
            )
        except RuntimeError as error:  # "All state machines in use", in the firmware's language
            text = "ack=False for a smaller program, or " if listens else ""
            raise RuntimeError(f"{error}: pass {text}a DigitalInOut, which bit-bangs") from None
        self.owned.append(self.machine)

    def follow_cpu_clock(self):
        # type: () -> None
        # The state machine's divider does not follow a change of the CPU's clock. Assigning its
        # frequency again makes rp2pio work out a new divider.
        if self.cpu.frequency != self.cpu_frequency:
            self.machine.frequency = self.frequency
            self.cpu_frequency = self.cpu.frequency

    def send(self, code):
        # type: (int) -> None
        if self.cpu.frequency != self.cpu_frequency:  # tested here too, to save the time of a call
            self.follow_cpu_clock()
        if self.running and not self.listens:  # nothing can fail, so skip the retry loop, for speed
            self.exchange(code, 0, False)
        else:
            _EasyScale.send(self, code)

    def exchange(self, code, options, detect):
        # type: (int, int, bool) -> int
        # Send a frame, and return the program's answer. With no `options`, the line stays driven.
        words = self.words
        words[-1] = self.last_words[code] | options
        if detect:  # in one burst, so that the code arrives before soft start begins
            words = self.detect + words
        if self.listens:
            self.machine.clear_rxfifo()
            self.machine.write_readinto(words, self.answers)
            return self.answers[-1]
        self.machine.write(words)
        return 0

    def transmit(self, code, detect):
        # type: (int, bool) -> int
        if detect:
            # The first frame asks for nothing, and tests the line. It must rise in half the time
            # that counts as an acknowledge, so that a slow line is never taken for one.
            one_sample = 2 << self.chip.bits
            self.confirms = self.exchange(code, one_sample, True) == 1
            if not self.listens:
                return _SENT
        if self.confirms:
            left = self.exchange(code, self.ask, False)
            if left <= _ALL_SAMPLES:
                return _SENT if left < _ALL_SAMPLES - 1 else _MISSED
            self.confirms = False
        # The line stays low when it is released. If it does so when it is driven, it is shorted.
        return _STUCK if self.ack or self.exchange(code, 0, False) else _SENT

    def turn_off(self):
        # type: () -> None
        self.machine.write(array("i", (0,)))  # the shortest hold, with the line low
        _EasyScale.turn_off(self)

    def start_fade(self, curve):
        # type: (_Curve) -> None
        # Send the curve's first code, and leave the others to DMA. Each step is a hold and a frame.
        self.follow_cpu_clock()
        seconds = curve.seconds
        cycles = seconds * self.machine.frequency - self.cycles  # after the first frame
        least = self.cycles + 69  # for a frame, and a hold of length 0
        # A hold lasts 6.8 s at most, and the eye cannot use steps that are under 4 ms apart.
        count = int(min(max(curve.steps, seconds / 6.8), seconds / 0.004, cycles / least - 1)) + 1
        hold = max(0, round((cycles / count - least) / _HOLD_UNIT)) << _LENGTH_AT | _HIGH
        # A hold is tagged with the code that the chip has meanwhile.
        words = array("i", (curve.first << _TAG_AT | hold,)) + self.words
        stride = len(words)
        words *= count + 1  # and what follows the last hold is cut off below

        # This is `curve.code_after` with no call in it, which takes a third of the time.
        nearest = curve.scale.nearest
        root = (2 * curve.scale.steps[-1]) ** (1 / _GAMMA)
        position = root * curve.origin
        step = root * curve.span / count
        low = curve.low
        high = curve.high
        last_words = self.last_words
        whole = int  # a local name is quicker to look up
        for at in range(stride, stride * count, stride):
            position += step
            code = whole(position**_GAMMA)
            code = nearest[code] if nearest else code + 1 >> 1
            code = low if code < low else high if code > high else code
            words[at - 1] = last_words[code]
            words[at] = code << _TAG_AT | hold

        if curve.last or not curve.scale.zero_is_off:
            words[-1 - stride :] = array(
                "i", (last_words[curve.last], curve.last << _TAG_AT | _HIGH)
            )
        else:  # a shutdown takes the place of the last frame
            words[1 - 2 * stride :] = array("i", (0,))
        self.send(curve.first)
        # DMA reads the buffer, so it must outlive the fade.
        self.buffer = words  # type: array[int] | None
        self.machine.background_write(words)

    def is_fading(self):
        # type: () -> bool
        # Whether a fade is still going out.
        self.machine.clear_txstall()
        return not self.machine.txstall

    def stop_fade(self):
        # type: () -> int | None
        # End a fade between two frames. Return the last code sent, or None if the fade had
        # finished.
        machine = self.machine
        is_fading = self.is_fading()
        if is_fading:
            self.follow_cpu_clock()  # or the frame could outlast the wait
            machine.run(self.park)
            _sleep_at_least(self.frame_time + 0.001)  # until it is in the hold after a frame
        machine.stop_background_write()
        self.buffer = None
        if not is_fading:
            return None
        machine.clear_rxfifo()
        machine.run(self.flush)
        machine.readinto(self.answers, end=1)
        return self.answers[0]


_SAFE_LOW_US = const(900)  # a detection pulse can be this long; a longer low may be a shutdown
_OVERRUN_US = const(110)  # allowed between two checks of the clock; too little to flip a bit
_COARSEST_CLOCK_NS = const(125_000)  # a larger step would often be mistaken for an overrun
_INVALID_ADDRESS = const(0xFF0000)  # no chip has this address, so it ignores the frame


def _avoid_clock_leap(seconds):
    # type: (float) -> None
    # On an RP2040, CircuitPython 9's clock leaps 450 us at each whole second, which looks like a
    # pause. So wait for a leap that would fall within the next `seconds`.
    if sys.implementation.version[0] == 9:
        left = 1 - _now_ns() % _NS_PER_SECOND / _NS_PER_SECOND
        if left < seconds + 0.004:  # the time to get ready for a frame
            _sleep_at_least(left)


def _avoid_allocator_pause(span):
    # type: (int) -> None
    # Timestamps allocate, and a long search for free blocks is itself a pause.
    # So find blocks for them now, within `span` bytes. Clearing a set frees a block at once.
    for _ in range(40):  # attempts; each uses up some scattered blocks
        blocks = [{0} for _ in range(36)]  # enough for a frame's timestamps
        if 0 < id(blocks[-1]) - id(blocks[0]) < span:
            break
    for item in blocks:
        item.clear()
    _now_ns()  # this moves the allocator's search back to the first of those blocks


def _clock_step():
    # type: () -> float
    # Return the clock's resolution in nanoseconds. Refuse a clock that cannot show a pause in a
    # frame, such as that of a build with no long integers, which counts milliseconds.
    began = last = _now_ns()
    step = _NS_PER_SECOND  # type: float
    stands_still = False
    for _ in range(3_000):  # readings, in case it never moves
        now = _now_ns()
        if now == last:
            stands_still = True
        else:
            step = min(step, now - last)
        last = now
        if now - began > 25_000_000:  # ns, which is long enough to see it run backwards
            break
    if step < 0 or (stands_still and step > _COARSEST_CLOCK_NS):
        raise RuntimeError(
            "This board's clock is too coarse to time EasyScale, or runs backwards: use pwm="
        )
    return step if stands_still else 0  # 0 if it moves between any two readings


class _DelaySender:
    # Sends pulses that are timed by delay_us, on a board whose clock moves in steps of 30 us or
    # more. The slow work, and each check of the clock, are done in the long phases.
    # A pause can turn a 0 into a 1, but never a 1 into a 0. So when a 24-bit frame is late, it is
    # finished with the address 0xFF, and the chip ignores it.

    advice = "pause a display's auto_refresh"  # the usual cause of a pause

    def __init__(self, pin, sense, chip, rate):
        # type: (DigitalPin, InputPin | None, _Chip, int | None) -> None
        from microcontroller import cpu, delay_us

        self.pin = pin
        self.sense = sense
        self.chip = chip
        # The extra 5 us keep the bit rate under its ceiling.
        self.least_bit_us = 1_000_000 // rate + 5 if rate else 0
        self.cpu = cpu
        self.delay = delay_us
        self.window = 1000 * chip.protocol.t_es_win_us - max(_clock_step(), 50_000)  # in ns
        self.count = chip.streams * (chip.bits + 1)  # the bits, and each end of stream
        self.clock_checks = 0x1111110  # a bit for each pulse: check the clock on every fourth
        # The address comes first here, so a late frame cannot be cancelled. Check the last three
        # pulses too.
        if chip.streams > 1:
            self.clock_checks |= 0b111 << self.count - 3
        self.calibrate(False)

    def calibrate(self, high):
        # type: (bool) -> None
        # Time the delay and the pin at the CPU's present clock, with the line held high or low.
        protocol = self.chip.protocol
        frequency = self.cpu.frequency
        self.cpu_frequency = None  # so that this is done again if it raises

        # On a SAMD51, delay_us is an uncalibrated loop, and on Zephyr it does nothing. So measure
        # `delay_factor`, the argument that gives 1 us, and check that it also holds for a delay as
        # short as a bit. Background work is counted in any delay that it falls in, so these delays
        # are short enough to fit in its gaps.
        self.delay_factor = self.delay_factor_for(2_000, 1)
        # The clock's steps can make that 2.5% wrong, which is too much for the longest legal phase.
        # So a delay_us that looks accurate is trusted.
        if abs(self.delay_factor - 1) < 0.025:
            self.delay_factor = 1
        if not (
            0.25 < self.delay_factor < 4
            and 0.7 < self.delay_factor_for(50, 40) / self.delay_factor < 1.4
        ):
            raise RuntimeError(
                "This firmware's delay_us cannot time EasyScale: use pwm=, or a build of"
                " CircuitPython that is not on Zephyr or LiteX"
            )

        # Rehearse with no edge, to time a bit without a check of the clock, and a bit with one.
        least, bits, call = 1.5 * protocol.shortest_us, 30, 100  # `call` is one call's own us
        self.bit_us = self.short_phase_us = 0
        self.short_delay = self.at_least(least)
        self.long_delays = (1, 1)
        unchecked = (self.measure(self.clock_out, 0, bits, 0, high, high) - call) // bits
        checked = (self.measure(self.clock_out, 0, bits, -1, high, high) - call) // bits
        if max(2 * unchecked, checked) > protocol.longest_us:
            raise RuntimeError("This pin is too slow for EasyScale: use a board pin, or pwm=")

        # In a bit under 200 us, a pause too short for the clock to show could swap the two phases.
        self.bit_us = max(200, 2 * unchecked, checked, self.least_bit_us)
        # A pin write takes about a third of a bit's own time. Leave 16 us spare in a long phase.
        short = max(least, self.bit_us - (protocol.longest_us - 16) - unchecked // 3)
        self.short_phase_us = int(short) + unchecked // 3  # as it will be on the wire
        self.short_delay = max(self.short_delay, self.avoid_zero_delay(short))
        rest = self.bit_us - short + least + 1  # the rehearsal included its own delays
        self.long_delays = (
            self.avoid_zero_delay(rest - unchecked),
            self.avoid_zero_delay(rest - checked),
        )
        self.frame_time = self.count * self.bit_us / 1_000_000
        self.cpu_frequency = frequency

    def delay_factor_for(self, us, count):
        # type: (int, int) -> float
        # Time `count` delays of `us`, which together last many steps of the clock.
        took = self.measure(self.repeat, us + 1, count) - self.measure(self.repeat, 1, count)
        return us * count / max(1, took)

    def repeat(self, us, count):
        # type: (int, int) -> None
        for _ in range(count):
            self.delay(us)

    def measure(self, call, *args):
        # type: (Callable[..., object], *object) -> int
        # The microseconds that a call takes.
        least = 1.0
        for _ in range(8):  # the quickest had no pause in it
            began = _now_ns()
            call(*args)
            least = min(least, _seconds_since(began))
        return int(least * 1_000_000)

    def avoid_zero_delay(self, us):
        # type: (float) -> int
        # The argument for delay_us, which on an STM32 never returns from 0.
        return max(1, round(us * self.delay_factor))

    def at_least(self, us):
        # type: (float) -> int
        # The argument for a delay that must last at least `us`, with 15% to spare. Background work
        # can only make delay_us look slow, so a factor under 1 is never used to shorten it.
        return round(1.15 * us * max(1, self.delay_factor))

    def send(self, pulses, detect):
        # type: (int, bool) -> int
        if self.cpu.frequency != self.cpu_frequency:
            self.calibrate(not detect)  # the line is low before a start, and high at other times
        _avoid_clock_leap(self.frame_time)
        # The allocator can search 8,000 bytes within a long phase, unless that phase is already
        # near its limit.
        _avoid_allocator_pause(8_000 if self.long_delays[0] < 270 * self.delay_factor else 2_000)
        enabled = gc.isenabled()
        try:
            gc.disable()
            if detect and not self.detect():
                return _LOST
            return self.clock_out(pulses, self.count, self.clock_checks, False, True)
        finally:
            if enabled:
                gc.enable()

    def detect(self):
        # type: () -> bool
        pin = self.pin
        protocol = self.chip.protocol
        high = self.at_least(protocol.t_es_delay_us)
        low = self.at_least(protocol.t_es_det_us)
        began = time.monotonic_ns()
        pin.value = True
        self.delay(high)
        pin.value = False
        self.delay(low)
        pin.value = True
        return 0 <= time.monotonic_ns() - began <= self.window

    def clock_out(self, pulses, count, clock_checks, low, high):
        # type: (int, int, int, bool, bool) -> int
        # Send the pulses, from bit 0 up. If `low` and `high` are the same, this is a rehearsal that
        # makes no edge.
        pin = self.pin
        clock = time.monotonic_ns
        delay = self.delay
        short_delay = self.short_delay
        short_phase_us = self.short_phase_us
        long_delays = self.long_delays
        sense = self.sense
        bit_us = self.bit_us
        bits = self.chip.bits
        # This counts the microseconds from one check of the clock to the next.
        due = -short_phase_us - int(long_delays[1] / self.delay_factor)
        outcome = _SENT
        is_one = 1
        was_high = False  # type: object
        before = clock()
        for index in range(count):
            was_one = is_one
            is_one = pulses >> index & 1
            if not was_one:  # a 0 ends with its short phase
                pin.value = high
                delay(short_delay)
            pin.value = low
            if is_one:  # and a 1 begins with it
                delay(short_delay)
                pin.value = high
                was_high = sense and sense.value  # only the last pulse's reading is used
            due += bit_us
            is_checked = clock_checks >> index & 1
            if is_checked:
                now = clock()
                took = now - before  # in ns
                due += short_phase_us * is_one
                if (took > 1000 * (due + _OVERRUN_US) or took < 0) and high != low:
                    if index > bits + 1:  # the address is out, so it is too late to cancel
                        return _LOST_IN_LAST_BIT if is_one and index == 2 * bits else _LOST
                    if not 0 <= took <= 1000 * (due + _SAFE_LOW_US - bit_us):
                        return _LOST
                    outcome = _LATE
                    pulses |= _INVALID_ADDRESS  # no effect on a two-byte frame
                before = now
                due = -short_phase_us * is_one
            delay(long_delays[is_checked])
        if sense and high != low and outcome == _SENT:
            return _MISSED if was_high else self.await_release(sense)
        return outcome

    def await_release(self, sense):
        # type: (InputPin) -> int
        began = _now_ns()
        while True:  # allowing 100 us more, for the steps of the clock
            late = _now_ns() - began > 1000 * (self.chip.protocol.t_ACKN_us + 100)
            if sense.value:
                return _SENT
            if late:
                return _STUCK


class _BitBang(_EasyScale):
    # EasyScale from a plain pin, on a host that can pause between any two edges.

    name = "bitbang"

    def __init__(self, owned, chip, wiring):
        # type: (list[Releasable], _Chip, _Wiring) -> None
        if _IS_CPYTHON and not _linux:
            raise ImportError("On Linux this file is not enough: install it with pip")
        _EasyScale.__init__(self, owned, chip, wiring)
        self.pin = self.claim(wiring.pin)
        sense = self.claim(wiring.sense, False)
        if sense:
            sense.switch_to_input()
        self.stop()  # the time off passes while the sender times the pin
        # Linux has a clock that is fine enough to time each edge.
        self.sender = (_linux.Sender if _linux else _DelaySender)(self.pin, sense, chip, self.rate)
        self.frame_time = self.sender.frame_time

    def transmit(self, code, detect):
        # type: (int, bool) -> int
        frame = _frame(self.chip, code, self.ack)
        # An end of stream has the shape of a 1, whose short low is t_EOS. Each stream gets one.
        if self.chip.streams > 1:
            frame = 1 << 17 | frame >> 8 << 9 | 1 << 8 | frame & 0xFF
        else:
            frame |= 1 << self.chip.bits
        outcome = self.sender.send(frame, detect)
        self.frame_time = self.sender.frame_time  # the sender may have timed the pin again
        return outcome

    def turn_off(self):
        # type: () -> None
        self.pin.value = False
        _EasyScale.turn_off(self)


_FULL_DUTY = const(65_535)  # a duty cycle of 100%


def _pwm_scale(chip, pwm):
    # type: (_Chip, PWMOut) -> _Scale
    # Check a `PWMOut`, and find the lowest duty cycle that is still legal after its counter rounds
    # it.
    if not hasattr(pwm, "frequency"):
        raise TypeError("pwm must be a pwmio.PWMOut, made from the pin")
    frequency = round(pwm.frequency)
    low = chip.pwm_from
    high = chip.least_duty[-1][0]
    if 0.99 * low <= frequency <= 1.01 * high:  # a divider rounds: a Pico makes 199 Hz of 200
        # Ports truncate a duty to their counter, and most read back what was asked. So add one
        # count of the coarsest: an nRF52 counts at 16 MHz, and an ESP32 has 13 bits.
        count = _FULL_DUTY // min(16_000_000 // frequency, 1 << 13) + 1
        for top, percent in chip.least_duty:
            if min(frequency, high) <= top:
                return _Scale(range(_FULL_DUTY + 1), (_FULL_DUTY * percent + 99) // 100 + count)
    text = f"PWM frequency must be {low} to {high} Hz, not {frequency}: set it in PWMOut()"
    if _IS_CPYTHON and frequency <= 10_000 <= low:  # where software PWM stops
        text += ". On a Pi, use the hardware PWM overlay"
    raise ValueError(text)


class _PWM(_Transport):
    # Dimming by the duty cycle of the caller's `PWMOut`.

    name = "pwm"

    def __init__(self, owned, chip, wiring):
        # type: (list[Releasable], _Chip, _Wiring) -> None
        _Transport.__init__(self, owned, chip.pwm_off_time)
        self.pwm = wiring.pwm
        self.en = self.claim(wiring.pin)

    def send(self, code):
        # type: (int) -> None
        if not self.running:
            self.prepare_to_start()
        self.pwm.duty_cycle = code
        if self.en:
            if not self.running:
                _sleep_at_least(1 / self.pwm.frequency)  # a new duty waits for the next period
            self.en.value = True
        self.running = True

    def turn_off(self):
        # type: () -> None
        if self.en:
            self.en.value = False
        self.pwm.duty_cycle = 0


# The TPS61195's registers, and the bits of _CONTROL.
_BRIGHTNESS = const(0)
_CONTROL = const(1)
_STATUS = const(2)
_IDENTITY = const(3)
_BL_CTL = const(0b001)
_PWM_SEL = const(0b010)
_PWM_MD = const(0b100)


class _SMBus(_Transport):
    # The registers of a TPS61195.

    name = "smbus"
    frame_time = 0.001  # for three transfers at 100 kHz
    modes = {"smbus": _PWM_MD, "pwm": _PWM_SEL, "dpst": 0}

    def __init__(self, owned, chip, wiring):
        # type: (list[Releasable], _Chip, _Wiring) -> None
        from adafruit_bus_device.i2c_device import I2CDevice

        _Transport.__init__(self, owned, chip.off_time)
        self.i2c = wiring.i2c
        self.address = wiring.address
        self.device = I2CDevice(self.i2c, self.address, probe=False)
        self.en = self.claim(wiring.pin, False)  # not low yet, as a lit chip may be taken over
        self.mode = "smbus"
        self.revision = -1  # until the chip has been identified

    def enable_and_identify(self):
        # type: () -> None
        # Raise EN, and check that the chip is a TPS61195.
        if self.en:
            try:  # Blinka's switch_to_output goes low first, which would reset a lit chip
                self.en.value = True
            except AttributeError:  # it is still an input
                _make_output(self.en, True)
            time.sleep(0.01)  # for the chip's regulator; the datasheet gives no figure
        if self.revision < 0:
            value = self.register(_IDENTITY)
            if value >> 3 != 0b10100:  # a panel, from TI; the low three bits are the revision
                raise RuntimeError(
                    f"The chip with identity 0x{value:02X} is no TPS61195: check address="
                )
            self.revision = value & 0b111

    def send(self, code, mode=None):
        # type: (int, str | None) -> None
        # A dip in its supply resets the chip without a word, so ask the chip how it is set.
        if self.off_at is not None:
            self.prepare_to_start()
            self.enable_and_identify()
        control = self.modes[mode or self.mode]
        found = self.register(_CONTROL)
        # In PWM mode the chip may keep the duty in the brightness register, and ignore a write.
        # So leave that mode first, with the light off.
        if found & ~control & _PWM_SEL:
            self.register(_CONTROL, control)
        self.register(_BRIGHTNESS, code)
        # A needless write might restart a chip that has shut down for a short.
        if found != control | _BL_CTL:
            self.register(_CONTROL, control | _BL_CTL)
            # After a reset just before that write, the chip is now on at full scale.
            if self.register(_BRIGHTNESS) != code:
                self.register(_BRIGHTNESS, code)

    def register(self, index, value=None):
        # type: (int, int | None) -> int
        # Read a register, or write it if `value` is given.
        if self.en and self.off_at is not None:
            raise RuntimeError("No answer while EN is low: set enabled = True")
        buffer = bytearray((index, value or 0))
        began = _now_ns()
        while not self.i2c.try_lock():  # `with device` would wait for ever
            if _seconds_since(began) > 1:  # second
                raise RuntimeError("The I2C bus stays locked: is unlock() missing?")
            time.sleep(0.001)  # lets another thread finish
        try:
            if value is None:
                self.device.write_then_readinto(buffer, buffer, out_end=1, in_start=1)
            else:
                self.device.write(buffer)
        except (OSError, RuntimeError) as error:  # a U2IF bridge raises RuntimeError
            raise RuntimeError(
                f"No answer from a TPS61195 at 0x{self.address:02X}: check the address,"
                " pull-ups, EN and the SEL1 and SEL2 straps"
            ) from error
        finally:
            self.i2c.unlock()
        return buffer[1]

    def turn_off(self):
        # type: () -> None
        if self.en:
            _make_output(self.en, False)
        elif self.revision >= 0:
            self.register(_CONTROL, self.modes[self.mode])


def _transport_for(wiring):
    # type: (_Wiring) -> Callable[[list[Releasable], _Chip, _Wiring], _Transport]
    # Choose a transport, or say why the wiring makes no sense.
    for pin in (wiring.pin, wiring.pwm_enable, wiring.sense):
        if isinstance(pin, (int, float, str)) or hasattr(pin, "fade"):  # a number, or a light
            raise TypeError(f"Pass a board pin or a DigitalInOut, not {pin!r}")
        if hasattr(pin, "duty_cycle"):
            raise ValueError("Pass a PWMOut as pwm=, by name")
        if _linux and hasattr(pin, "baudrate"):  # a serial port, which only Linux can use
            return _linux.uart_transport_class(_EasyScale, _frame, wiring)
    if wiring.gate is not None:
        raise ValueError("gate= is for a serial port: leave it out")
    if wiring.pwm is not None:
        for name in ("pwm_enable", "ack", "sense", "bit_rate"):
            if getattr(wiring, name):
                raise ValueError(f"{name} is for EasyScale, not pwm=: leave it out")
        return _PWM
    if wiring.i2c is not None:
        return _SMBus
    if wiring.pin is None:
        raise ValueError("Pass a pin (the one wired to the chip's EN or CTRL), or pass pwm=")
    transport = _BitBang  # type: type[_BitBang | _PIO]
    if not hasattr(wiring.pin, "switch_to_output"):
        try:
            __import__("rp2pio")
            transport = _PIO
        except (ImportError, NotImplementedError):
            pass
    if wiring.sense is None:
        if wiring.ack and transport is _BitBang:
            raise ValueError(
                "Without PIO, ack=True needs sense=: a second pin wired straight to the chip,"
                " with 6.8k in series with the first"
            )
    elif transport is _PIO:
        raise ValueError("PIO reads the acknowledge on the same pin: leave out sense=")
    elif not wiring.ack:
        raise ValueError("sense= is for the acknowledge: add ack=True, or leave it out")
    return transport


# --- 3. Backlights -------------------------------------------------------------------------------

_LEAST_WAIT = const(0.002)  # seconds between the steps that Python sends; the last may come sooner
_LONGEST_WAIT = const(0.25)  # seconds between those steps at most, so an ended fade returns soon


class _LightState:
    # The light's present state. A board assigns these attributes faster here than it would in
    # Backlight, which has properties.

    code = 0
    # The level as it was assigned, or None if only the code was.
    level = None  # type: float | None
    # The level that a new fade starts from, not rounded to a code.
    fade_origin = None  # type: float | None
    last_change = 0.0  # of brightness, by an assignment or a whole fade
    # A token for a fade_steps() that has not yet begun.
    pending_fade = None  # type: object


class _Fade(_Curve):
    # A curve that a light is following. Each of the two kinds has these methods:
    #   refresh()     brings the light's state up to date
    #   is_running()  says whether there are frames still to go out
    #   stop()        ends the fade, and leaves the state where the fade has got to

    def __init__(self, transport, scale, state, target, seconds):
        # type: (_Transport, _Scale, _LightState, float, float) -> None
        level = scale.level(state.code) if state.fade_origin is None else state.fade_origin
        _Curve.__init__(self, scale, state.code, level, target, seconds)
        self.transport = transport
        self.state = state
        self.began = _now_ns()


class _SteppedFade(_Fade):
    # Python sends each step, when the user's program comes back for it.

    next_step = 0.0  # seconds into the fade

    def advance(self):
        # type: () -> tuple[float, bool]
        # Send the step that is due. Return the seconds to wait, and whether the last step is next.
        frame_time = self.transport.frame_time
        now = _now_ns()
        elapsed = _seconds_since(self.began) + frame_time  # by the time that a frame arrives
        left = self.seconds - elapsed
        if left <= max(frame_time, _LEAST_WAIT / 2):  # no time for another step before the last
            self.next_step = self.seconds
            return max(0, left), True
        code = self.code_after(elapsed)
        if code != self.state.code or not self.next_step:  # the first step is always sent
            self.send(code, None)
        # PWM has far finer codes, and a wait can end late, so take three times as many steps.
        wait = min(max(self.seconds / self.steps / 3, _LEAST_WAIT), _LONGEST_WAIT, left)
        self.next_step = elapsed + wait
        return max(0, wait - _seconds_since(now)), False

    def send(self, code, level):
        # type: (int, float | None) -> None
        if code or not self.scale.zero_is_off:
            self.transport.send(code)
        else:
            self.transport.stop()
        self.state.code = code
        self.state.level = level

    def refresh(self):
        # type: () -> None
        pass  # each step updates the state

    def is_running(self):
        # type: () -> bool
        # A board does not close an abandoned generator, so go by the clock: the fade has been
        # dropped when its next step is a second overdue.
        return _seconds_since(self.began) < self.next_step + 1

    def stop(self):
        # type: () -> None
        # An abandoned fade got no further than the step that was due next.
        elapsed = _seconds_since(self.began) + self.transport.frame_time
        self.state.fade_origin = self.level_after(min(elapsed, self.next_step))


class _BackgroundFade(_Fade):
    # PIO and DMA send every step, with no help from Python.

    transport: _PIO
    will_arrive = True  # until the fade is stopped

    def refresh(self):
        # type: () -> None
        state = self.state
        if self.transport.is_fading():
            state.code = self.code_after(_seconds_since(self.began))
            state.level = None
        elif self.will_arrive:
            state.code = self.last
            state.level = state.fade_origin = self.target

    def is_running(self):
        # type: () -> bool
        transport = self.transport
        if transport.is_fading():
            return True
        if self.will_arrive:
            self.stop()
            if transport.listens and transport.running:  # no frame of the fade was checked
                transport.send(self.last)
        return False

    def stop(self):
        # type: () -> None
        state = self.state
        code = self.transport.stop_fade()
        if code is None:
            self.refresh()
        else:
            state.code = code
            state.level = None
            state.fade_origin = self.level_after(_seconds_since(self.began))
        self.will_arrive = False
        if self.scale.zero_is_off and not state.code:
            self.transport.stop()


class Backlight:
    """The members that every chip has. To make a light, use your chip's class."""

    _chip: _Chip  # the chip's row of facts

    def __init__(self, name, ohms, brightness, enabled, wiring):
        # type: (str, Any, float | None, bool, _Wiring) -> None
        chip = self._chip
        kind = _transport_for(wiring)
        self._full_scale_ma = _full_scale_current(chip, name, ohms)
        if brightness is None:
            raise ValueError("brightness=None needs SMBus, to read the chip: pass a level")
        brightness = _check_brightness(brightness)
        pwm = wiring.pwm
        self._scale = _Scale(chip.steps, chip.least_code) if pwm is None else _pwm_scale(chip, pwm)
        self._state = _LightState()
        self._enabled = bool(enabled)
        self._level_is_known = True  # but not after deinit, or while DPWM affects the level
        self._fade = None  # type: _SteppedFade | _BackgroundFade | None
        self._owned = []  # type: list[Releasable]
        self._transport = None  # type: Any
        try:
            self._transport = kind(self._owned, chip, wiring)
            self._begin(brightness)
        except BaseException:
            try:
                Backlight.deinit(self)  # not a subclass's, whose own setup has not run
            except RuntimeError:
                pass  # the first error is the more useful one
            raise

    def _begin(self, brightness):
        # type: (float) -> None
        # Send the first level.
        self._transport.stay_off()  # how long the chip has been off is unknown
        self._set_code(self._scale.code(brightness), self._scale.at_least_dimmest(brightness))

    def _require_transport(self):
        # type: () -> _Transport
        if self._transport is None:
            raise ValueError("This light is deinitialized: make a new one")
        return self._transport

    def _require_known_level(self):
        # type: () -> _Scale
        # Return the scale, or raise if the driver cannot know the level.
        if not self._level_is_known:
            self._require_transport()
            raise RuntimeError('The level depends on DPWM: set mode = "smbus", or use code')
        return self._scale

    def _set_code(self, code, level):
        # type: (int, float | None) -> None
        if self._fade:
            self._end_fade()
        if self._enabled and (code or not self._scale.zero_is_off):
            self._transport.send(code)
        elif not code:  # any other level is only kept for later
            self._transport.stop()
        state = self._state
        state.code = code
        state.level = state.fade_origin = level
        state.pending_fade = None

    def _end_fade(self):
        # type: () -> None
        # Stop any fade at its present level, and cancel any that has not yet begun.
        self._state.pending_fade = None
        if self._fade:
            self._fade.stop()
            self._fade = None

    @property
    def brightness(self):
        # type: () -> float
        """The share of the full-scale current, from 0.0 to 1.0. Any level above zero is lit."""
        # Reading the code brings the state up to date.
        scale = self._require_known_level()
        code = self.code
        return scale.level(code) if self._state.level is None else float(self._state.level)

    @brightness.setter
    def brightness(self, value):
        # type: (float) -> None
        scale = self._scale
        state = self._state
        level = state.level
        if level is None or self._fade or not self._level_is_known:
            level = self.brightness
        number = type(value) is float or type(value) is int
        if not (number and (scale.dimmest < value < _NEARLY_FULL or value in (0, 1))):
            # The full rules are slow, and matter only near the two ends.
            value = scale.level_to_assign(value, level, state.last_change)
        self._set_code(scale.code(value), value)
        state.last_change = value - level

    @property
    def duty_cycle(self):
        # type: () -> int
        """`brightness` as 0 to 65,535, for code that had a `PWMOut`."""
        level = self.brightness
        return max(round(level * _FULL_DUTY), int(level > 0))

    @duty_cycle.setter
    def duty_cycle(self, value):
        # type: (int) -> None
        # As with `brightness`, a small step may go past an end.
        if (
            type(value) is not int
            or abs(value / _FULL_DUTY - self.brightness) > self._scale.dimmest
        ):
            value = _check_number("duty_cycle", value, 0, _FULL_DUTY)
        self._state.last_change = 0  # as a sum of integers has no rounding error to take for zero
        self.brightness = value / _FULL_DUTY

    # Without this property, code that had a DigitalInOut would assign `value` with no effect.
    def value(self, *args):
        # type: (*object) -> None
        raise AttributeError("A light has no value: use enabled, or brightness")

    value = property(value, value)  # type: ignore[assignment]

    @property
    def min_brightness(self):
        # type: () -> float
        """The dimmest level that is lit. Use it as the floor of a dimmer."""
        return self._scale.dimmest

    @property
    def current(self):
        # type: () -> float
        """The current in each string, in mA. It reads what the present code gives."""
        return self._require_known_level().level(self.code) * self.full_scale_current

    @current.setter
    def current(self, value):
        # type: (float) -> None
        scale = self._require_known_level()
        full_scale = self.full_scale_current
        level = _check_number("current", value, 0, full_scale, allowance=0.01) / full_scale
        self._set_code(scale.code(level), scale.at_least_dimmest(level))

    @property
    def code(self):
        # type: () -> int
        """The chip's own number for the current, or the 16-bit duty cycle under PWM."""
        self._require_transport()
        if self._fade:
            self._fade.refresh()
        return self._state.code

    @code.setter
    def code(self, value):
        # type: (int) -> None
        scale = self._scale
        if self._transport is None:  # test first, as the call would add 5% to an assignment's time
            self._require_transport()
        if not (type(value) is int and scale.least_code <= value <= scale.max_code):
            value = scale.code(self.brightness_for(value))
        self._set_code(value, None)

    @property
    def max_code(self):
        # type: () -> int
        """The code for full scale."""
        return self._scale.max_code

    @property
    def full_scale_current(self):
        # type: () -> float
        """The mA in each string at full scale, as set by the resistor."""
        if not self._full_scale_ma:
            raise ValueError("For milliamps, make the light with r_iset=, the resistor on ISET")
        return self._full_scale_ma

    @property
    def interface(self):
        # type: () -> str
        """The transport in use: "pio", "bitbang", "uart", "pwm" or "smbus"."""
        return self._require_transport().name

    @property
    def restarts(self):
        # type: () -> int
        """How often the driver had to restart the chip to recover. Each was a blink."""
        return self._require_transport().restarts

    @property
    def enabled(self):
        # type: () -> bool
        """`False` shuts the chip down, and `True` restarts it at the level last set."""
        self._require_transport()
        return self._enabled

    @enabled.setter
    def enabled(self, value):
        # type: (bool) -> None
        if value not in (False, True):
            raise TypeError("enabled must be True or False")
        transport = self._require_transport()
        if not value:
            self._shut_down()
            return
        # A background fade leaves no room for a frame.
        is_in_background = transport.can_fade_in_background and self.fading
        if not is_in_background and (self._state.code or not self._scale.zero_is_off):
            transport.send(self._state.code)
        self._enabled = True

    def _shut_down(self):
        # type: () -> None
        self._end_fade()
        self._transport.stop()
        self._transport.stay_off(self._chip.shutdown)
        self._enabled = False

    def step(self, amount):
        # type: (float) -> None
        """Get brighter or dimmer by an amount that looks the same anywhere in the range.

        :param amount: The whole range is 1.0, and a negative amount dims. It stops at an end.
        """
        amount = _check_step(amount)
        self._end_fade()  # a fade's level is known only once it has stopped
        level = self.after_step(self.brightness, amount)
        if amount and level:
            self._set_code(self._scale.code(level), level)

    def after_step(self, brightness, amount):
        # type: (float, float) -> float
        """Return where `step` would go from a brightness."""
        scale = self._scale
        level = float(_check_brightness(brightness))
        amount = _check_step(amount)
        if amount > 0 or (amount and level):
            code = scale.code(level)
            level = max(0, scale.at_least_dimmest(level) ** (1 / _GAMMA) + amount) ** _GAMMA
            level = max(scale.dimmest, min(level, 1.0))
            if scale.code(level) == code:
                code += 1 if amount > 0 else -1
                level = scale.level(max(scale.least_code, min(code, scale.max_code)))
        return level

    def code_for(self, brightness):
        # type: (float) -> int
        """Return the code that a brightness would give."""
        return self._scale.code(_check_brightness(brightness))

    def brightness_for(self, code):
        # type: (int) -> float
        """Return the brightness that a code would give."""
        scale = self._scale
        code = _check_number("code", code, 0, scale.max_code)
        # A duty cycle that is too low is raised to the dimmest. An unsafe code is refused.
        if 0 < code < scale.least_code and scale.nearest:
            raise ValueError("Codes 1 and 2 can skip soft start and do damage: use 3 to 31")
        return scale.at_least_dimmest(scale.level(code))

    def fade(self, brightness, duration, *, wait=True):
        # type: (float, float, bool) -> None
        """Move to a brightness at a pace that looks even.

        :param brightness: Where to end, by the same rules as an assignment.
        :param duration: In seconds, up to a day.
        :param wait: `False` leaves a fade of up to 4 hours to PIO and DMA, and returns at once.
        """
        if wait:
            for seconds in self.fade_steps(brightness, duration):
                time.sleep(seconds)
            return
        transport = self._require_transport()  # type: Any
        if not transport.can_fade_in_background:
            raise ValueError("wait=False needs PIO and DMA: use fade_steps()")
        level, seconds = self._check_fade(brightness, duration)
        if seconds > 14_400:  # a longer fade's words might not fit in the heap
            raise ValueError("wait=False takes a duration of up to 4 hours: use fade_steps()")
        self._end_fade()
        fade = _BackgroundFade(transport, self._scale, self._state, level, seconds)
        if self._enabled and seconds > transport.frame_time and fade.first:
            transport.start_fade(fade)
            fade.began = _now_ns()
            self._fade = fade
        else:
            self._set_code(fade.last, level)

    def fade_steps(self, brightness, duration):
        # type: (float, float) -> Generator[float]
        """The same fade as a generator, which sends each step and yields the seconds to wait.

        A wait is 0.25 s at most. The time counts from the first step. Any other change ends the
        fade, even before that step.
        """
        level, seconds = self._check_fade(brightness, duration)
        ticket = self._state.pending_fade = object()
        return self._run_steps(ticket, level, seconds)

    def _check_fade(self, level, seconds):
        # type: (float, float) -> tuple[float, float]
        # Check a fade's arguments. Its target follows the same rules as an assignment.
        before = self.brightness
        level = self._scale.level_to_assign(level, before, self._state.last_change)
        seconds = _check_number("duration", seconds, 0, 86_400.0)  # a day
        self._state.last_change = level - before
        return level, seconds

    def _run_steps(self, ticket, level, seconds):
        # type: (object, float, float) -> Generator[float]
        transport = self._transport
        state = self._state
        if state.pending_fade is not ticket:
            return
        self._end_fade()
        fade = _SteppedFade(transport, self._scale, state, level, seconds)
        if not self._enabled:
            self._set_code(fade.last, level)
            return
        self._fade = fade
        try:
            if fade.last and transport.time_off_left():
                yield transport.time_off_left()  # so that the first step does not block
            is_ending = False
            while self._fade is fade and not is_ending:
                wait, is_ending = fade.advance()
                yield wait
            if self._fade is fade:
                fade.send(fade.last, level)
                state.fade_origin = level
                self._fade = None
        finally:
            if self._fade is fade:  # the generator was closed, or a step failed
                fade.stop()
                self._fade = None

    @property
    def fading(self):
        # type: () -> bool
        """`True` until a fade's last frame is out, or a second after `fade_steps` was abandoned."""
        self._require_transport()
        return self._fade is not None and self._fade.is_running()

    def deinit(self):
        # type: () -> None
        """Turn the light off and release the pins that the driver took. Safe to call twice."""
        transport = self._transport
        try:
            if transport:
                self._end_fade()
                # A line that rises when it is released would start the chip at full scale. A chip
                # that is listening keeps its code on a high line, so leave it at the lowest.
                if transport.rests_high and (transport.running or not transport.has_failed):
                    try:
                        transport.send(self._scale.least_code if self._scale.zero_is_off else 0)
                        return
                    except RuntimeError:
                        pass
                self._shut_down()
                if transport.rests_high or transport.listens:  # the release may start the chip
                    transport.stay_off()
        finally:
            self._transport = None
            self._level_is_known = False
            while self._owned:
                self._owned.pop().deinit()

    def __enter__(self):
        # type: () -> Self
        self._require_transport()
        return self

    def __exit__(self, *args):
        # type: (*object) -> None
        self.deinit()


class TPS61163(Backlight):
    """Drives two strings of LEDs at up to 30 mA each, in 511 steps.

    .. code-block:: python

        light = TPS61163(board.GP15, r_iset=63_400)
        light.current = 12.5  # mA
    """

    _chip = _TPS61163

    def __init__(
        self,
        en=None,  # type: Pin | SerialPort | None
        *,
        r_iset=None,  # type: float | None
        brightness=0.0,  # type: float
        enabled=True,  # type: bool
        pwm=None,  # type: PWMOut | None
        pwm_enable=None,  # type: Pin | None
        ack=None,  # type: bool | None
        sense=None,  # type: Pin | None
        bit_rate=None,  # type: int | None
        gate=None,  # type: Pin | None
    ):
        # type: (...) -> None
        """Take the pins, and start the chip.

        :param en: The pin wired to EN, or on Linux a `serial.Serial` whose TX is. With `pwm`,
            leave it out if EN is on VIN.
        :param r_iset: The resistor on ISET, in ohms. Only milliamps need it.
        :param brightness: The level to start at, from 0.0 to 1.0.
        :param enabled: `False` leaves the chip shut down, and keeps that level for later.
        :param pwm: A `pwmio.PWMOut` at 10 to 100 kHz, to dim by PWM in place of EasyScale.
        :param pwm_enable: For EasyScale, the pin wired to the chip's PWM pin, unless PWM is on VIN.
        :param ack: Have the chip confirm each change. By default, PIO does if the line allows it.
        :param sense: The pin that reads the acknowledge of a bit-banged pin.
        :param bit_rate: From 2,000 to 160,000 bits a second. Without PIO, it is only a ceiling.
        :param gate: With a serial port, the pin that holds the line low through an AND gate.
        """
        wiring = _Wiring(en, pwm, pwm_enable, ack, sense, bit_rate, gate, None, None)
        Backlight.__init__(self, "r_iset", r_iset, brightness, enabled, wiring)


class TPS61163A(TPS61163):
    """Drives two strings of LEDs, as the `TPS61163` does."""


class TPS61162A(TPS61163):
    """A `TPS61163A` whose over-voltage limit is 26.5 V, not 37.5 V."""


class TPS61165(Backlight):
    """Drives one string of LEDs in 32 uneven steps.

    A level of zero shuts the chip down. Codes 1 and 2 can damage it, and are refused.

    .. code-block:: python

        light = TPS61165(board.GP15, r_set=0.57)  # 350 mA at full scale
        light.brightness = 0.5
    """

    _chip = _TPS61165

    def __init__(
        self,
        ctrl=None,  # type: Pin | SerialPort | None
        *,
        r_set=None,  # type: float | None  # so that its absence gets a clear message
        brightness=0.0,  # type: float
        enabled=True,  # type: bool
        pwm=None,  # type: PWMOut | None
        ack=None,  # type: bool | None
        sense=None,  # type: Pin | None
        bit_rate=None,  # type: int | None
        gate=None,  # type: Pin | None
    ):
        # type: (...) -> None
        """Take the pins, and start the chip. The other parameters are those of `TPS61163`.

        :param ctrl: The pin wired to CTRL, or on Linux a `serial.Serial` whose TX is.
        :param r_set: The resistor from FB to ground, in ohms. It is required.
        :param pwm: In place of `ctrl`, a `pwmio.PWMOut` on CTRL at 6.5 to 100 kHz.
        """
        if not (ctrl is None or pwm is None):
            raise ValueError("PWM goes on CTRL: pass ctrl or pwm=, not both")
        wiring = _Wiring(ctrl, pwm, None, ack, sense, bit_rate, gate, None, None)
        Backlight.__init__(self, "r_set", r_set, brightness, enabled, wiring)


class TPS61161(TPS61165):
    """A `TPS61165` with a 0.7 A switch. The TPS61161A has no EasyScale: use `pwm`."""

    _chip = _TPS61161


class TPS61160(TPS61161):
    """A `TPS61161` for up to 26 V, not 38 V. The TPS61160A has no EasyScale: use `pwm`."""


class TPS61158(TPS61165):
    """A `TPS61165` for up to 30 mA and 50,000 bits a second. Its PWM needs 20 kHz or more."""

    _chip = _TPS61158


Status = namedtuple(
    "Status", ["fault", "thermal_shutdown", "over_current", "backlight_on", "failed_strings"]
)


class TPS61195(Backlight):
    """Drives eight strings of LEDs at up to 30 mA each, in 255 steps over SMBus.

    .. code-block:: python

        light = TPS61195(board.STEMMA_I2C(), brightness=0.25)
        print(light.status.failed_strings)
    """

    _chip = _TPS61195

    def __init__(
        self,
        i2c=None,  # type: I2C | None
        *,
        address=0x2C,  # type: int
        r_iset=None,  # type: float | None
        brightness=0.0,  # type: float | None
        enabled=True,  # type: bool
        en=None,  # type: Pin | None
        pwm=None,  # type: PWMOut | None
    ):
        # type: (...) -> None
        """Find the chip, and start it. `r_iset` and `enabled` are as for `TPS61163`.

        :param i2c: The `busio.I2C` that the chip is on.
        :param address: The chip's 7-bit address. The default is assumed, not from the datasheet.
        :param brightness: The level to start at, or `None` to take over the chip's level and mode.
        :param en: The pin wired to EN, unless EN is tied to the board's 3.3 V. EN cannot take VIN.
        :param pwm: In place of `i2c`, a `pwmio.PWMOut` on DPWM at 200 Hz to 20 kHz.
        """
        address = _check_number("address", address, 0x08, 0x77)  # I2C reserves the rest
        if i2c is None:
            if pwm is None:
                raise ValueError("Pass the I2C bus that the chip is on, or pwm=")
        elif pwm is not None:
            raise ValueError("Pass i2c or pwm=, not both. To add DPWM to i2c, set mode")
        elif not hasattr(i2c, "try_lock"):
            raise TypeError("i2c must be a busio.I2C, such as board.I2C()")
        self._takes_over = brightness is None and pwm is None
        wiring = _Wiring(en, pwm, None, False, None, None, None, i2c, address)
        Backlight.__init__(
            self, "r_iset", r_iset, 0 if self._takes_over else brightness, enabled, wiring
        )

    def _begin(self, brightness):
        # type: (float) -> None
        bus = self._transport
        if not self._takes_over:
            if isinstance(bus, _SMBus) and not self._enabled:
                bus.enable_and_identify()  # it must be found before it can be turned off
            Backlight._begin(self, brightness)
            return
        self._transport = None  # so that a failure here does not darken the panel
        bus.enable_and_identify()
        control = bus.register(_CONTROL)
        bus.mode = "pwm" if control & _PWM_SEL else "smbus" if control & _PWM_MD else "dpst"
        self._state.code = bus.register(_BRIGHTNESS)
        self._transport = bus
        self._level_is_known = bus.mode == "smbus"
        if self._enabled:
            self._enabled = bool(control & _BL_CTL)
        else:
            self._shut_down()

    def _require_bus(self):
        # type: () -> _SMBus
        if not isinstance(self._require_transport(), _SMBus):
            raise RuntimeError("This needs SMBus: pass i2c in place of pwm=")
        return self._transport

    @property
    def mode(self):
        # type: () -> str
        """What sets the level: "smbus", "pwm" (the DPWM pin) or "dpst" (both).

        The driver cannot see DPWM, so in the last two modes only `code` gives the level.
        """
        return self._require_bus().mode

    @mode.setter
    def mode(self, value):
        # type: (str) -> None
        bus = self._require_bus()
        if value not in bus.modes:
            raise ValueError('mode must be "smbus", "pwm" or "dpst"')
        self._end_fade()
        if self._enabled:
            bus.send(self._state.code, value)
        bus.mode = value
        self._level_is_known = value == "smbus"

    @property
    def status(self):
        # type: () -> Status
        """The chip's faults, as a `Status` from one read.

        `failed_strings` is 0, 1, or 2 for two or more. `fault` leaves out failed strings.
        """
        bits = self._require_bus().register(_STATUS)
        failed = min(bits >> 4 & 0b11, 2)  # bits 5:4 are 00, 01, or 11 for two
        return Status(bits & 1 > 0, bits & 2 > 0, bits & 4 > 0, bits & 8 > 0, failed)  # bits 0 to 3

    @property
    def revision(self):
        # type: () -> int
        """The silicon revision, 0 to 7."""
        return self._require_bus().revision

    def clear_faults(self):
        # type: () -> None
        """Turn the light off and on, to retry failed strings. An over-current fault needs `en`."""
        self._require_transport().stop()
        self._set_code(self._state.code, self._state.level)


_linux = None  # type: Any
if _IS_CPYTHON:  # which has threads, signal handlers and forks
    try:
        _linux = __import__("tps6116x_linux")
        _linux.adapt(Backlight, _Transport)
    except ModuleNotFoundError as error:
        # This file alone is enough for PWM and SMBus in one thread. Any other failure is a fault.
        if error.name != "tps6116x_linux":
            raise
