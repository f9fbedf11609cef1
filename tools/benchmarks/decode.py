# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x decode --json` on long captures, as a process of its own."""

import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from itertools import chain, islice, pairwise
from pathlib import Path

import numpy as np

from tools.benchmarks.targets import at_most

_SAMPLES = 10_000_000  # of an analog capture
_RATE = 2  # samples in a microsecond
_Case = tuple[int, float, float]  # the edges, and the targets in seconds and megabytes


def _edges(frames: int) -> Iterator[tuple[int, int]]:
    """Microseconds and levels: detection, and then one frame after another."""
    yield from ((0, 0), (5_000, 1), (5_150, 0), (5_450, 1))
    now = 5_460
    for number in range(frames):
        word = 1 << 24 | 0x8F0000 | number % 512  # the end of stream has the shape of a 1
        for bit in range(25):
            yield now, 0
            yield now + (3 if word >> bit & 1 else 9), 1
            now += 12
        now += 20
    yield now + 1_000, 1


def _vcd(path: Path, frames: int) -> None:
    with path.open("w") as file:
        file.write("$timescale 1 ns $end $var wire 1 ! EN $end $enddefinitions $end\n")
        file.writelines(f"#{micros}000\n{level}!\n" for micros, level in _edges(frames))


def _saleae(path: Path, frames: int) -> None:
    with path.open("w") as file:
        file.write("Time [s],Channel 0\n")
        file.writelines(f"{micros / 1e6:.9f},{level}\n" for micros, level in _edges(frames))


def _runs(frames: int) -> Iterator[tuple[int, int]]:
    return ((level, _RATE * (end - start)) for (start, level), (end, _) in pairwise(_edges(frames)))


def _sigrok_csv(path: Path, frames: int) -> None:
    with path.open("w") as file:
        file.write(f"; Samplerate: {_RATE} MHz\nlogic\n")
        file.writelines(f"{level}\n" * count for level, count in _runs(frames))


def _session(path: Path, frames: int) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        settings = f"capturefile=logic-1\nunitsize=1\nprobe1=EN\nsamplerate={_RATE} MHz"
        archive.writestr("metadata", "[device 1]\n" + settings)
        with archive.open("logic-1-1", "w") as samples:
            samples.writelines(bytes([level]) * count for level, count in _runs(frames))


def _volts(frames: int) -> Iterator[np.ndarray]:
    """3.3 V logic with noise, in blocks."""
    dice, runs = np.random.default_rng(1), _runs(frames)
    while block := list(islice(runs, 5_000)):
        values, counts = zip(*block, strict=True)
        levels = np.repeat(values, counts)
        yield 3.3 * levels + dice.normal(0, 0.04, len(levels))


def _scope_csv(path: Path, frames: int) -> None:
    with path.open("w") as file:
        file.write("x-axis,1,2\nsecond,Volt,Volt\n")
        samples = enumerate(chain.from_iterable(block.tolist() for block in _volts(frames)))
        file.writelines(
            f"{n / _RATE / 1e6:+.7E},{v:+.5E},{5 + v % 0.04:+.5E}\n" for n, v in samples
        )


def _analog_session(path: Path, frames: int) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("metadata", f"[device 1]\nanalog1=EN\nsamplerate={_RATE} MHz")
        with archive.open("analog-1-1-1", "w") as samples:
            samples.writelines(block.astype("<f4").tobytes() for block in _volts(frames))


def _measure(write: Callable[[Path, int], None], edges: int) -> tuple[float, float]:
    """The seconds and the megabytes that decoding takes."""
    with tempfile.TemporaryDirectory() as folder:
        capture, report = Path(folder, "capture"), Path(folder, "report")
        write(capture, edges // 50)
        command = [sys.executable, "-m", "tps6116x_bench", "decode", str(capture), "--json"]
        began = time.perf_counter()
        with report.open("w") as output, subprocess.Popen(command, stdout=output) as process:
            _, status, usage = os.wait4(process.pid, 0)
        took = time.perf_counter() - began
        with (
            report.open() as text
        ):  # only the codes are kept, or the next child would inherit it all
            count = json.load(text, object_hook=lambda item: len(item.get("frames", "")))
        if status or count != edges // 50:
            raise RuntimeError(f"{write.__name__} did not decode")
    return took, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def _row(name: str, write: Callable[[Path, int], None], *cases: _Case) -> Iterator[str]:
    cells = []
    for edges, most_seconds, most_megabytes in cases:
        seconds, megabytes = _measure(write, edges)
        cells.append(f"{seconds:.1f} s, {megabytes:.0f} MB")
        yield from at_most(f"the time for {name}, {edges:,} edges", seconds, most_seconds, " s")
        yield from at_most(f"the memory for {name}", megabytes, most_megabytes, " MB")
    yield f"| {name} | {' | '.join(cells)} |"


def run() -> Iterator[str]:
    yield "| Format | 10 million samples |"
    yield "|---|---|"
    edges = 50 * (_SAMPLES // (_RATE * (25 * 12 + 20)))  # as many frames as fill them
    for name, write in {"CSV, two channels": _scope_csv, "`.sr`": _analog_session}.items():
        yield from _row(name, write, (edges, 30, 200))
    yield ""
    yield "| Format | 1 million edges | 10 million edges |"
    yield "|---|---|---|"
    formats = {"VCD": _vcd, "Saleae CSV": _saleae, "sigrok CSV": _sigrok_csv, "`.sr`": _session}
    for name, write in formats.items():
        yield from _row(name, write, (1_000_000, 10, 200), (10_000_000, 100, 2_000))
