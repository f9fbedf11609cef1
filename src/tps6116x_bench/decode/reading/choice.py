# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Decides whether a capture's first edges are EasyScale, for which chip, and how they begin."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from math import inf
from statistics import median

from tps6116x_bench.decode.edges.channel import Edge
from tps6116x_bench.decode.edges.glitches import WIDTHS, Deglitcher
from tps6116x_bench.decode.reading.automaton import (
    START,
    Phase,
    Pulse,
    Reading,
    Waiver,
    follow,
    is_detection,
    pulses_of,
    rank,
)
from tps6116x_bench.shared.chips.limits import IDLE
from tps6116x_bench.shared.chips.specs import SPECS, Spec

FAMILIES = [SPECS[name] for name in ("TPS61163A", "TPS61165", "TPS61158")]  # one for each address
_FOLLOWED = 300  # edges
_ONE_FRAME, _TWO_FRAMES = 36, 100  # edges: the fewest with a whole frame, and enough to be sure
# Wrong delays can break both the ratio and the speed, so the two are also waived together. One more
# rule may be waived with them. That is never the address, as then any signal would fit.
_TIMING = Waiver.RATIO | Waiver.SPEED
_WITH_TIMING = [_TIMING | other for other in (Waiver.NONE, Waiver.PULSE, Waiver.END, Waiver.ORDER)]


@dataclass
class Fit:
    """How a chip's automaton took the edges."""

    spec: Spec
    width: float  # edges closer than this are treated as a glitch
    waived: Waiver
    pulses: list[Pulse]
    reading: Reading

    @property
    def is_legal(self) -> bool:
        return self.waived is Waiver.NONE and not self.reading.unread

    @property
    def has_frames(self) -> bool:
        return self.reading.frames > 0 and not self.reading.unread

    @property
    def is_believable(self) -> bool:
        """With both the ratio and the speed waived, bits of other protocols can fit by chance.

        So the reading needs a legal start, or wrong delays, which show in most of its pulses. If a
        third rule is waived, it needs both.
        """
        pulses, reading = self.pulses, self.reading
        has_a_legal_start = reading.start == START and is_detection(pulses[0], pulses[1], self.spec)
        signs = (has_a_legal_start, reading.broken > len(pulses) / 2)
        return any(signs) if self.waived is _TIMING else all(signs)


@dataclass
class Head:
    """A capture's first edges, what is known to follow them, and how far off a time can be."""

    edges: list[Edge]
    end: float
    step: float

    def read(self, specs: Sequence[Spec]) -> Fit:
        """A legal reading if there is one, and else the one that breaks the fewest rules."""
        legal = [fit for fit in self._fits(specs, [Waiver.NONE]) if fit.is_legal]
        if legal:
            return max(legal, key=lambda fit: fit.reading.frames)
        fits = list(self._fits(specs, [rule for rule in Waiver if rule]))
        if all(fit.reading.unread for fit in fits):
            lax = (fit for fit in self._fits(specs, _WITH_TIMING) if fit.has_frames)
            fits += [fit for fit in lax if fit.is_believable]
        return min(fits, key=lambda fit: (fit.reading.unread / len(fit.pulses), rank(fit.reading)))

    def chip_of_any_frame(self, specs: Sequence[Spec]) -> Spec | None:
        """For edges with no reading as a whole: a chip for which some part has a legal frame."""
        pieces = (piece for piece in self._pieces() if len(piece.edges) >= _ONE_FRAME)
        fits = (fit for piece in pieces for fit in piece._fits(specs, [Waiver.NONE]))
        return next((fit.spec for fit in fits if fit.has_frames), None)

    def inverted(self) -> "Head":
        return Head([(time, not is_high) for time, is_high in self.edges], self.end, self.step)

    def _pieces(self) -> Iterator["Head"]:
        """The edges from each rest to the next, two frames at a time."""
        times, begin = [time for time, _ in self.edges] + [self.end], 0
        for n, (time, _) in enumerate(self.edges):
            if times[n + 1] - time > IDLE or n - begin > _TWO_FRAMES or n == len(self.edges) - 1:
                yield Head(self.edges[begin : n + 1], times[n + 1], self.step)
                begin = n

    def _fits(self, specs: Sequence[Spec], waivers: Sequence[Waiver]) -> Iterator[Fit]:
        tried = []
        for width in WIDTHS:
            edges = list(islice(Deglitcher(width)(self.edges), _FOLLOWED + 1))
            end = edges.pop()[0] if len(edges) > _FOLLOWED else self.end
            if len(edges) < 2 or edges in tried:
                continue
            tried.append(edges)
            pulses = pulses_of(edges, end, self.step)
            for waived in waivers:
                for spec in specs:
                    reading = follow(_from_the_start(pulses, spec), spec, waived)
                    fit = Fit(spec, width, waived, pulses, reading)
                    if fit.has_frames or len(tried) == 1:  # another width has to prove itself
                        yield fit


def _from_the_start(pulses: list[Pulse], spec: Spec) -> list[Pulse]:
    """Assume that the chip was off, if the capture seems to be triggered on its first rise.

    A delay and a short detection pulse are also a legal last bit and end of stream. They are read
    as a start if each is longer than a whole bit that follows, or if nothing follows.
    """
    (low, delay), *rest = pulses
    limits, periods = spec.limits, [pulse.low.most + pulse.high.most for pulse in rest[1:4]]
    in_time = delay.may_be(limits["window"])
    if len(periods) == 3:  # of which one at most is an end of stream
        outlasts = min(delay.least, rest[0].low.least) > median(periods)
        is_a_start = outlasts and (in_time or low.least > 0)
    else:
        is_lone = len(rest) == 1 and rest[0].high.least > IDLE
        is_a_start = is_lone and in_time and delay.least >= limits["delay"].least
    return [Pulse(Phase(spec.shutdown, inf), delay), *rest] if is_a_start else pulses
