# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""sigrok's ``.sr`` session files: a ZIP of settings and raw samples."""

import configparser
import re
import zipfile
from collections.abc import Iterator, Sequence
from typing import BinaryIO

import numpy as np

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.capture.source import Change, Source, parse_rate

SIZE_LIMIT = 1 << 30  # bytes, unpacked
_METADATA_LIMIT = 1 << 20
_SAMPLES = 1 << 17  # read at a time


class SigrokSource(Source):
    """The logic channels of the first device."""

    def __init__(self, file: BinaryIO) -> None:
        self._zip = zipfile.ZipFile(file)
        if "metadata" not in self._zip.namelist():
            raise BenchError("this ZIP is not a sigrok session: export the capture as CSV or VCD")
        if self._zip.getinfo("metadata").file_size > _METADATA_LIMIT:
            raise BenchError("the session's metadata is over the limit of 1 MiB")
        settings = configparser.ConfigParser(interpolation=None, strict=False)
        try:
            with self._open("metadata") as metadata:
                settings.read_string(metadata.read(_METADATA_LIMIT).decode("utf-8-sig", "replace"))
            device = settings["device 1"]
            self._width, stem = int(device["unitsize"]), device["capturefile"]
        except (configparser.Error, KeyError, ValueError):
            raise BenchError("the session's metadata describes no logic samples") from None
        if not 1 <= self._width <= 64:
            raise BenchError(f"a sample of {self._width} bytes is outside the limit of 1 to 64")
        if "samplerate" in device:
            self.sample_rate = parse_rate(device["samplerate"])
        probes = {
            int(match[1]) - 1: name
            for key, name in device.items()
            if (match := re.fullmatch(r"probe(\d{1,4})", key))
        }
        self._bits = sorted(bit for bit in probes if 0 <= bit < 8 * self._width)
        self.names = [probes[bit] for bit in self._bits]
        chunks = {
            int(match[1] or 0): info
            for info in self._zip.infolist()
            if (match := re.fullmatch(re.escape(stem) + r"(?:-(\d{1,9}))?", info.filename))
        }
        self._chunks = [chunks[number] for number in sorted(chunks)]
        if chunks and max(chunks) - min(chunks) >= len(chunks):
            raise BenchError("some of the session's samples are missing")
        self._size, self._read = sum(info.file_size for info in self._chunks), 0
        if self._size > SIZE_LIMIT:
            raise BenchError(f"the samples unpack to {self._size} bytes, over the limit of 1 GiB")

    def progress(self) -> float:
        return self._read / (self._size or 1)

    def _open(self, member: str | zipfile.ZipInfo) -> "zipfile.ZipExtFile":
        info = self._zip.getinfo(member) if isinstance(member, str) else member
        # Python unpacks the other methods without a bound on memory, and sigrok never uses them.
        if (
            info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            or info.flag_bits & 1
        ):
            raise BenchError(
                "the session is encrypted, or packed by a method that sigrok does not use"
            )
        return self._zip.open(info)  # type: ignore[return-value]

    def _blocks(self) -> Iterator[bytes]:
        rest = b""
        for info in self._chunks:
            with self._open(info) as chunk:
                while data := chunk.read(_SAMPLES * self._width):
                    self._read += len(data)
                    data = rest + data
                    whole = len(data) - len(data) % self._width
                    data, rest = data[:whole], data[whole:]
                    if data:
                        yield data

    def changes(self, channels: Sequence[int]) -> Iterator[Change]:
        if not self.sample_rate:
            raise BenchError("the session states no sample rate: pass --sample-rate")
        period, count = SECOND / self.sample_rate, 0
        places = [(channel, *divmod(self._bits[channel], 8)) for channel in channels]
        mask = np.zeros(self._width, np.uint8)
        for _, byte, bit in places:
            mask[byte] |= 1 << bit
        levels: dict[int, bool] = {}
        for data in self._blocks():
            samples = np.frombuffer(data, np.uint8).reshape(-1, self._width) & mask
            moved = np.flatnonzero(samples[1:] != samples[:-1]) // self._width + 1
            rows = np.concatenate(([0], moved))
            for row, sample in zip(rows.tolist(), samples[rows].tolist(), strict=True):
                for channel, byte, bit in places:
                    level = sample[byte] >> bit & 1 == 1
                    if levels.get(channel) != level:
                        levels[channel] = level
                        yield (count + row) * period, channel, level
            count += len(samples)
            self.end = count * period
