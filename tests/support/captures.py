# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Writes a waveform in each analyser's format. Times are in microseconds."""

import subprocess
from datetime import datetime, timedelta

from waves import changes


def vcd(phases, timescale="1 ns", per_us=1_000, identifier="!", name="EN"):
    edges, end = changes(phases)
    head = f"$timescale {timescale} $end\n$var wire 1 {identifier} {name} $end\n"
    body = "".join(f"#{round(time * per_us)}\n{level}{identifier}\n" for time, level in edges)
    return f"{head}$enddefinitions $end\n{body}#{round(end * per_us)}\n"


def _rows(phases):
    edges, end = changes(phases)
    return [*edges, (end, edges[-1][1])]


def logic2(phases, offset=0.0):
    rows = "".join(f"{offset + time / 1e6:.9f},1,{level}\n" for time, level in _rows(phases))
    return "Time [s],Channel 0,Channel 3\n" + rows


def logic2_iso(phases):
    def stamp(time):
        seconds, nanos = divmod(round(time * 1_000) + 994_000_000, 10**9)
        moment = datetime(2025, 12, 31, 23, 59, 59) + timedelta(seconds=seconds)
        return f"{moment.isoformat()}.{nanos:09d}+00:00"

    return "Time [s],Channel 0\n" + "".join(f"{stamp(t)},{level}\n" for t, level in _rows(phases))


def logic1(phases):
    rows = "".join(f"{time / 1e6:.15f}, {level}\n" for time, level in _rows(phases))
    return "Time[s], Channel 0\n" + rows


def sampled(phases, rate):
    """What an analyser would see: each edge moves to the next sample."""
    edges, end = changes(phases)
    marks = [-int(-time * rate // 1e6) for time, _ in edges] + [int(end * rate // 1e6)]
    counts = [(level, marks[n + 1] - marks[n]) for n, (_, level) in enumerate(edges)]
    return [(level, count * 1e6 / rate) for level, count in counts if count]


def sigrok(folder, phases, rate, output=None, channels=3, bit=1):
    """A session that sigrok-cli wrote, or its conversion of that to another format."""
    width = (channels + 7) // 8
    raw, session, converted = folder / "raw.bin", folder / "capture.sr", folder / "capture.txt"
    raw.write_bytes(
        b"".join(
            (level << bit | 1).to_bytes(width, "little") * round(length * rate / 1e6)
            for level, length in sampled(phases, rate)
        )
    )
    source = ["-I", f"binary:numchannels={channels}:samplerate={rate}", "-i", raw]
    subprocess.run(["sigrok-cli", *source, "-o", session], check=True)
    if output is None:
        return session
    subprocess.run(["sigrok-cli", "-i", session, "-O", output, "-o", converted], check=True)
    return converted
