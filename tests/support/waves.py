# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""EasyScale waveforms built from the datasheets, without the driver. Times are in microseconds."""

from itertools import accumulate

from tps6116x_bench import US
from tps6116x_bench.shared.chips import Options, make_chip

OFF = [(0, 5_000)]
DETECT = [(1, 150), (0, 300), (1, 10)]
IDLE = [(1, 2_000)]


def bits_24(code, rfa=0, address=0x8F):
    return f"{address:08b}00000{rfa}0{code:09b}"[::-1]


def stream(bits, short=3, long=8, eos=5):
    phases = []
    for bit in bits:
        phases += [(0, short), (1, long)] if bit == "1" else [(0, long), (1, short)]
    return [*phases, (0, eos), (1, 10)]


def frame_24(code, rfa=0, **timing):
    return stream(bits_24(code, rfa), **timing)


def frame_16(code, rfa=0, address=0x72, **timing):
    return stream(f"{address:08b}", **timing) + stream(f"{rfa}00{code:05b}", **timing)


def session(*codes, frame=frame_24, **timing):
    return OFF + DETECT + [phase for code in codes for phase in frame(code, **timing) + IDLE]


def changes(phases):
    """(time, level) for the first level and each change, and then the time of the end."""
    times = [0, *accumulate(length for _, length in phases)]
    levels = [level for level, _ in phases]
    kept = [n for n, level in enumerate(levels) if n == 0 or level != levels[n - 1]]
    return [(times[n], levels[n]) for n in kept], times[-1]


def play(phases, name="TPS61163A", **options):
    chip = make_chip(name, Options(**options))
    edges, end = changes(phases)
    for time, level in edges[1:]:
        chip.en(time * US, bool(level))
    chip.finish(end * US)
    return chip.log


def bits_on_wire(edges):
    """Read pulses back from the times of their edges, the first of which falls."""
    pulses = zip(edges[::2], edges[1::2], edges[2::2], strict=False)
    return "".join("1" if closed - rose > rose - fell else "0" for fell, rose, closed in pulses)
