# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Value Change Dump files.

pyvcd's tokenizer needs 9 s for a million edges, which is the budget for a whole decode.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice, takewhile

from tps6116x_bench import BenchError
from tps6116x_bench.decode.formats.cells import parse_rate
from tps6116x_bench.decode.formats.lines import Lines
from tps6116x_bench.decode.source import Change, Source, quote

_UNITS = {"s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1.0, "ps": 1e-3, "fs": 1e-6}
# A released line is pulled up. L and H are VHDL's weak states.
_IS_HIGH = dict.fromkeys("0lL", False) | dict.fromkeys("1hHzZ", True)
_DEEPEST = 16  # scopes in a name
_HEADER_LIMIT = 1_000_000  # words


class VcdSource(Source):
    """Each one-bit variable is a channel."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._words = chain.from_iterable(map(str.split, lines))
        self._scope: list[str] = []
        self._paths: dict[str, list[list[str]]] = {}  # scopes and a name, for each identifier
        header = islice(self._words, _HEADER_LIMIT)
        for keyword in header:
            if keyword.startswith("$") and keyword != "$end":
                self._declare(keyword, list(takewhile("$end".__ne__, header)))
                if keyword == "$enddefinitions":
                    break
        else:
            raise BenchError(f"the VCD has no $enddefinitions in its first {_HEADER_LIMIT} words")
        if not self.tick:
            raise BenchError("the VCD has no $timescale, so its times have no unit")
        self._ids = list(self._paths)
        firsts = [paths[0] for paths in self._paths.values()]
        uses = Counter(path[-1] for path in firsts)
        self.names = [".".join(path) if uses[path[-1]] > 1 else path[-1] for path in firsts]

    def spellings(self, channel: int) -> list[str]:
        paths = self._paths[self._ids[channel]]
        return [".".join(path[start:]) for path in paths for start in range(len(path))]

    def progress(self) -> float:
        return self._lines.progress()

    def _declare(self, keyword: str, words: list[str]) -> None:
        text = " ".join(words)
        if keyword == "$timescale":
            match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?([munpf]?s)", text.lower())
            if not match or not float(match[1]):
                raise BenchError(f"{quote(text)} is not a VCD timescale")
            self.tick = float(match[1]) * _UNITS[match[2]]
        elif keyword == "$comment" and (match := re.search(r"channels at (.*Hz)", text)):
            self.sample_rate = parse_rate(match[1])
        elif keyword == "$scope":
            self._scope.append(" ".join(words[1:]))
        elif keyword == "$upscope":
            del self._scope[-1:]
        elif keyword == "$var" and len(words) >= 4:
            kind, width, identifier, *name = words
            if width == "1" and kind not in ("real", "event"):
                path = [*self._scope[-_DEEPEST:], " ".join(name)]
                self._paths.setdefault(identifier, []).append(path)

    def changes(self, channels: Sequence[int]) -> Iterator[Change]:
        known = {
            value + self._ids[channel]: (channel, is_high)
            for channel in channels
            for value, is_high in _IS_HIGH.items()
        }
        states: dict[int, bool] = {}
        words, tick, time = self._words, self.tick, 0.0
        for word in words:
            first = word[0]
            if first == "#":
                try:
                    later = int(word[1:]) * tick
                except (ValueError, OverflowError):
                    raise BenchError(f"{quote(word)} is not a VCD time") from None
                if later < time and states:
                    raise BenchError(f"the time goes backwards at {quote(word)}")
                time = self.end = later
                continue
            if first in "bBrRsS":  # the identifier is the next word
                identifier = next(words, "")
                word = word[-1] + identifier if first in "bB" else ""
            elif word == "$comment":
                all(takewhile("$end".__ne__, words))
            elif first not in "01xXzZ$uUwWlLhH-":
                raise BenchError(f"{quote(word)} is not a VCD value change")
            change = known.get(word)
            if change and states.get(change[0]) != change[1]:
                channel, is_high = change
                states[channel] = is_high
                yield time, channel, is_high
