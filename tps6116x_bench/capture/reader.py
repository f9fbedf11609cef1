# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Opens a capture by its content, and picks the channel."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tps6116x_bench import BenchError
from tps6116x_bench.capture.lines import Lines
from tps6116x_bench.capture.sigrok import SigrokSource
from tps6116x_bench.capture.source import Source, quote
from tps6116x_bench.capture.table import TableSource
from tps6116x_bench.capture.vcd import VcdSource

_LISTED = 16


@contextmanager
def open_capture(path: Path) -> Iterator[Source]:
    """Any trouble while it is open comes out as one line that names the file."""
    try:
        if path.exists() and not path.is_file():
            raise BenchError("not a regular file")
        with path.open("rb") as file:
            magic = file.read(4)
            file.seek(0)
            if not magic:
                raise BenchError("the file is empty")
            source: Source
            if magic == b"PK\x03\x04":
                source = SigrokSource(file)
            else:
                lines = Lines(file)
                is_vcd = re.search(r"(^|\s)\$(timescale|var|scope|date|version)\s", lines.head)
                source = VcdSource(lines) if is_vcd else TableSource(lines)
            if not source.names:
                raise BenchError("there is no one-bit channel")
            yield source
    except OSError as error:
        raise BenchError(f"{path}: {error.strerror or error}") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError) as error:
        raise BenchError(f"{path}: the file is damaged ({error})") from error
    except BenchError as error:
        raise BenchError(f"{path}: {error}") from error


class Channel:
    """One channel's first level and then its edges. Unless named, it is the only active one."""

    def __init__(self, source: Source, wanted: str | None) -> None:
        self._source = source
        self._candidates = (
            list(range(len(source.names))) if wanted is None else [self._find(wanted)]
        )
        self.name = ""  # known after the first edge

    def _list(self, channels: list[int]) -> str:
        names = [quote(self._source.names[channel]) for channel in channels]
        return ", ".join(names[:_LISTED]) + (", ..." if len(names) > _LISTED else "")

    def _find(self, wanted: str) -> int:
        names = self._source.names
        for spelling in (names, [name.casefold() for name in names]):
            text = wanted if spelling is names else wanted.casefold()
            if spelling.count(text) == 1:
                return spelling.index(text)
        if wanted.isdecimal():
            # "3" means Channel 3 or D3 if there is one, even when it is not the fourth column.
            numbered = [n for n, name in enumerate(names) if re.fullmatch(rf"\D*{wanted}", name)]
            if len(numbered) == 1:
                return numbered[0]
            if len(wanted) < 9 and int(wanted) < len(names):
                return int(wanted)
        choices = self._list(list(range(len(names))))
        raise BenchError(f"no single channel is named {quote(wanted)}: choose from {choices}")

    def __iter__(self) -> Iterator[tuple[float, bool]]:
        changes = self._source.changes(self._candidates)
        first: dict[int, tuple[float, bool]] = {}
        chosen = None
        held: tuple[float, bool] | None = None  # until the next edge shows that it has any width
        for time, channel, level in changes:
            if channel not in first or first[channel][0] == time:
                first[channel] = (time, level)
                continue
            if chosen is None:
                chosen, self.name = channel, self._source.names[channel]
                yield first[channel]
            if channel != chosen:
                active = {chosen, channel, *(other for _, other, _ in changes)}
                choices = self._list(sorted(active))
                raise BenchError(
                    f"several channels are active: pass --channel with one of {choices}"
                )
            if held and held[0] == time:
                held = None
                continue
            if held:
                yield held
            held = (time, level)
        if held:
            yield held
        if chosen is None:
            raise BenchError(f"no EasyScale: nothing changes on {self._list(self._candidates)}")
