# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The wires between a board's pins and one virtual chip."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from heapq import merge
from itertools import chain, count, groupby
from operator import itemgetter
from typing import Any

from tps6116x_bench.shared.chips import Chip, Protocol, TPS61195Chip


class Drive(Enum):
    """What the board does to a pin."""

    LOW = auto()
    HIGH = auto()
    PULL_UP = auto()
    FLOAT = auto()


OPEN_DRAIN_RISE_TIME = 500  # ns, for the pull-up after a UART's gate or diode
_RAISING = (Drive.HIGH, Drive.PULL_UP)
_KEPT, _KEPT_OF_PWM = 10_000, 1_000  # changes of each pin, in the history
_RECOVERY = (
    "The driver recovers at the next assignment, if it has the acknowledge or SMBus. So assign the"
    " level again now and then."
)

Change = tuple[float, int, Drive, bool]  # a time, a pin, its new drive, and whether that is PWM


class History:
    """What a script has lately done to each pin, for a chip that is wired late."""

    def __init__(self, now: Callable[[], float]) -> None:
        self._now, self._order = now, count()
        # For each pin, first what is not PWM and then what is, which would crowd it out.
        self._changes: list[dict[int, deque[tuple[int, float, int, Drive, bool]]]] = [
            defaultdict(partial(deque, maxlen=most)) for most in (_KEPT, _KEPT_OF_PWM)
        ]
        self.first_highs: dict[int, float] = {}  # when each pin was first driven high
        self.settled: set[int | None] = set()  # pins that have their chip, and so need no history

    def drive(self, pin: int, drive: Drive, is_pwm: bool = False) -> None:
        if pin in self.settled:
            return
        now = self._now()
        self._changes[is_pwm][pin].append((next(self._order), now, pin, drive, is_pwm))
        if pin not in self.first_highs and drive is Drive.HIGH:
            self.first_highs[pin] = now

    def is_whole(self, pin: int | None) -> bool:
        """Whether no frame on that pin can have lost its beginning."""
        return pin is None or len(self._changes[False][pin]) < _KEPT

    def __iter__(self) -> Iterator[Change]:
        return (
            change[1:] for change in merge(*(it for kind in self._changes for it in kind.values()))
        )


@dataclass(eq=False)
class Circuit:
    """A chip and its wiring. Pins are GPIO numbers."""

    chip: Chip
    pin: int | None = 15  # EN or CTRL; None ties it high
    pwm_pin: int | None = None  # None ties it high, or leaves DPWM open
    sense_pin: int | None = None  # reads EN on the chip's side of a resistor or an open drain
    rise_time: float = 0.0  # by a pull-up, or through a resistor; a driven edge takes no time
    shorted: bool = False
    finds_pwm: bool = False  # with no pwm_pin, take the first other pin to carry PWM
    bus: int | None = None  # the I2C bus that a TPS61195 is on; None puts it on every bus
    gate_pin: int | None = None  # the other input of an AND gate, between `pin` and EN
    pulled_down: bool = False  # by a resistor that the pin's own pull-up cannot overcome
    pulled_up: bool = False  # by one that the pin's own pull-down cannot overcome
    is_in_use: bool = True  # but not after its light's deinit()

    def attach(
        self, clock: Any, now: Callable[[], float], feed: Callable[[int, bool], None]
    ) -> None:
        """Join a board. ``now`` is its time, and ``feed`` tells it what it would read on a pin."""
        self._clock, self._now, self._feed = clock, now, feed
        self._drive = Drive.FLOAT
        self._gate_is_high = False
        self._is_high = self._rising = self._acking = self._pwm_is_high = False
        self._rise = clock.create_alarm(lambda: self._set(True))
        self._ack_begins = clock.create_alarm(lambda: self._pull(True))
        self._ack_ends = clock.create_alarm(lambda: self._pull(False))
        self._two_pins = self.chip.spec.protocol is not Protocol.TWO_BYTES
        self._trace = self.chip.log.new_trace("EN" if self._two_pins else "CTRL")
        self._may_take_pwm = self.finds_pwm and self._two_pins and self.pwm_pin is None
        if self.pwm_pin is not None:
            self.wire_pwm(self.pwm_pin)
        for pin in self.fed_pins:
            feed(pin, False)

    def detach(self) -> None:
        """Disconnect from the board, so that this circuit no longer drives its pins."""
        for alarm in (self._rise, self._ack_begins, self._ack_ends):
            alarm.cancel()

    @property
    def fed_pins(self) -> list[int]:
        """The pins on which the board reads the EN line."""
        return [pin for pin in (self.pin, self.sense_pin) if pin is not None]

    def begin(self, past: History | None = None) -> None:
        """Start from time zero, when the script began, and catch up with what it has done since."""
        chip = self.chip
        if self.pin is None:
            if self._may_take_pwm:
                chip.meter.tie(False)  # or the chip would be on before the script could run
            self._trace.first = True
            chip.en(0.0, True)
        faults: list[tuple[float, Callable[[float], None]]] = []
        for time, length in chip.options.brown_outs:
            faults += [(time, self._lose_supply), (time + length, chip.regain_supply)]
        if isinstance(chip, TPS61195Chip):
            faults += [(time, chip.open_string) for time in chip.options.open_strings]
        faults.sort(key=itemgetter(0))
        chip.log.judging = past is None or past.is_whole(self.pin)
        released = [(0.0, self.pin, Drive.FLOAT, False)] if self.pin is not None else []
        self._replay(
            chain(released, past or ()), [fault for fault in faults if fault[0] < self.now]
        )
        chip.log.judging = True
        for time, due in groupby(faults, itemgetter(0)):
            if time >= self.now:
                self._at(time, [action for _, action in due])

    def _lose_supply(self, time: float) -> None:
        self.chip.lose_supply(time)
        self._ack_begins.cancel()
        self._pull(False)

    def check_the_level(self, when: str) -> None:
        """The script has done with the light, so the chip must be over any brown-out."""
        if self.is_in_use and (wanted := self.chip.missed_level(self.now)):
            log = self.chip.log
            text = f"after the brown-out, the chip gives {log.current:.2f} mA {when}"
            log.violation(
                self.now, "brown_out", f"{text}, and the script asked for {wanted}. {_RECOVERY}"
            )

    def _replay(self, changes: Iterable[Change], faults: Iterable[tuple[float, Any]]) -> None:
        """Play the past to the chip. No alarm can ring in the past, so each rise is instant."""
        clock, rise_time, then = self._now, self.rise_time, 0.0
        self._now, self.rise_time = lambda: then, 0.0
        events: Iterable[Any] = merge(faults, changes, key=itemgetter(0))
        for then, *event in events:
            if callable(event[0]):
                event[0](then)
            else:
                self.drive(*event)
        self._now, self.rise_time = clock, rise_time
        self.detach()  # which drops any acknowledge, as that is over

    @property
    def now(self) -> float:
        return self._now()

    def drive(self, pin: int, drive: Drive, is_pwm: bool = False) -> None:
        """The board has changed what it does to a pin."""
        if pin == self.pin:
            self._drive = drive
            self._resolve()
            return
        if pin == self.gate_pin:
            self._gate_is_high = drive in _RAISING
            self._resolve()
        if is_pwm and self._may_take_pwm:
            self.wire_pwm(pin)
        if pin == self.pwm_pin and (is_high := drive in _RAISING) != self._pwm_is_high:
            self._pwm_is_high = is_high
            self.chip.log.traces["PWM"].changes.append(self.now)
            self.chip.pwm(self.now, is_high)

    def end(self) -> None:
        """The script is over, and is not to blame for what the board does next."""
        log = self.chip.log
        self.chip.advance(self.now)
        self.check_the_level("when the script ends")
        log.event(self.now, "end", "the script ends")
        log.judging = False

    def finish(self) -> None:
        self.check_the_level("when the script is stopped")  # which is not judged if it has ended
        self.chip.finish(self.now)

    def _at(self, time: float, actions: list[Callable[[float], None]]) -> None:
        def act() -> None:
            for action in actions:
                action(self.now)

        self._clock.create_alarm(act).schedule(time - self.now)

    def wire_pwm(self, pin: int) -> None:
        """Move the chip's PWM pin from VIN to one of the board's pins, which is low."""
        self.pwm_pin, self._may_take_pwm = pin, False
        self.chip.meter.tie(False)
        self.chip.log.new_trace("PWM")

    def _pull(self, acking: bool) -> None:
        self._acking = acking
        self._resolve()

    def _resolve(self) -> None:
        drive = self._drive
        if self.gate_pin is not None:  # its output is open drain
            drive = Drive.PULL_UP if self._gate_is_high and drive in _RAISING else Drive.LOW
        elif self.pulled_down and drive is Drive.PULL_UP:
            drive = Drive.FLOAT
        elif self.pulled_up and drive is Drive.FLOAT:
            drive = Drive.PULL_UP
        if not (self._acking or self.shorted or self.rise_time):  # the usual case, kept quick
            self._set(drive in _RAISING)
            return
        forced = drive is Drive.HIGH and self.sense_pin is None
        if forced and self._acking:
            text = "a push-pull pin drives against the acknowledge: release it, or clear RFA"
            self.chip.log.violation(self.now, "contention", text)
        raised = drive in _RAISING and (forced or not self._acking)
        if self.shorted or not raised:  # a floating pin follows the chip's own pull-down
            self._rise.cancel()
            self._set(False)
        elif forced or not self.rise_time:
            self._rise.cancel()
            self._set(True)
        elif not (self._is_high or self._rising):
            self._rising = True
            self._rise.schedule(self.rise_time)

    def _set(self, is_high: bool) -> None:
        self._rising = False
        if is_high == self._is_high:
            return
        self._is_high, now, chip = is_high, self._now(), self.chip
        self._trace.changes.append(now)
        for pin in (self.pin, self.sense_pin):  # not through `fed_pins`, for speed
            if pin is not None:
                self._feed(pin, is_high)
        chip.en(now, is_high)
        if chip.ack:
            self._ack_begins.schedule(chip.ack[0] - now)
            self._ack_ends.schedule(chip.ack[1] - now)
            chip.ack = None
