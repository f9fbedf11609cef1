# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A virtual computer with the board's modules on it, ready to run a script."""

from collections.abc import Sequence
from pathlib import Path
from types import ModuleType

from tps6116x_bench.circuit import Circuit
from tps6116x_bench.desktop.computer import Computer
from tps6116x_bench.desktop.importer import LAP, Importer
from tps6116x_bench.desktop.modules import analogio, board, busio, clocks, digitalio, pwmio, rp2pio


class Host(Computer):
    """``load`` imports a module as a script would, and ``execute`` runs a file."""

    def __init__(
        self,
        circuits: Sequence[Circuit],
        platform: str = "pico",
        frequency: int = 125_000_000,
        script: Path | None = None,
    ) -> None:
        super().__init__(circuits, platform, frequency)
        self.modules: dict[str, ModuleType | None] = {"rp2pio": None, "supervisor": None}
        for source in (analogio, board, busio, clocks, digitalio, pwmio, rp2pio):
            for name, members in source.modules(self).items():
                module = self.modules[name] = ModuleType(name)
                vars(module).update(members)
        importer = Importer(self.modules, (script.parent, script.parent / "lib") if script else ())
        self.load, self.execute, self.builtins = importer.load, importer.execute, importer.builtins
        self.builtins[LAP] = self.lap
        self.board.begin()
