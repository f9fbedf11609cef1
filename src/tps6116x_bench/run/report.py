# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The report of ``run``, as text or as JSON, and its exit status."""

import json
from itertools import pairwise
from typing import Any, NamedTuple

from tps6116x_bench import SECOND
from tps6116x_bench.run.hardware.circuit import Circuit
from tps6116x_bench.run.options import Setup
from tps6116x_bench.run.script import Outcome
from tps6116x_bench.run.wiring import Wired
from tps6116x_bench.shared.chips import Chip
from tps6116x_bench.shared.report.export import for_json
from tps6116x_bench.shared.report.text import render, summary_of_all, whole_timeline

_FULL = 0.9995  # of full scale, which is over the last code but one


class Section(NamedTuple):
    """The part on one light."""

    chip: Chip
    title: str
    subtitle: str
    pin: str  # that tells it from the others


def sections(setup: Setup, lights: list[Wired]) -> list[Section]:
    where, found = "on firmware" if setup.firmware else "on the desktop", []
    for wired in lights:
        chip, wires = wired.circuit.chip, _wires(setup, wired.circuit, len(lights) > 1)
        title = f"{setup.script.name} {where}: virtual {chip.spec.name}, {', '.join(wires)}"
        taken = f"Taken from the script: {', '.join(wired.taken)}" if wired.taken else ""
        found.append(Section(chip, title, taken, wires[-1].split()[-1]))
    return found


def _wires(setup: Setup, circuit: Circuit, has_company: bool) -> list[str]:
    """Where a chip is wired. Among several lights, "EN on VIN" is not enough to tell which."""
    wires = [f"{next(iter(circuit.chip.log.traces))} on {setup.name_of(circuit.pin)}"]
    if has_company and circuit.pin is None:
        if circuit.bus is not None and setup.firmware:  # which numbers a bus by its block
            wires.append(f"SMBus on I2C{circuit.bus}")
        elif circuit.bus is not None:
            wires.append(f"SCL on {setup.name_of(circuit.bus)}")
        elif circuit.pwm_pin is not None:
            wires.append(f"PWM on {setup.name_of(circuit.pwm_pin)}")
    return wires


def exit_status(setup: Setup, chips: list[Chip], outcome: Outcome) -> int:
    if outcome.failed or any(chip.log.violation_count for chip in chips):
        return 1
    return 0 if setup.faults.prevent_a_start or any(it.log.times("start") for it in chips) else 2


def as_text(lights: list[Section]) -> str:
    parts = []
    for chip, title, subtitle, _ in lights:
        verdict = "" if chip.log.times("start") else "the chip never started"
        peak = f"Peak current: {chip.log.peak:.2f} mA, and full scale is {chip.full_scale:.2f} mA"
        parts.append(f"\n{render(chip, title, subtitle, verdict, peak)}")
    if len(lights) > 1:
        parts.append(f"\n{summary_of_all([light.chip for light in lights])}\n")
    return "".join(parts)


def as_json(lights: list[Section], outcome: Outcome, status: int) -> str:
    objects = [for_json(light.chip, light.pin) | _about_the_current(light.chip) for light in lights]
    return json.dumps({"status": status, "error": outcome.error, "lights": objects}) + "\n"


def _about_the_current(chip: Chip) -> dict[str, Any]:
    log = chip.log
    stretches = pairwise([*log.currents, (log.end, 0.0)])
    full = sum(
        end - at for (at, current), (end, _) in stretches if current > _FULL * chip.full_scale
    )
    return {
        "peak_current": round(log.peak, 4),
        "final_current": round(log.current_at(min(log.times("end"), default=log.end)), 4),
        "time_at_full_scale": round(full / SECOND, 9),
        "timeline": [
            {
                "time": round(time / SECOND, 9),
                "kind": kind,
                "text": text,
                "current": round(log.current_at(time), 4),
            }
            for time, kind, text in whole_timeline(log)
        ],
    }
