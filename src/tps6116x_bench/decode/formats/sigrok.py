# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""sigrok's ``.sr`` session files: a ZIP of settings and raw samples."""

import configparser
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import BinaryIO

import numpy as np

from tps6116x_bench import SECOND, BenchError
from tps6116x_bench.decode.formats.cells import EXPORT, check_width, parse_rate
from tps6116x_bench.decode.source import Change, Samples, Source

SIZE_LIMIT = 16 << 30  # bytes of samples in the whole file, unpacked: 12 minutes at 24 MHz
_METADATA_LIMIT = 1 << 20
_SAMPLES = 1 << 17  # read at a time
_MOST_VALUES = 1 << 22  # in one block, over all the channels


class SigrokSource(Source):
    """The channels of the first device."""

    def __init__(self, file: BinaryIO) -> None:
        self._zip = zipfile.ZipFile(file)
        device = self._device()
        if "samplerate" in device:
            self.sample_rate = parse_rate(device["samplerate"])
        self._members = _members(self._zip.infolist())
        probes, analogs = (_numbered(device, key) for key in ("probe", "analog"))
        has_logic = probes or not analogs
        try:
            self._width = int(device["unitsize"]) if has_logic else 1
            self._chunks = self._find_chunks(device["capturefile"]) if has_logic else []
        except (KeyError, ValueError):
            raise BenchError("the session's metadata describes no samples") from None
        if not 1 <= self._width <= 64:
            raise BenchError(f"a sample of {self._width} bytes is outside the limit of 1 to 64")
        self._bits = sorted(number - 1 for number in probes if 0 < number <= 8 * self._width)
        self.names = [probes[bit + 1] for bit in self._bits] + list(analogs.values())
        check_width(len(self.names))
        self.analog = range(len(self._bits), len(self.names))
        self._floats = [self._find_chunks(f"analog-1-{number}") for number in analogs]
        size = sum(info.file_size for chunks in (self._chunks, *self._floats) for info in chunks)
        if size > SIZE_LIMIT:
            raise BenchError(
                f"the samples unpack to {size} bytes, over the limit of 16 GiB. In PulseView, put"
                " the cursors round the part that matters, and use Save Selected Range As"
            )
        self._size = self._read = 0

    def _device(self) -> dict[str, str]:
        if "metadata" not in self._zip.namelist():
            raise BenchError(f"this ZIP is not a sigrok session: {EXPORT}")
        if self._zip.getinfo("metadata").file_size > _METADATA_LIMIT:
            raise BenchError("the session's metadata is over the limit of 1 MiB")
        with self._open("metadata") as metadata:
            text = metadata.read(_METADATA_LIMIT).decode("utf-8-sig", "replace")
        settings = configparser.ConfigParser(interpolation=None, strict=False)
        try:  # Old versions indent some keys, which would be read as part of the value above.
            settings.read_file(line.strip() for line in text.splitlines())
            return dict(settings["device 1"])
        except (configparser.Error, KeyError):
            raise BenchError("the session's metadata describes no samples") from None

    def _find_chunks(self, stem: str) -> list[zipfile.ZipInfo]:
        chunks = self._members.get(stem, {})
        if chunks and max(chunks) - min(chunks) >= len(chunks):
            raise BenchError("some of the session's samples are missing")
        return [chunks[number] for number in sorted(chunks)]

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

    def _blocks(self, chunks: list[zipfile.ZipInfo], width: int, samples: int) -> Iterator[bytes]:
        """Blocks of whole samples. Every block but the last has the same number of them."""
        size, data = samples * width, b""
        self._size += sum(info.file_size for info in chunks)
        for info in chunks:
            with self._open(info) as chunk:
                while more := chunk.read(size - len(data)):
                    self._read += len(more)
                    data += more
                    if len(data) == size:
                        yield data
                        data = b""
        if len(data) >= width:
            yield data[: len(data) - len(data) % width]

    def _period(self) -> float:
        if not self.sample_rate:
            raise BenchError("the session states no sample rate: pass --sample-rate")
        return SECOND / self.sample_rate

    def samples(self, channels: Sequence[int]) -> Iterator[Samples]:
        period, count = self._period(), 0
        rows = min(_SAMPLES, _MOST_VALUES // len(channels))
        streams = [self._blocks(self._floats[self.analog.index(n)], 4, rows) for n in channels]
        for blocks in zip_longest(*streams, fillvalue=b""):
            volts = np.full((max(map(len, blocks)) // 4, len(blocks)), np.nan)
            for column, data in enumerate(blocks):
                with np.errstate(invalid="ignore"):
                    volts[: len(data) // 4, column] = np.frombuffer(data, "<f4")
            volts *= self.scale or 1
            yield np.arange(count, count + len(volts), dtype=float) * period, volts
            count += len(volts)
            self.end = count * period

    def changes(self, channels: Sequence[int]) -> Iterator[Change]:
        period, count = self._period(), 0
        places = [(channel, *divmod(self._bits[channel], 8)) for channel in channels]
        mask = np.zeros(self._width, np.uint8)
        for _, byte, bit in places:
            mask[byte] |= 1 << bit
        states: dict[int, bool] = {}
        for data in self._blocks(self._chunks, self._width, _SAMPLES):
            samples = np.frombuffer(data, np.uint8).reshape(-1, self._width) & mask
            moved = np.flatnonzero(samples[1:] != samples[:-1]) // self._width + 1
            rows = np.concatenate(([0], moved))
            for row, sample in zip(rows.tolist(), samples[rows].tolist(), strict=True):
                for channel, byte, bit in places:
                    is_high = sample[byte] >> bit & 1 == 1
                    if states.get(channel) != is_high:
                        states[channel] = is_high
                        yield (count + row) * period, channel, is_high
            count += len(samples)
            self.end = count * period


def _members(infos: list[zipfile.ZipInfo]) -> dict[str, dict[int, zipfile.ZipInfo]]:
    """The archive's members, by the stem of their name and then by the number of their chunk.

    Old sessions have no chunks, so each whole name also counts as a stem with a chunk 0.
    """
    members: dict[str, dict[int, zipfile.ZipInfo]] = defaultdict(dict)
    for info in infos:
        members[info.filename][0] = info
        if match := re.fullmatch(r"(.*)-(\d{1,9})", info.filename):
            members[match[1]][int(match[2])] = info
    return members


def _numbered(device: dict[str, str], prefix: str) -> dict[int, str]:
    matches = ((re.fullmatch(prefix + r"(\d{1,4})", key), name) for key, name in device.items())
    return {int(match[1]): name for match, name in matches if match}
