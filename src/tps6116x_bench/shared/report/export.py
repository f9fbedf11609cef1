# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The report for other programs: JSON and VCD."""

from collections.abc import Iterable, Mapping
from heapq import merge
from itertools import cycle, repeat
from pathlib import Path
from typing import Any

from vcd import VCDWriter

from tps6116x_bench import SECOND
from tps6116x_bench.shared.chips import Chip
from tps6116x_bench.shared.chips.log import Log
from tps6116x_bench.shared.report.text import notes


def for_json(chip: Chip, channel: str) -> dict[str, Any]:
    log = chip.log
    frames = [
        {
            "time": round(frame.time / SECOND, 9),
            "start": round(frame.began / SECOND, 9),
            "code": frame.code,
            "current": round(frame.current, 4),
            "rfa": frame.rfa,
            "acknowledged": frame.acknowledged,
        }
        for frame in log.frames
    ]
    violations = [
        {"time": round(time / SECOND, 9), "rule": rule, "message": text, "guessed_code": guess}
        for time, rule, text, _, guess in log.violations
    ]
    return {
        "chip": chip.spec.name,
        "channel": channel,
        "frames": frames,
        "violations": violations,
        "violation_count": log.violation_count,
        "notes": notes(log),
        "unjudged": sorted(log.unjudged),
        "missing": log.missing or None,
        "levels": _voltages(log),
    }


def _voltages(log: Log) -> dict[str, float | None] | None:
    if not log.rise_time:
        return None
    rise = log.rise_time[0]
    voltages = {name: log.extremes[f"{name}_level"][0] for name in ("high", "low")}
    answer = log.extremes.get("ack_level", [None])[0]
    return {**voltages, "acknowledge": answer, "rise_time": rise and round(rise / SECOND, 12)}


def write_vcd(chips: Mapping[str, Chip], path: Path) -> None:
    """Each chip's input pins, and its LED current in mA, in a scope with the name given."""
    with path.open("w", encoding="ascii") as file, VCDWriter(file, "1 ns", date="") as writer:
        streams: list[Iterable[tuple[float, Any, float]]] = []
        for scope, chip in chips.items():
            current = writer.register_var(scope, "LED_mA", "real", init=0.0)
            streams.append([(time, current, value) for time, value in chip.log.currents])
            for name, trace in chip.log.traces.items():
                wire = writer.register_var(scope, name, "wire", 1, init=int(trace.first))
                states = cycle((int(not trace.first), int(trace.first)))
                streams.append(zip(trace.changes, repeat(wire), states))
        for time, variable, value in merge(*streams, key=lambda change: change[0]):
            writer.change(variable, round(time), value)
        writer.flush(round(max(chip.log.end for chip in chips.values())))
