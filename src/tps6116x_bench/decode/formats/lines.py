# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A text file as lines, whatever its encoding and line endings, in bounded memory."""

import io
import os
from collections.abc import Callable, Iterator
from itertools import chain
from math import inf
from typing import BinaryIO

from charset_normalizer import from_bytes

from tps6116x_bench import BenchError

LINE_LIMIT = 1 << 20  # characters
_BLOCK, _LARGEST_BLOCK = 1 << 16, 1 << 25
# With no list, "µs" can be misread. Only names can be in another encoding, and Latin-1 takes any.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "latin_1"]


class Lines:
    """Iterate over it once, or ``rewind`` it. ``head`` is the start of the text."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._size = os.fstat(file.fileno()).st_size
        start = file.read(_BLOCK) + file.readline(1024)  # so that it ends with a whole character
        start += file.read(-len(start) % 4)
        encoding = from_bytes(start, threshold=inf, cp_isolation=_ENCODINGS)[0].encoding
        file.seek(0)
        self._text = io.TextIOWrapper(file, encoding, "replace")
        self.respell: Callable[[str], str] | None = None  # is given whole lines
        self.rewind()

    def rewind(self) -> None:
        self._text.seek(0)
        self.head = self._text.read(_BLOCK).removeprefix("\ufeff")
        self._lines = chain.from_iterable(self.blocks())

    def __iter__(self) -> Iterator[str]:
        return self._lines

    def progress(self) -> float:
        return self._file.tell() / (self._size or 1)

    def blocks(self, fewest: int = 1) -> Iterator[list[str]]:
        """The lines in blocks of some thousands, and of at least ``fewest`` if memory allows."""
        block, rest, size = self.head, "", 0
        ready: list[str] = []
        while block:
            lines = (rest + block).split("\n")
            if len(lines[0]) > LINE_LIMIT:
                raise BenchError(f"a line is longer than the limit of {LINE_LIMIT} characters")
            rest = lines.pop()
            ready, size = ready + self._respelled(lines), size + len(block)
            if len(ready) >= fewest or size > _LARGEST_BLOCK:
                yield ready
                ready, size = [], 0
            block = self._text.read(_BLOCK)
        yield ready + self._respelled([rest])

    def _respelled(self, lines: list[str]) -> list[str]:
        return self.respell("\n".join(lines)).split("\n") if self.respell and lines else lines
