# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Takes bounce and glitches out of a stream of edges, and counts them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from math import inf

from tps6116x_bench import US, counted, duration
from tps6116x_bench.decode.edges.channel import Edge
from tps6116x_bench.shared.chips.log import Log
from tps6116x_bench.shared.chips.specs import Spec

# Edges this close are one event. The usual width is tried first, then none, then one that takes
# in a single sample at 1 MHz. All are under the shortest legal phase.
WIDTHS = (0.5 * US, 0.0, 1.5 * US)
_LONGEST = 4  # times the width: a longer flurry is a fast signal, and is left as it is


@dataclass
class _Sightings:
    count: int = 0
    first: tuple[float, float] = (0.0, 0.0)
    longest: float = 0.0

    def add(self, begin: float, end: float) -> None:
        if not self.count:
            self.first = (begin, end)
        self.count += 1
        self.longest = max(self.longest, end - begin)

    def report(self, log: Log, rule: str, what: str, remedy: str) -> None:
        if self.count:
            text = (
                f"{what}, of up to {duration(self.longest)}: decoded through here, but the chip"
                f" may count it as a bit. {remedy}."
            )
            log.violation(self.first[0], rule, text, self.first)


class Deglitcher:
    """A flurry that ends at the other state is an edge with bounce. Any other is a glitch."""

    def __init__(self, width: float, spec: Spec | None = None) -> None:
        """Given ``spec``, it can recognise a harmless blip on a line that is otherwise at rest."""
        self._width = width
        self._shutdown = spec.shutdown if spec else inf
        self._rest = max(spec.shutdown, spec.off_time) if spec else inf
        self._bounces, self._glitches, self._blips = _Sightings(), _Sightings(), _Sightings()

    def __call__(self, edges: Iterable[Edge]) -> Iterator[Edge]:
        edges, width = iter(edges), self._width
        flurry: list[Edge] = []
        last, passing = -inf, False
        at_rest_from = inf  # when a low line will have shut the chip down, and given it time off
        for first in islice(edges, 1):  # which is only the state at the start
            at_rest_from = inf if first[1] else first[0] + self._shutdown
            yield first
        for edge in edges:
            if edge[0] - last >= width:
                yield from self._settle(flurry, at_rest_from, edge[0]) if flurry[1:] else flurry
                if flurry:
                    at_rest_from = last + self._rest
                flurry, passing = [edge], False
            elif passing or edge[0] - flurry[0][0] > _LONGEST * width:
                yield from flurry
                flurry, passing, at_rest_from = [edge], True, inf
            else:
                flurry.append(edge)
            last = edge[0]
        yield from self._settle(flurry, at_rest_from, inf) if flurry[1:] else flurry

    def _settle(self, flurry: list[Edge], at_rest_from: float, next_edge: float) -> list[Edge]:
        (begin, rises), end = flurry[0], flurry[-1][0]
        if len(flurry) % 2:
            self._bounces.add(begin, end)
            return flurry[:1]
        is_harmless = rises and begin >= at_rest_from and next_edge >= end + self._rest
        (self._blips if is_harmless else self._glitches).add(begin, end)
        return []

    def report(self, log: Log) -> None:
        """One violation for each kind. The datasheets promise no filter on the pin."""
        edges, glitches = counted(self._bounces.count, "edge"), self._glitches.count
        remedy = (
            "Put 100 ohms in series at the controller, and shorten the wire and the probe's lead"
        )
        self._bounces.report(log, "bounce", f"bounce on {edges}", remedy)
        what = "a glitch" if glitches == 1 else f"{glitches} glitches"
        self._glitches.report(log, "glitch", what, "Shorten the wire, and keep it away from SW")
        if self._blips.count:
            log.notes["blip"] = (
                f"The line has {counted(self._blips.count, 'blip')} of up to"
                f" {duration(self._blips.longest)} while the chip is shut down, with its time off"
                " clear on both sides, which does no harm. With ack=True, PIO makes one as it takes"
                " or releases the pin."
            )
