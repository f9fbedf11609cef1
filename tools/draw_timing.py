# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Draws the manual's timing diagram, from the PIO program running on the bench."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tps6116x_bench import US
from tps6116x_bench.run.desktop.host import Host
from tps6116x_bench.run.hardware.circuit import Circuit
from tps6116x_bench.shared.chips import make_chip

IMAGE = Path(__file__).resolve().parent.parent / "docs" / "images" / "easyscale.png"
CODE = 300
LINE, LABEL = "#1f4e79", "#2e7d32"


def record(ack: bool) -> list[float]:
    """The microseconds of each edge, from a TPS61163A's start to the end of its last frame."""
    circuit = Circuit(make_chip("TPS61163A"))
    host, log = Host([circuit]), circuit.chip.log
    driver = host.load("adafruit_tps6116x")
    driver.TPS61163A(host.pins()["GP15"], brightness=CODE / 511, ack=ack)
    host.wait(100 * US)
    if set(log.codes) != {CODE} or log.violations:
        raise RuntimeError("the virtual chip did not take the frame")
    start = log.times("start")[-1]
    return [(time - start) / US for time in log.traces["EN"].changes if time >= start]


def draw_wave(axes: Axes, edges: Sequence[float], left: float, right: float, title: str) -> None:
    """The first of the edges is a rise."""
    states = [index % 2 for index in range(len(edges) + 1)]
    axes.step([-1e3, *edges, 1e4], [*states, states[-1]], where="post", color=LINE, linewidth=1.1)
    axes.set(xlim=(left, right), ylim=(-0.75, 2.0), yticks=[0, 1], yticklabels=["low", "high"])
    axes.set_title(title, loc="left", fontsize=11)
    axes.spines[["top", "right"]].set_visible(False)


def mark(axes: Axes, text: str, begin: float, end: float, height: float = 1.45) -> None:
    axes.plot([begin, end], [height, height], color=LABEL, linewidth=1, marker="|")
    axes.text((begin + end) / 2, height + 0.1, text, ha="center", color=LABEL, fontsize=9)


def draw() -> None:
    figure = Figure(figsize=(11, 7.5), layout="constrained")
    whole, close_up, answer = figure.subplots(3)
    edges = record(ack=False)
    falls = edges[3::2]  # one for each of the 24 bits, and one for the end of stream

    draw_wave(whole, edges, -30, 1030, f"A start, and a frame for code {CODE}")
    mark(whole, "t_es_delay", edges[0], edges[1])
    mark(whole, "t_es_det", edges[1], edges[2])
    mark(whole, "the frame", falls[0], edges[-1])
    mark(whole, "t_es_win: the detection pulse must end within this", 0, 1000, -0.55)

    draw_wave(close_up, edges, edges[2] - 6, edges[-1] + 8, "The same frame, bit 0 first")
    for fell, rose, next_fall in zip(falls, edges[4::2], falls[1:], strict=False):
        bit = "1" if next_fall - rose > rose - fell else "0"
        close_up.text((fell + next_fall) / 2, 1.1, bit, ha="center", fontsize=9)
    for text, first, last in ((f"code {CODE}", 0, 8), ("RFA", 10, 10), ("address 0x8F", 16, 23)):
        mark(close_up, text, falls[first], falls[last + 1])
    mark(close_up, "t_start", edges[2], falls[0], -0.55)
    mark(close_up, "t_EOS", falls[-1], edges[-1], -0.55)

    edges = record(ack=True)
    last_fall = edges[-2]
    draw_wave(answer, edges, last_fall - 180, edges[-1] + 40, "The end of a frame with RFA set")
    mark(answer, "address 0x8F", edges[-18], last_fall)
    mark(answer, "t_ACKN: the chip holds the line low", last_fall, edges[-1])
    answer.text(last_fall, -0.5, "The chip takes over within t_valACK", color=LABEL, fontsize=9)
    answer.set_xlabel("µs from the first rise of EN")
    figure.savefig(IMAGE, dpi=100)


if __name__ == "__main__":
    draw()
