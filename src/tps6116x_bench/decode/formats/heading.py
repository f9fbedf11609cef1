# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What stands above and beside a table of samples: its titles, its units and its settings."""

import re
from collections.abc import Iterator
from itertools import pairwise

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.decode.formats import makers
from tps6116x_bench.decode.formats.cells import (
    has_no_data,
    is_number,
    number,
    parse_rate,
    time_unit,
)
from tps6116x_bench.decode.source import STATE_THE_UNIT, quote

Row = list[str]

_TIME = re.compile(r"time|second|x-axis", re.I)
_A_TIMES_TITLE = re.compile(r"t(ime(stamp)?)?( ?[\[(]\w+[\])])?", re.I)
_INDEX = re.compile(r"(sequence|index|samples?|point|no\.?|#)( ?(no\.?|number))?", re.I)
_PLAIN_TITLE = re.compile(rf"time|seconds?|x-axis|{_INDEX.pattern}", re.I)
_VOLTS = re.compile(
    r"(?:^|[\[(_: ]|(?<=\d))(m|milli|u|µ|micro)?v(?:olts?|oltage)?(?:[\])]|$)", re.I
)
_PREFIXES = {"": 1.0, "m": 1e-3, "milli": 1e-3, "u": 1e-6, "µ": 1e-6, "micro": 1e-6}
_UNIT = re.compile(r"[\[(]?([muµ]?[VA]|volts?|voltage|value|amp(ere)?s?)?[\])]?", re.I)
_NUMBER = r"[-+]?\d+(?:[.,]\d*)?(?:e[-+]?\d+)?"
_A_TIME = rf"[\s:=]*(?:[a-z]\w*:)?\s*({_NUMBER}) ?(\w?s\b)?"


def cell(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def are_titles(row: Row, shape: list[int]) -> bool:
    """Whether the row surely is the table's titles or units."""
    cells = [cell(row, column) for column in shape]
    worded = all(text and not re.match(r"[-+.]?\d", text) for text in cells)
    return worded and any(_PLAIN_TITLE.fullmatch(it) or _has_a_unit(it) for it in cells)


def looks_like_data(row: Row, shape: list[int], titles: Row) -> bool:
    """Whether a row under the titles is more likely a damaged sample than more titles."""
    cells = [cell(row, column) for column in shape]
    if any(_TIME.search(it) or time_unit(it) or (it and _UNIT.fullmatch(it)) for it in cells):
        return False
    has_units = any(_has_a_unit(cell(titles, column)) for column in shape)
    return has_units or any(not text or re.match(r"[-+.]?\d", text) for text in cells)


def _has_a_unit(title: str) -> bool:
    return bool(time_unit(title) or re.search(r"[\[(]\w?V[\])]", title))


class Heading:
    """``shape`` is the columns that hold samples, which begin at row ``first``."""

    def __init__(self, rows: list[Row], first: int, shape: list[int]) -> None:
        above = [row for row in rows[:first] if any(row)]
        self.maker = makers.maker_of("\n".join("\t".join(row) for row in above))
        self._titles = _titles(above, shape)
        self._text = "\n".join(map("\t".join, _settings(above, rows[first : first + 30], shape)))
        self.start = self._time(makers.START) or 0.0
        self.step = self._step()
        count = re.search(r"Sample\scount:[\s\",;]*([1-9].*)", self._text)
        self.sample_count = parse_rate(count[1]) if count else 0.0  # spelled as a rate is: 1 M

    def is_logic(self, column: int) -> bool:
        return "logic" in self._titles[column]

    def names_a_time(self, column: int) -> bool:
        return any(map(_TIME.match, self._titles[column]))

    def names_an_index(self, column: int) -> bool:
        return any(map(_INDEX.fullmatch, self._titles[column]))

    def names_volts(self, column: int) -> bool:
        return any(map(_VOLTS.search, self._titles[column]))

    def time_unit(self, column: int) -> float | None:
        """In nanoseconds. None if the titles state none."""
        titles = self._titles[column]
        units = set(filter(None, map(time_unit, titles)))
        if len(units) > 1:
            raise BenchError(f"{quote(titles[-1])} has another unit under it: remove one of them")
        if not units and any(re.search(r"[\[(/]", title) for title in titles[:1]):
            raise BenchError(f"{quote(titles[0])} has no known unit: {STATE_THE_UNIT}")
        return units.pop() if units else None

    def has_time_unit(self, column: int) -> bool:
        return any(map(time_unit, self._titles[column]))

    def names(self, columns: list[int], listed: list[str], is_logic: bool) -> list[str]:
        """`listed` has the names in sigrok's comment. Analysers count from 0, and scopes from 1."""
        sources, names = listed or self._values(makers.SOURCE), []
        for position, column in enumerate(columns):
            titles = [title for title in self._titles[column] if title not in ("", "logic")]
            named = titles[-1:] if is_logic else [it for it in titles if not _UNIT.fullmatch(it)]
            name = next(iter(named), "")
            unnamed = self.maker.counts or all(map(_UNIT.fullmatch, titles[:1]))
            if len(sources) == len(columns) and unnamed:
                name = sources[position]
            names.append(
                re.sub(r"\s?[\[(][muµ]?V[\])]$", "", name) or str(position + (not is_logic))
            )
        return names

    def stated_volts(self, columns: list[int]) -> list[float | None]:
        """The volts in one unit of each column, according to its title or the settings."""
        units = self._for_each(makers.UNIT, columns)
        texts = ([*self._titles[n], unit] for n, unit in zip(columns, units, strict=True))
        matches = (next(filter(None, map(_VOLTS.search, each)), None) for each in texts)
        return [_PREFIXES.get((it[1] or "").lower()) if it else None for it in matches]

    def volts_of_a_count(self, columns: list[int]) -> list[float | None]:
        """The volts in one count of each column, for a maker that saves the ADC's counts."""
        counts, divisions = self.maker.counts or 1, self._for_each(makers.DIVISION, columns)
        return [number(it) / counts or None if is_number(it) else None for it in divisions]

    def _values(self, names: str) -> list[str]:
        """Each value of a setting, which may be given for each channel, side by side or in turn."""
        return re.findall(rf"(?:^|\t|#)(?:{names})[\t:=]([^\t\n]+)", self._text, re.I | re.M)

    def _for_each(self, names: str, columns: list[int]) -> list[str]:
        """A setting for each column: its own, or the one that all share, or else nothing."""
        values = self._values(names)
        if len(values) == len(columns):
            return values
        return [values[0] if len(set(values)) == 1 else ""] * len(columns)

    def _time(self, names: str) -> float | None:
        match = re.search(
            rf"(?:^|[\t#]) ?(?:{names})(?: ?\(s\))?{_A_TIME}", self._text, re.I | re.M
        )
        return number(match[1]) * (time_unit(match[2] or "s") or SECOND) if match else None

    def _step(self) -> float | None:
        step = self._time(makers.STEP)
        if step and 1e-3 <= step < SECOND:
            return step
        match = re.search(r"sampl\w{1,3} ?rate[\s:=\",;]+(?:[a-z]\w*:)?(\d.*)", self._text, re.I)
        return SECOND / parse_rate(match[1]) if match else None


def _titles(above: list[Row], shape: list[int]) -> dict[int, list[str]]:
    """The text over each column, nearest first: a unit, perhaps, and a name."""

    def is_a_comment(row: Row) -> bool:
        """The last row that looks like a comment may be the titles, as NumPy writes them."""
        names = row is above[-1] and are_titles(row, shape) and not re.search("[=:]", "".join(row))
        return has_no_data(" ".join(row)) and not (names and len(shape) > 1)

    rows = [row for row in above if not is_a_comment(row)][:-3:-1]
    has_units = rows[1:] and (
        _UNIT.fullmatch(cell(rows[0], shape[-1]))
        or (
            time_unit(cell(rows[0], shape[0])) and _A_TIMES_TITLE.fullmatch(cell(rows[1], shape[0]))
        )
    )
    return {n: [cell(row, n) for row in rows[: 2 if has_units else 1]] for n in shape}


def _settings(above: list[Row], beside: list[Row], shape: list[int]) -> Iterator[Row]:
    """Each setting as a row that begins with its name, however the file arranges them."""
    for row, below in pairwise(above):  # a name over its value, beside the samples' own titles
        yield from ([name, cell(below, n)] for n, name in enumerate(row) if n > shape[-1])
    yield from above
    samples = set(shape)
    for row in beside:
        yield [text for n, text in enumerate(row) if text and n not in samples]
