# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What stands above a table of logic states: its titles, and an analyser's settings."""

import re
from dataclasses import dataclass, field
from itertools import islice

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.decode.formats.cells import (
    EXPORT,
    cells_of,
    has_no_data,
    is_number,
    is_time,
    logic_state,
    parse_rate,
    time_unit,
)
from tps6116x_bench.decode.formats.heading import cell
from tps6116x_bench.decode.formats.lines import Lines
from tps6116x_bench.decode.source import quote

_PREAMBLE_LIMIT = 1_000  # lines before the first row of states
TIME_TITLE = re.compile(
    r"(time(stamp)?|\w*seconds|samples?)([ _]?[\[(]?\w?s[\])]?)?|\w* ?[\[(]\w?s[\])]", re.IGNORECASE
)
_TIME_UNIT = re.compile(r"[\[(]?(\w?s|sec|\w*seconds?)[\])]?", re.IGNORECASE)


@dataclass
class Preamble:
    first_row: str = ""
    first_line: int = 0  # that row's number
    titles: list[str] = field(default_factory=list)
    listed: list[str] = field(default_factory=list)  # the channels that sigrok's comment names
    sample_rate: float | None = None
    sample_count: float = 0.0


def read_preamble(lines: Lines) -> Preamble:
    """Read as far as the first row of states."""
    found = Preamble()
    for number, line in enumerate(islice(lines, _PREAMBLE_LIMIT), 1):
        cells, titles = cells_of(line), found.titles
        filled = [text for text in cells if text]
        if match := re.search(r"sample\s?rate[\s:=\",;]+(\d.*)", line, re.IGNORECASE):
            found.sample_rate = parse_rate(match[1])
        elif match := re.search(r"Sample\scount:[\s\",;]*([1-9].*)", line):
            found.sample_count = parse_rate(match[1])  # which is spelled the same, as 1 M
        elif match := re.search(r"Channels \(\d+/\d+\): (.*)", line):
            names = (name.strip(' "') for name in re.split(r"[,;\t|]", match[1]))
            found.listed = [name for name in names if name]
        elif not filled or has_no_data(line):
            continue
        elif with_units := _with_units(titles, cells):
            found.titles = with_units
        elif names_columns(cells) or (filled == found.listed and titles != cells):
            found.titles = cells
        elif names_columns(titles) or _is_a_row(cells, titles):
            found.first_row, found.first_line = line, number
            return found
        else:
            found.titles = cells
    if names_columns(found.titles):
        raise BenchError("the CSV has a heading but no rows")
    raise BenchError(f"this is not VCD, a sigrok session, or CSV of levels or volts: {EXPORT}")


def names_columns(cells: list[str]) -> bool:
    """Whether this is surely the heading, and not some title above it."""
    filled = [text for text in cells if text]
    return "logic" in filled or (len(filled) > 1 and any(map(TIME_TITLE.fullmatch, filled)))


def _is_a_row(cells: list[str], titles: list[str]) -> bool:
    """Whether the cells are the first row of states. Under titles, one of them may be bad."""
    filled = [text for text in cells if text]
    words = [text for text in filled if not is_time(text) and logic_state(text) is None]
    if not words:
        lacks_one = len(filled) + 1 == len(cells) == len(titles)
        return lacks_one or any(logic_state(text) is not None for text in filled)
    is_no_name = re.match(r"[-+.]?\d|#", words[0]) and not any(map(is_number, titles))
    return len(words) == 1 < len(cells) == len(titles) and bool(is_no_name)


def _with_units(titles: list[str], cells: list[str]) -> list[str] | None:
    """If the cells are a row of units under the titles, the titles with the time's unit added."""
    column = next((n for n, text in enumerate(cells) if _TIME_UNIT.fullmatch(text)), None)
    if column is None or not cell(titles, column) or len(cells) > len(titles):
        return None
    if names_columns(cells) and not names_columns(titles):  # these are the titles themselves
        return None
    unit = time_unit(cells[column]) or SECOND
    if time_unit(titles[column]) not in (None, unit):
        raise BenchError(f"{quote(titles[column])} has another unit under it: remove one of them")
    symbol = {1e-3: "ps", 1: "ns", 1e3: "us", 1e6: "ms"}.get(unit, "s")
    return [*titles[:column], f"Time [{symbol}]", *titles[column + 1 :]]
