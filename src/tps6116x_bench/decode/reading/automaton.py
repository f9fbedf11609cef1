# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""EasyScale as one automaton over pulses. A pulse is a low, and the high that follows it.

    |<-     S     ->|<-   D    ->|<-  1  ->|<-  0  ->|     |<-     E
     shutdown  delay  detect start                          end  idle
              +-----+       +----+  +------+      +--+     +    +--------
    ----------+     +-------+    +--+      +------+  + ... +----+

A state is the pulses that are still to come, as a string of those letters. "?" is either bit, "A"
is an end of stream that the chip acknowledges, and "R" is one after which the line rests. So a
TPS61163 that is off expects "SD", and then a frame:

    ?????????000000011110001E

At the end of a frame, the state is "", from which another frame or "SD" may follow.
"""

from collections.abc import Iterator, Sequence
from enum import Flag, auto
from itertools import pairwise
from math import inf
from statistics import median
from typing import NamedTuple

from tps6116x_bench.decode.edges.channel import Edge
from tps6116x_bench.shared.chips import addresses
from tps6116x_bench.shared.chips.limits import IDLE, SHORTEST_ACK, Limit
from tps6116x_bench.shared.chips.specs import LEAST_SAFE_CODE, Protocol, Spec

START = "SD"
_EXACT = 1e-3  # ns, for the rounding of floats


class Waiver(Flag):
    """Rules that a reading need not keep. Each waives detection too, which is no frame's rule."""

    NONE = 0
    DETECTION = auto()
    RATIO = auto()
    SPEED = auto()
    PULSE = auto()  # one in each frame may be wrong, missing or extra
    END = auto()  # the end of stream, with its acknowledge
    ORDER = auto()
    ADDRESS = auto()  # any bits will do, so only a rest on each side shows the frame


class Phase(NamedTuple):
    """How long a state lasted."""

    least: float
    most: float

    def may_be(self, limit: Limit) -> bool:
        return self.least <= limit.most and self.most >= limit.least


_UNSEEN = Phase(0, inf)


class Pulse(NamedTuple):
    low: Phase
    high: Phase


class Reading(NamedTuple):
    """One way through the automaton."""

    start: str  # its first state
    broken: int  # rules, counted at each pulse
    frames: int = 0  # whole ones
    unread: int = 0  # pulses, from the first that it could not take


def pulses_of(edges: Sequence[Edge], end: float, step: float) -> list[Pulse]:
    """Pair the edges into pulses, whose phases each have a least and a greatest length.

    Each phase may be wrong by one sample. The first and the last may be longer by any amount.
    """
    times, step = [time for time, _ in edges] + [end], step + _EXACT
    phases = [Phase(later - time - step, later - time + step) for time, later in pairwise(times)]
    for cut in (0, -1):
        phases[cut] = Phase(phases[cut].least, inf)
    if edges[0][1]:
        phases.insert(0, _UNSEEN)
    if not edges[-1][1]:
        phases.append(_UNSEEN)
    return list(map(Pulse, phases[::2], phases[1::2]))


def _is_a_bit(short: Phase, long: Phase, spec: Spec, waived: Waiver) -> bool:
    limits = spec.limits
    if Waiver.RATIO in waived:
        apart = long.least > short.most or inf in (short.most, long.most)
        in_range = short.most >= limits["short"].least and long.least <= limits["long"].most
        return apart and (in_range or Waiver.SPEED in waived)
    if Waiver.SPEED in waived:
        return long.most >= limits["ratio"].least * short.least
    shortest = max(short.least, limits["short"].least)
    longest = min(long.most, limits["long"].most)
    return (
        short.may_be(limits["short"])
        and long.may_be(limits["long"])
        and longest >= limits["ratio"].least * shortest
        and longest + short.most >= limits["period"].least
    )


def is_detection(before: Pulse, pulse: Pulse, spec: Spec) -> bool:
    limits = spec.limits
    return (
        before.high.may_be(limits["delay"])
        and pulse.low.may_be(limits["detect"])
        and before.high.least + pulse.low.least <= limits["window"].most
        and pulse.low.least <= spec.longest_low
    )


def _letters(before: Pulse, pulse: Pulse, spec: Spec, waived: Waiver, pace: float) -> set[str]:
    """The letters that a pulse could stand for. ``pace`` is the time that a bit takes."""
    (low, high), limits = pulse, spec.limits
    starts = high.most >= limits["start"].least or Waiver.SPEED in waived
    free = bool(waived & (Waiver.SPEED | Waiver.END))
    may_be = {
        "S": starts and low.most >= spec.shutdown,
        "D": is_detection(before, pulse, spec),
        "1": _is_a_bit(low, high, spec, waived),
        "0": _is_a_bit(high, low, spec, waived),
        "E": starts and (free or low.may_be(limits["eos"])),
        "A": starts and (free or low.may_be(limits["ack"]._replace(least=SHORTEST_ACK))),
        "R": low.may_be(limits["ack"]) and high.least > pace,
    }
    may_be["?"] = may_be["0"] or may_be["1"]
    return {letter for letter, fits in may_be.items() if fits}


def _frames(spec: Spec, waived: Waiver) -> dict[str, int]:
    """Each frame that may come, with how many rules it breaks."""

    def pulses(bits: str, end: str) -> str:
        return bits[:8] + "E" + bits[8:] + end if two_bytes else bits + end

    two_bytes, bits = spec.protocol is Protocol.TWO_BYTES, addresses.pattern(spec)
    if Waiver.ADDRESS in waived:
        return {(frame := pulses("?" * len(bits), "R")): len(frame)}
    codes, at = [bits], addresses.rfa_at(spec)
    if two_bytes and waived is Waiver.NONE:
        codes = [f"{bits[:-5]}{code:05b}" for code in range(LEAST_SAFE_CODE, len(spec.steps))]
    rfas = (("0", "E"), ("1", "A"))
    legal = [pulses(code[:at] + rfa + code[at + 1 :], end) for code in codes for rfa, end in rfas]
    wrong = []
    if Waiver.END in waived:  # with none, the last bit runs on into the idle line
        wrong = [pulses(bits[:-1], "E"), bits[:-1] + "E"]
    if Waiver.ORDER in waived:
        wrong = [pulses(other, end) for other in addresses.misordered(bits) for end in "EA"]
    return dict.fromkeys(wrong, 1) | dict.fromkeys(legal, 0)


def _entries(state: str, frames: dict[str, int], was_off: bool = False) -> dict[str, int]:
    """Each sequence of pulses that may follow in a state, with how many rules it breaks."""
    if not state:
        return {START: 0} | frames
    if state == "D" and was_off:  # detection may be left out
        return {"D": 0} | {entry: broken + 1 for entry, broken in _entries("", frames).items()}
    return {state: 0}


def _moves(state: str, letters: dict[str, int], may_slip: bool) -> Iterator[tuple[str, int, bool]]:
    """Each state that a pulse leads to, how many rules it breaks, and whether it is the odd one."""
    if state[0] in letters:
        yield state[1:], letters[state[0]], False
    if may_slip and not state.endswith("D"):
        yield state[1:], 1, True  # it is wrong
        yield state, 2, True  # it is one too many
        if state[1:2] in letters:
            yield state[2:], 2, True  # the one before it is missing


def follow(pulses: Sequence[Pulse], spec: Spec, waived: Waiver) -> Reading:
    """Start in every state, and drop each reading as it breaks a rule that is not waived.

    Return the best of the readings that last longest.
    """
    frames, pace = _frames(spec, waived), median(low.least + high.least for low, high in pulses)
    tails = {frame[n:]: broken for frame, broken in frames.items() for n in range(len(frame))}
    # Readings are kept by their state, and by whether their frame has had its odd pulse.
    live = {(state, False): Reading(state, n) for state, n in ({START: 0, "D": 0} | tails).items()}
    before, unread = Pulse(_UNSEEN, _UNSEEN), len(pulses)
    for pulse in pulses:
        # A capture that opens off, or at rest, does not open in a stalled bit.
        is_still = pulse.low.least > spec.longest_low or pulse.high.least > pace
        now = Waiver.NONE if is_still and pulse is pulses[0] else waived
        was_off = now is not Waiver.NONE and before.low.least > spec.limits["ack"].most
        excused = _letters(before, pulse, spec, now, pace) | ({"D"} if was_off else set())
        if now is Waiver.DETECTION and before.high.least > pace and pulse.low.least > IDLE:
            excused.add("S")  # a shutdown that is too short
        legal = _letters(before, pulse, spec, Waiver.NONE, pace)
        letters = dict.fromkeys(excused, 1) | dict.fromkeys(legal, 0)
        after: dict[tuple[str, bool], Reading] = {}
        for (state, slipped), old in live.items():
            for entry, entering in _entries(state, frames, was_off).items():
                begun = old.frames + (entry not in (state, START))
                may_slip = Waiver.PULSE in now and not slipped
                for rest, broken, slip in _moves(entry, letters, may_slip):
                    key = rest, bool(rest) and (slipped or slip)
                    new = Reading(old.start, old.broken + entering + broken, begun)
                    after[key] = min(after.get(key, new), new, key=rank)
        if not after:
            break
        live, before, unread = after, pulse, unread - 1
    ends = (
        Reading(old.start, old.broken, max(0, old.frames - (state not in ("", "D"))), unread)
        for (state, _), old in live.items()
    )
    return min(ends, key=rank)


def rank(reading: Reading) -> tuple[bool, int, int, bool]:
    """A sort key that puts the best reading first.

    It prefers a whole frame, then the fewest broken rules, the most frames, and a start.
    """
    return not reading.frames, reading.broken, -reading.frames, reading.start != START
