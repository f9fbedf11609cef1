# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Picks a capture's channel, and gives its edges."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from tps6116x_bench import BenchError
from tps6116x_bench.decode.edges import flat
from tps6116x_bench.decode.edges.analog import Slicer, Survey, survey
from tps6116x_bench.decode.source import Source, quote

Edge = tuple[float, bool]
_LISTED = 16
_LONGEST_NAME = 120


def _offered(names: Sequence[str]) -> list[str]:
    """Names that can be shown and typed, of which no two are the same."""
    plain = ["".join(c if c.isprintable() and c != "'" else "_" for c in name) for name in names]
    plain = [name[-_LONGEST_NAME:].strip().lstrip("-") for name in plain]
    uses = Counter(plain)
    return [name if name and uses[name] == 1 else f"{name}#{n}" for n, name in enumerate(plain)]


class Channel:
    """One channel's first state and then its edges. Unless named, it is the only active one.

    A logic channel goes before an analog one, which is often the same signal again.
    """

    def __init__(self, source: Source, wanted: str | None) -> None:
        self._source = source
        self._offered = _offered(source.names)
        everything = [n for n in range(len(source.names)) if n not in source.extra]
        self._candidates = everything if wanted is None else [self._find(wanted)]
        self.index = 0  # these are known after the first edge
        self.slicer: Slicer | None = None
        # Each channel's level, for the message if no channel changes.
        self._flat = dict.fromkeys(self._candidates, flat.NO_DATA)

    @property
    def name(self) -> str:
        return self._source.names[self.index]

    @property
    def end(self) -> float:
        return self._source.end_of(self.index)

    @property
    def is_unitless(self) -> bool:
        """Whether its numbers are treated as volts only because they look like logic voltages."""
        return bool(self.slicer) and self._is_unitless(self.index)

    def _is_unitless(self, channel: int) -> bool:
        return channel in self._source.unitless and not self._source.scale

    def _list(self, channels: Sequence[int]) -> str:
        names = [f"'{self._offered[channel]}'" for channel in channels]
        return ", ".join(names[:_LISTED]) + (", ..." if len(names) > _LISTED else "")

    def _find(self, wanted: str) -> int:
        source, channels = self._source, range(len(self._offered))
        others = [[source.names[n], *source.spellings(n)] for n in channels]
        tests: list[Callable[[int], object]] = [
            lambda n: wanted == self._offered[n],
            lambda n: wanted in others[n],
            lambda n: wanted.casefold() in map(str.casefold, others[n]),
        ]
        if wanted.isdecimal():
            # "3" means Channel 3 or D3 if there is one, even when it is not the fourth column.
            tests.append(lambda n: re.fullmatch(rf"\D*{wanted}", source.names[n]))
            tests.append(lambda n: wanted == str(n))
        for test in tests:
            if len(found := list(filter(test, channels))) == 1:
                return found[0]
        choices = self._list(channels)
        raise BenchError(f"no single channel is named {quote(wanted)}: choose from {choices}")

    def _several(self, active: Sequence[int]) -> BenchError:
        choices = self._list(active)
        return BenchError(f"several channels are active: pass --channel with one of {choices}")

    def __iter__(self) -> Iterator[Edge]:
        analog = [channel for channel in self._candidates if channel in self._source.analog]
        logic = [channel for channel in self._candidates if channel not in self._source.analog]
        edges = self._logic(logic) if logic else iter(())
        first = next(edges, None)
        if first is None and analog:
            edges = self._analog(analog)
            first = next(edges, None)
        if first is None:
            raise BenchError(flat.describe(self._flat, self._list))
        if self._source.scale and not self.slicer:
            raise BenchError(f"--scale is for volts, and {quote(self.name)} has logic levels")
        yield first
        held: Edge | None = None  # until the next edge shows that it has any width
        for edge in edges:
            if held and held[0] >= edge[0]:
                held = None
                continue
            if held:
                yield held
            held = edge
        if held:
            yield held

    def _logic(self, channels: list[int]) -> Iterator[Edge]:
        changes = self._source.changes(channels)
        first: dict[int, Edge] = {}
        chosen = None
        for time, channel, is_high in changes:
            if channel != chosen:
                if channel not in first or first[channel][0] == time:
                    first[channel] = (time, is_high)
                    self._flat[channel] = flat.HIGH if is_high else flat.LOW
                    continue
                if chosen is not None:
                    seen = Counter(other for _, other, _ in changes)
                    moved = {other for other, n in seen.items() if other in first or n > 1}
                    raise self._several(sorted({chosen, channel, *moved}))
                chosen = self.index = channel
                yield first[channel]
            yield time, is_high

    def _analog(self, channels: list[int]) -> Iterator[Edge]:
        surveys = survey(self._source, channels)
        logic = {n for n, it in surveys.items() if it.is_logic and self._is_unitless(n)}
        # A supply that comes up or goes down has an edge or two, and yields to a signal.
        for active in (
            [n for n, it in surveys.items() if n in logic and it.swings],
            [n for n, it in surveys.items() if it.edges > 2],
            [n for n, it in surveys.items() if it.swings and not it.edges],
            [n for n, it in surveys.items() if it.edges],
            [n for n, it in surveys.items() if it.is_off_the_scale and self._is_unitless(n)],
        ):
            if len(active) > 1:
                raise self._several(active)
            if active:
                self.index = active[0]
                slicer = Slicer(self._source, self.index, surveys[self.index])
                self.slicer = None if self.index in logic else slicer
                self._refuse_to_guess(slicer.voltages)
                return iter(slicer)
        if moving := [n for n, it in surveys.items() if it.moves]:
            self.index = max(moving, key=lambda n: surveys[n].most - surveys[n].least)
            raise self._no_logic_edges(surveys[self.index])
        self._flat |= {n: flat.level_of(it, self._is_unitless(n)) for n, it in surveys.items()}
        return iter(())

    def require_logic_edges(self) -> None:
        """For a signal that is not EasyScale: say so if it is not even logic."""
        if self.slicer and self.slicer.voltages.moves and not self.slicer.has_logic_edges:
            raise self._no_logic_edges(self.slicer.voltages)

    def _no_logic_edges(self, voltages: Survey) -> BenchError:
        unit = "" if self._is_unitless(self.index) else " V"
        return BenchError(
            f"no EasyScale on {quote(self.name)}: the signal moves, but has no logic edges. It lies"
            f" between {voltages.least:.3g} and {voltages.most:.3g}{unit}, and changes slowly, as a"
            " ramp or an RC filter's output does. Probe the controller's pin, before any filter"
        )

    def _refuse_to_guess(self, voltages: Survey) -> None:
        if self.is_unitless and not voltages.could_be_logic:
            if voltages.is_all_shown and voltages.moves and not voltages.swings:
                raise self._no_logic_edges(voltages)  # in any unit
            raise BenchError(
                f"the file states no unit for {quote(self.name)}, and its levels, from"
                f" {voltages.least:.4g} to {voltages.most:.4g}, do not look like logic voltages."
                " Pass --scale with the volts in one unit: 0.001 for millivolts, or 1 for volts"
            )
