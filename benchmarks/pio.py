# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The PIO transport on CircuitPython firmware, in emulated time."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from tools.build_mpy import SOURCE, compile_libraries
from tps6116x_bench import MS, US
from tps6116x_bench.run.desktop.host import Host
from tps6116x_bench.run.firmware.runner import run_on_firmware
from tps6116x_bench.run.hardware.circuit import Circuit
from tps6116x_bench.shared.chips import make_chip


def _wire() -> Iterator[str]:
    """On rp2040py's PIO block alone, which needs no firmware."""
    for label, rate in (("the default rate", None), ("bit_rate=160_000", 160_000)):
        circuit = Circuit(make_chip("TPS61163A"))
        host, log = Host([circuit]), circuit.chip.log
        host.load("adafruit_tps6116x").TPS61163A(host.pins()["GP15"], bit_rate=rate, brightness=0.5)
        frame, short, ratio = log.frames[0], log.extremes["short"][0], log.extremes["ratio"][0]
        took = (frame.time - frame.began) / US
        yield f"24 bits at {label}: {took:.1f} us (short {short / US:.2f} us, ratio {ratio:.2f})"
        yield f"  first code after EN rises: {(frame.time - log.times('start')[0]) / MS:.2f} ms"


def _on_firmware(name: str, image: Path, form: str, compiler: str | None) -> Iterator[str]:
    """Run a script of `on_board`, with the driver in that form."""
    lines: list[str] = []
    circuits = [Circuit(make_chip("TPS61163A"), pin) for pin in (14, 15)]
    with tempfile.TemporaryDirectory() as folder:
        script = Path(shutil.copy(Path(__file__).with_name("on_board") / name, folder))
        if compiler:
            compiled = compile_libraries(compiler, script.parent / "lib")
            if form != "compiled":  # a project with no copy gets the split source
                compiled[SOURCE.stem].unlink()
        if form == "one file":
            shutil.copy(SOURCE, folder)
        outcome = run_on_firmware(script, image, circuits, 30, lines.append)
    if outcome.error or outcome.timed_out or any(c.chip.log.violations for c in circuits):
        raise RuntimeError(f"{name} did not run cleanly: {outcome}")
    yield from map(str.rstrip, lines)


def run() -> Iterator[str]:
    yield from _wire()
    image, compiler = os.environ.get("CIRCUITPYTHON_UF2"), os.environ.get("MPY_CROSS")
    if not image:
        yield "Set CIRCUITPYTHON_UF2 for the figures that need firmware."
        return
    for form in ("one file", "split source", "compiled")[: 3 if compiler else 2]:
        yield f"\nDriver: {form}. pioasm: {'compiled' if compiler else 'source'}."
        yield from _on_firmware("first_light.py", Path(image), form, compiler)
    yield from _on_firmware("measure.py", Path(image), form, compiler)
    if not compiler:
        yield "Set MPY_CROSS for the figures of the compiled module."
