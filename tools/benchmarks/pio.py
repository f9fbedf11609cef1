# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The PIO transport on CircuitPython firmware, in emulated time."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from tools.benchmarks.targets import at_least, at_most
from tps6116x_bench import MS, US
from tps6116x_bench.run.desktop.host import Host
from tps6116x_bench.run.firmware.runner import run_on_firmware
from tps6116x_bench.run.hardware.circuit import Circuit
from tps6116x_bench.run.job import Job
from tps6116x_bench.shared.chips import make_chip
from tps6116x_install import SOURCE
from tps6116x_install.build_mpy import compile_libraries

# Each target is a pattern for a figure that a script prints, a comparison, a limit and a unit.
_FIRST_LIGHT, _LARGEST_BLOCK = r"(import and first light): (\d+)", r"(largest free block): (\d+)"
_TARGETS_ON_10 = {  # for each form, with pioasm compiled
    "compiled": ((_FIRST_LIGHT, at_most, 360, " ms"), (_LARGEST_BLOCK, at_least, 85, " KB")),
    "split source": ((_FIRST_LIGHT, at_most, 1_300, " ms"), (_LARGEST_BLOCK, at_least, 85, " KB")),
}
_TARGETS_COMPILED = (
    (r"(heap after import).*: ([\d.]+)", at_most, 34, " KiB"),
    (r"(light.code = n, confirmed): (\d+)", at_most, 1_150, " us"),
    (r"(light.\w+ = . with ack=False): (\d+)", at_most, 550, " us"),
    (r"(?:confirmed|ack=False): .*(allocating) (\d+)", at_most, 0, " bytes"),
    (r"(.*full fade of 0.3 s): ([\d.]+)", at_most, 12, " ms"),
    (r"(.*full fade.*): ([\d.]+)", at_most, 45, " ms"),
    (r"(full fade.*): .*, (\d+) bytes", at_most, 8_192, " bytes"),
    (r"(takeover) ([\d.]+)", at_most, 50, " ms"),
)


def _judged(lines: list[str], targets: Iterable[tuple[str, Any, float, str]]) -> Iterator[str]:
    yield from lines
    for pattern, compare, limit, unit in targets:
        if not (figures := re.findall(pattern, "\n".join(lines))):
            raise RuntimeError(f"no figure matches {pattern}")
        for what, value in figures:
            yield from compare(what, float(value), limit, unit)


def _wire() -> Iterator[str]:
    """On rp2040py's PIO block alone, which needs no firmware."""
    for label, rate, target in (
        ("the default rate", None, 240),
        ("bit_rate=160_000", 160_000, 153),
    ):
        circuit = Circuit(make_chip("TPS61163A"))
        host, log = Host([circuit]), circuit.chip.log
        host.load("adafruit_tps6116x").TPS61163A(host.pins()["GP15"], bit_rate=rate, brightness=0.5)
        frame, short, ratio = log.frames[0], log.extremes["short"][0], log.extremes["ratio"][0]
        took = (frame.time - frame.began) / US
        yield f"24 bits at {label}: {took:.1f} us (short {short / US:.2f} us, ratio {ratio:.2f})"
        first_code = (frame.time - log.times("start")[0]) / MS
        yield f"  first code after EN rises: {first_code:.2f} ms"
        yield from at_most(f"24 bits at {label}", took, target, " us")
        yield from at_most(f"the first code at {label}", first_code, 1, " ms")


def _on_firmware(name: str, image: Path, form: str, compiler: str | None) -> list[str]:
    """Run a script of `on_board`, with the driver in that form."""
    lines: list[str] = []
    circuits = [Circuit(make_chip("TPS61163A"), pin) for pin in (13, 14, 15)]
    circuits.append(Circuit(make_chip("TPS61165"), 12))
    with tempfile.TemporaryDirectory() as folder:
        script = Path(shutil.copy(Path(__file__).with_name("on_board") / name, folder))
        if compiler:
            compiled = compile_libraries(compiler, script.parent / "lib")
            if form != "compiled":  # a project with no copy gets the split source
                compiled[SOURCE.stem].unlink()
        if form == "one file":
            shutil.copy(SOURCE, folder)
        outcome = run_on_firmware(Job(script, 30, lines.append, circuits), image)
    if outcome.error or outcome.timed_out or any(c.chip.log.violations for c in circuits):
        raise RuntimeError(f"{name} did not run cleanly: {outcome}")
    return [line.rstrip() for line in lines]


def run() -> Iterator[str]:
    yield from _wire()
    image, compiler = os.environ.get("CIRCUITPYTHON_UF2"), os.environ.get("MPY_CROSS")
    if not image:
        yield "Set CIRCUITPYTHON_UF2 for the figures that need firmware."
        return
    for form in ("one file", "split source", "compiled")[: 3 if compiler else 2]:
        yield f"\nDriver: {form}. pioasm: {'compiled' if compiler else 'source'}."
        lines = _on_firmware("first_light.py", Path(image), form, compiler)
        has_targets = compiler and "CircuitPython 10" in lines[-1]
        yield from _judged(lines, _TARGETS_ON_10.get(form, ()) if has_targets else ())
    lines = _on_firmware("measure.py", Path(image), form, compiler)
    yield from _judged(lines, _TARGETS_COMPILED if compiler else ())
    if not compiler:
        yield "Set MPY_CROSS for the figures of the compiled module."
