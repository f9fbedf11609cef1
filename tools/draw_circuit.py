# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Draws the guide's complete circuit: a Pico, its cell, a TPS61163A, and the LEDs' converter."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import matplotlib
import schemdraw
from schemdraw import elements

IMAGE = Path(__file__).resolve().parent.parent / "docs" / "images" / "circuit.png"
Point = tuple[float, float]
SUPPLY, GROUND = 10.0, -2.0  # the heights of the two rails
parts: Any = elements  # its constructors have no annotations


class Sheet:
    def __init__(self) -> None:
        self.drawing = schemdraw.Drawing(show=False, fontsize=11, lw=1.3, inches_per_unit=0.42)

    def wire(self, *points: Point) -> None:
        for start, end in pairwise(points):
            if start != end:
                self.part(parts.Line, start, end)

    def part(self, kind: Any, start: Point, end: Point) -> None:
        self.drawing.add(kind().endpoints(start, end))

    def text(self, words: str, place: Point, align: str = "center") -> None:
        self.drawing.add(parts.Label().at(place).theta(0).label(words, halign=align, ofst=0))

    def box(self, name: str, left: float, right: float) -> None:
        self.wire((left, 2), (right, 2), (right, 8), (left, 8), (left, 2))
        self.text(name, ((left + right) / 2, 5.3))


def draw() -> None:
    sheet = Sheet()
    sheet.box("Pico", -1, 3)
    sheet.box("TPS61163A", 8.5, 16.5)
    for words, place, align in (
        ("VSYS (39)", (1, 7.5), "center"),
        ("GP15 (20)", (2.8, 4), "right"),
        ("GND (18)", (1, 2.5), "center"),
        ("PWM (B1)", (8.7, 6.3), "left"),
        ("EN (C1)", (8.7, 4), "left"),
        ("VIN (C2)", (10, 7.5), "center"),
        ("SW (C3)", (15, 7.5), "center"),
        ("IFB1 (A3)", (16.3, 4.4), "right"),
        ("IFB2 (A2)", (16.3, 3.5), "right"),
        ("ISET (A1)", (9.7, 2.5), "center"),
        ("COMP (B2)", (12.5, 2.5), "center"),
        ("GND (B3)", (15.2, 2.5), "center"),
        ("3 to 5.5 V, from USB or the cell", (1, 10.5), "left"),
        ("D1  Schottky", (-2, 10.9), "center"),
        ("Lithium cell,\nprotected\n(optional)", (-5.9, 4), "right"),
        ("about 21 V", (21, 10.5), "center"),
        ("L  10 µH", (12.5, 10.8), "center"),
        ("D2  Schottky", (16.9, 10.9), "center"),
        ("C_IN\n1 µF", (4.3, 7.4), "right"),
        ("R_ISET\n63.4 kΩ", (9.2, 0), "right"),
        ("C_COMP\n330 nF", (13.1, 0), "left"),
        ("C_OUT\n1 µF\n50 V", (25.7, 4), "left"),
        (" ", (-9, 4), "right"),  # two margins, or the picture clips the labels beside them
        (" ", (28, 4), "left"),
        ("2 strings\nof 7 LEDs", (21, 2.4), "center"),
    ):
        sheet.text(words, place, align)

    # The cell reaches VSYS only through D1, so that USB cannot charge it.
    sheet.part(parts.BatteryCell, (-5, SUPPLY), (-5, GROUND))
    sheet.text("+", (-4.4, 4.7))
    sheet.part(parts.Schottky, (-5, SUPPLY), (1, SUPPLY))
    sheet.wire((-5, GROUND), (1, GROUND))
    sheet.wire((1, 8), (1, SUPPLY), (10, SUPPLY), (10, 8))
    sheet.wire((7, SUPPLY), (7, 6.3), (8.5, 6.3))
    sheet.wire((3, 4), (8.5, 4))
    sheet.wire((1, 2), (1, GROUND), (25, GROUND))
    sheet.part(parts.Capacitor, (5, SUPPLY), (5, 6))
    sheet.part(parts.Inductor2, (10, SUPPLY), (15, SUPPLY))
    sheet.wire((15, SUPPLY), (15, 8))
    sheet.part(parts.Schottky, (15, SUPPLY), (19, SUPPLY))
    sheet.wire((19, SUPPLY), (25, SUPPLY))
    sheet.part(parts.Capacitor, (25, SUPPLY), (25, GROUND))
    for x, sink in ((19.5, 4.4), (22.5, 3.5)):  # the first and the last LED of each string
        sheet.part(parts.LED, (x, SUPPLY), (x, 7.8))
        sheet.drawing.add(parts.Line(ls=":").endpoints((x, 7.8), (x, 6.6)))
        sheet.part(parts.LED, (x, 6.6), (x, 4.4))
        sheet.wire((x, 4.4), (x, sink), (16.5, sink))
    sheet.part(parts.Resistor, (9.7, 2), (9.7, GROUND))
    sheet.part(parts.Capacitor, (12.5, 2), (12.5, GROUND))
    sheet.wire((15.2, 2), (15.2, GROUND))
    for place in ((5, 6), (5, GROUND)):
        sheet.drawing.add(parts.Ground().at(place))
    junctions = [(x, SUPPLY) for x in (1, 5, 7, 10, 15, 19.5, 22.5)]
    for place in junctions + [(x, GROUND) for x in (1, 5, 9.7, 12.5, 15.2)]:
        sheet.drawing.add(parts.Dot().at(place))
    sheet.drawing.save(str(IMAGE), transparent=False, dpi=90)


if __name__ == "__main__":
    matplotlib.use("agg")
    draw()
