# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The PIO transport on CircuitPython firmware, in emulated time."""

import os
from collections.abc import Iterator
from pathlib import Path

from tps6116x_bench import MS, US
from tps6116x_bench.chips import make_chip
from tps6116x_bench.circuit import Circuit
from tps6116x_bench.desktop.host import Host
from tps6116x_bench.firmware.runner import run_on_firmware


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


def run() -> Iterator[str]:
    yield from _wire()
    image = os.environ.get("CIRCUITPYTHON_UF2")
    if not image:
        yield "Set CIRCUITPYTHON_UF2 for the figures that need firmware."
        return
    lines: list[str] = []
    circuits = [Circuit(make_chip("TPS61163A"), pin) for pin in (14, 15)]
    script = Path(__file__).with_name("on_board") / "measure.py"
    outcome = run_on_firmware(script, Path(image), circuits, 30, lines.append)
    if outcome.error or outcome.timed_out or any(c.chip.log.violations for c in circuits):
        raise RuntimeError(f"the script did not run cleanly: {outcome}")
    yield from map(str.rstrip, lines)
