# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A text file as lines, whatever its encoding and line endings, in bounded memory."""

import codecs
import io
import os
from collections.abc import Callable, Iterator
from itertools import chain
from typing import BinaryIO

from tps6116x_bench import BenchError

LINE_LIMIT = 1 << 20  # characters
_BLOCK, _LARGEST_BLOCK = 1 << 16, 1 << 25
_MARKS = (  # UTF-32 first, as its mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Decode bytes that are not UTF-8 as Windows text.

    Only names and comments can be outside ASCII, so a wrong guess is harmless.
    """
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("tps6116x_windows", _as_windows)


def _encoding(head: bytes) -> str:
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    for zeros, name in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.9 * len(zeros) > 0:
            return name
    return "utf-8-sig"


class Lines:
    """Iterate over it once, or ``rewind`` it. ``head`` is the start of the text."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._size = os.fstat(file.fileno()).st_size
        encoding = _encoding(file.read(4096))
        file.seek(0)
        self._text = io.TextIOWrapper(file, encoding, "tps6116x_windows")
        self.respell: Callable[[str], str] | None = None  # is given whole lines
        self.rewind()

    def rewind(self) -> None:
        self._text.seek(0)
        self.head = self._text.read(_BLOCK)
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
