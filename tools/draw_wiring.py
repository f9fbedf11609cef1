# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Draws the guide's wiring diagrams."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import matplotlib
import schemdraw
from schemdraw import elements, logic

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
WIDTH, PITCH, LEFT, RIGHT = 3.4, 1.7, 0.0, 7.0
GATE_OUTPUT = 5.0

# A row is the board's pin (None for none), the chip's pin, and what lies between them.
Row = tuple[str | None, str | None, str]
# A pull-up to any other supply would feed the board's pin while the board is off.
BOARD_SUPPLY = "Pico's 3V3"
EN: Row = ("GP15", "EN", "wire")
PWM: Row = ("GP14", "PWM", "wire")
PWM_HIGH: Row = (None, "PWM", "VIN")
HOOK_UPS: dict[str, tuple[str, str, list[Row]]] = {
    "easyscale": ("Pico", "TPS61163A", [EN, PWM_HIGH]),
    "two_pins": ("Pico", "TPS61163A", [EN, PWM]),
    "pwm_only": ("Pico", "TPS61163A", [(None, "EN", "VIN"), PWM]),
    "pi": ("Raspberry Pi", "TPS61163A", [("D18", "EN", "wire"), PWM_HIGH]),
    "esp32": ("ESP32", "TPS61163A", [("GPIO", "EN", "pull-down"), PWM_HIGH]),
    "buttons": ("Pico", "TPS61163A", [("GP2", None, "up"), ("GP3", None, "down"), EN, PWM_HIGH]),
    "pi_pwm": ("Raspberry Pi", "TPS61163A", [("D17", "EN", "wire"), ("D18", "PWM", "wire")]),
    "pi_uart": (
        "Raspberry Pi",
        "TPS61163A",
        [
            ("3V3", None, "10k"),
            ("RX", "EN", "wire"),
            ("TX", None, "gate"),
            ("D23", None, "gate input"),
            PWM_HIGH,
        ],
    ),
    "pi_sense": (
        "Raspberry Pi",
        "TPS61163A",
        [("D18", "EN", "series"), ("D23", None, "sense"), PWM_HIGH],
    ),
    "tps61165": ("Pico", "TPS61165", [("GP15", "CTRL", "wire")]),
    "tps61195": (
        "Pico",
        "TPS61195",
        [
            ("GP4", "SDA", "4.7k"),
            ("GP5", "SCL", "4.7k"),
            (None, "EN", BOARD_SUPPLY),
            (None, "SEL1", "VDDIO"),
            (None, "SEL2", "GND"),
        ],
    ),
    "tps61195_pwm": (
        "Pico",
        "TPS61195",
        [EN, ("GP14", "DPWM", "wire"), (None, "SEL1", "GND"), (None, "SEL2", "GND")],
    ),
}
# Physical pins: the boards' headers, the TPS61163A's balls, and the TPS61195's pins.
NUMBERS: dict[str, dict[str, object]] = {
    "Pico": {"GP2": 4, "GP3": 5, "GP4": 6, "GP5": 7, "GND": 18, "GP14": 19, "GP15": 20},
    "Raspberry Pi": {"3V3": 1, "TX": 8, "RX": 10, "D17": 11, "D18": 12, "GND": 14, "D23": 16},
    "TPS61163A": {"PWM": "B1", "GND": "B3", "EN": "C1"},
    "TPS61195": {"DPWM": 1, "SEL1": 2, "SEL2": 3, "SDA": 5, "SCL": 6, "EN": 25},
}
parts: Any = elements  # its constructors have no annotations
gates: Any = logic


def numbered(part: str, pin: str | None) -> str:
    number = NUMBERS.get(part, {}).get(pin or "")
    return f"{pin} ({number})" if number else pin or ""


def draw(path: Path, board: str, chip: str, rows: list[Row]) -> None:
    rows = [*rows, ("GND", "GND", "wire")]
    drawing = schemdraw.Drawing(show=False, fontsize=11, lw=1.3, inches_per_unit=0.42)

    def wire(*points: tuple[float, float]) -> None:
        for start, end in pairwise(points):
            drawing.add(parts.Line().endpoints(start, end))

    def text(words: str, x: float, y: float, align: str = "center") -> None:
        drawing.add(parts.Label().at((x, y)).theta(0).label(words, halign=align, ofst=0))

    bottom = -PITCH * (len(rows) - 1) - 0.6
    for name, x in ((board, LEFT - WIDTH), (chip, RIGHT)):
        wire((x, 0.6), (x + WIDTH, 0.6), (x + WIDTH, bottom), (x, bottom), (x, 0.6))
        text(name, x + WIDTH / 2, 1.05)
    for index, (near, far, link) in enumerate(rows):
        y = -PITCH * index
        text(numbered(board, near), LEFT - 0.2, y, "right")
        text(numbered(chip, far), RIGHT + 0.2, y, "left")
        if near is None:
            wire((RIGHT - 1.5, y), (RIGHT, y))
            supply = parts.Ground() if link == "GND" else parts.Vdd().label(link)
            drawing.add(supply.at((RIGHT - 1.5, y)))
        elif link in ("up", "down"):
            drawing.add(parts.Button().endpoints((LEFT, y), (3, y)).label(link))
            drawing.add(parts.Ground().at((3, y)))
        elif link == "pull-down":
            wire((LEFT, y), (RIGHT, y))
            drawing.add(parts.Dot().at((2, y)))
            drawing.add(parts.Resistor().endpoints((2, y), (2, y - 2 * PITCH)).label("4.7k"))
            drawing.add(parts.Dot().at((2, y - 2 * PITCH)))
        elif link == "series":
            drawing.add(parts.Resistor().endpoints((LEFT, y), (RIGHT - 2.5, y)).label("6.8k"))
            wire((RIGHT - 2.5, y), (RIGHT, y))
        elif link == "10k":
            drawing.add(parts.Resistor().endpoints((LEFT, y), (GATE_OUTPUT, y)).label(link))
            wire((GATE_OUTPUT, y), (GATE_OUTPUT, y - PITCH))
        elif link == "gate":
            gate = drawing.add(gates.And().theta(0).at((2, y - PITCH / 2)))
            for start, (x, end) in ((y, gate.in1), (y - PITCH, gate.in2)):
                wire((LEFT, start), (x, start), (x, end))
            wire(gate.out, (GATE_OUTPUT, y - PITCH / 2), (GATE_OUTPUT, y + PITCH))
            drawing.add(parts.Dot().at((GATE_OUTPUT, y + PITCH)))
            text("74AHC1G09", 3.5, y - PITCH - 0.05)
        elif link == "gate input":
            pass  # the row above has drawn it
        elif link == "sense":
            wire((LEFT, y), (RIGHT - 2.5, y), (RIGHT - 2.5, y + PITCH))
            drawing.add(parts.Dot().at((RIGHT - 2.5, y + PITCH)))
        else:
            wire((LEFT, y), (RIGHT, y))
            if link != "wire":  # a pull-up
                drawing.add(parts.Dot().at((1, y)))
                wire((1, y), (1, y + 0.65))
                pull_up = parts.Resistor().endpoints((1, y + 0.65), (4.2, y + 0.65))
                drawing.add(pull_up.label(link))
                text(BOARD_SUPPLY, 4.35, y + 0.65, "left")
    drawing.save(str(path), transparent=False, dpi=90)


if __name__ == "__main__":
    matplotlib.use("agg")
    for stem, hook_up in HOOK_UPS.items():
        draw(IMAGES / f"wiring_{stem}.png", *hook_up)
