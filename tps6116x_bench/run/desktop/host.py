# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A virtual computer with the board's modules on it, ready to run a script."""

from collections.abc import Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

from tps6116x_bench.run.desktop import lacking
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.importer import ASSIGN, LAP, Importer
from tps6116x_bench.run.desktop.modules import (
    analogio,
    board,
    busio,
    clocks,
    digitalio,
    keypad,
    pwmio,
    rp2pio,
    serial,
    signals,
    system,
)
from tps6116x_bench.run.desktop.modules.files import Files
from tps6116x_bench.run.desktop.modules.tasks import Tasks
from tps6116x_bench.run.hardware.circuit import Circuit
from tps6116x_bench.run.hardware.rp2040 import Press
from tps6116x_bench.run.script import search_path

_SOURCES = (
    analogio,
    board,
    busio,
    clocks,
    digitalio,
    keypad,
    pwmio,
    rp2pio,
    serial,
    signals,
    system,
)


class Host(Computer):
    """``load`` imports a module as a script would, and ``execute`` runs a file."""

    def __init__(
        self,
        circuits: Sequence[Circuit],
        platform: str = "pico",
        frequency: int = 125_000_000,
        script: Path | None = None,
        presses: Sequence[Press] = (),
    ) -> None:
        super().__init__(circuits, platform, frequency)
        self.tasks, files = Tasks(self), Files(script and script.parent)
        self.modules: dict[str, ModuleType | None] = dict.fromkeys(
            ("rp2pio", "serial", "supervisor")
        )
        offers = [source.modules(self) for source in _SOURCES]
        for offer in (*offers, self.tasks.modules(), files.modules()):
            self.modules.update(
                {name: self._module(name, members) for name, members in offer.items()}
            )
        folders = search_path(script) if script else ()
        importer = Importer(self.modules, folders, self.platform.is_linux)
        self.load, self.execute, self.builtins = importer.load, importer.execute, importer.builtins
        self.on_load = importer.on_load
        self.builtins.update({LAP: self.lap, ASSIGN: self.assign, "open": files.open})
        self.board.begin(presses)

    def _module(self, name: str, members: dict[str, Any]) -> ModuleType:
        def missing(member: str) -> NoReturn:
            if member in lacking.MEMBERS.get(name, ()):
                raise lacking.LackingMember(f"{name}.{member}")
            raise AttributeError(f"module '{name}' has no attribute '{member}'")

        module = ModuleType(name)
        for member in lacking.BLINKAS_MEMBERS.get(name, ()) if self.platform.is_linux else ():
            setattr(module, member, lacking.stand_in(f"{name}.{member}"))
        vars(module).update({"__getattr__": missing} | members)
        return module
