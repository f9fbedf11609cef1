# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The PL011's TX line, from the kernel's record of its writes and breaks.

QEMU sends a byte in no time, so a model of the shift register supplies the waveform.
"""

import re
import struct
import termios
from collections.abc import Iterable
from typing import NamedTuple

from tools.emulated_pi.image import PiError
from tps6116x_bench.run.hardware.shift_register import ShiftRegister

_PROBE = re.compile(r": uart_(\w+): \(.*?\)(.*)")
_FORMAT = termios.CSIZE | termios.CSTOPB | termios.PARENB
_RECORDED = 16  # bytes of each write, which is all that the FIFO holds


class UartCall(NamedTuple):
    """A call in the kernel's serial drivers, as ``run-steps`` names its probes."""

    time: int
    name: str
    values: tuple[int, ...]


def parse_call(time: int, line: str) -> UartCall | None:
    if not (match := _PROBE.search(line)):
        return None
    values = tuple(int(field.partition("=")[2], 0) for field in match[2].split())
    return UartCall(time, match[1], values)


def tx_edges(calls: Iterable[UartCall]) -> list[tuple[float, bool]]:
    """Each change of TX, which idles high. A break holds it low, whatever is shifted out."""
    register, is_8n1, last_call = ShiftRegister(), True, ""
    waiting = (0, 0, 0)  # the length of the last write, and its bytes as two words
    changes: list[tuple[float, str, bool]] = []
    for time, name, values in calls:
        if name == "write":  # to any UART: only the PL011's is followed by "start"
            waiting = (values[0], values[1], values[2])
        elif name in ("start", "flush"):
            (count, *words), waiting = waiting, (0, 0, 0)
            if name == "start" and count and not (is_8n1 and count <= _RECORDED):
                raise PiError(f"{count} bytes went to the PL011: the model knows 16, in 8N1")
            data = struct.pack("<2Q", *words)[:count] if name == "start" else b""
            changes += [(at, "shifted", high) for at, high in register.send(time, data)]
        elif name == "speed" and last_call == "setup":
            is_8n1, register.baud = values[0] & _FORMAT == termios.CS8, values[1]
        elif name in ("break", "setup", "close"):  # the last two end a break
            changes.append((time, "released", not any(values)))
        last_call = name

    edges, inputs, was_high = [], {"shifted": True, "released": True}, True
    for at, name, is_high in sorted(changes, key=lambda change: change[0]):
        inputs[name] = is_high
        if all(inputs.values()) != was_high:
            was_high = not was_high
            edges.append((at, was_high))
    return edges
