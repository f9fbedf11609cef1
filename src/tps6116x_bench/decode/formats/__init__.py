# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Turns a file into samples. ``open_capture`` picks the reader by the file's content."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from tps6116x_bench import BenchError
from tps6116x_bench.decode.formats.cells import EXPORT
from tps6116x_bench.decode.formats.layout import find_layout
from tps6116x_bench.decode.formats.lines import Lines
from tps6116x_bench.decode.formats.respelling import respeller
from tps6116x_bench.decode.formats.sigrok import SigrokSource
from tps6116x_bench.decode.formats.table import TableSource
from tps6116x_bench.decode.formats.vcd import VcdSource
from tps6116x_bench.decode.source import Source


@contextmanager
def open_capture(path: Path) -> Iterator[Source]:
    """Open a capture. Any error while it is open becomes one line that names the file."""
    try:
        if path.exists() and not path.is_file():
            raise BenchError("not a regular file")
        with path.open("rb") as file:
            source = _source(file)
            if not source.names:
                raise BenchError("there is no one-bit channel")
            yield source
    except OSError as error:
        raise BenchError(f"{path}: {error.strerror or error}") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError) as error:
        raise BenchError(f"{path}: the file is damaged ({error})") from error
    except BenchError as error:
        raise BenchError(f"{path}: {error}") from error


def _source(file: BinaryIO) -> Source:
    magic = file.read(8)
    file.seek(0)
    if not magic:
        raise BenchError("the file is empty")
    if magic.startswith(b"PK\x03\x04"):
        return SigrokSource(file)
    if magic == b"<SALEAE>":
        raise BenchError(f"this is Saleae's binary format: {EXPORT}")
    lines = Lines(file)
    if re.search(r"(^|\s)\$(timescale|var|scope|date|version)\s", lines.head):
        return VcdSource(lines)
    if lines.head.count("\0") > len(lines.head) / 100:
        raise BenchError(f"this is a binary file, and not VCD, CSV or a sigrok session: {EXPORT}")
    lines.respell = respeller(lines.head)
    return TableSource(lines, find_layout(lines))
