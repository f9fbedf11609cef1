# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A virtual computer with the board's modules on it, ready to run a script."""

import gc
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any
from unittest.mock import patch

from tps6116x_bench.run.desktop import lacking
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.drive import Drive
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
from tps6116x_bench.run.desktop.modules.alarm import Sleeper
from tps6116x_bench.run.desktop.modules.files import modules_of_a_board, modules_of_a_pi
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
        self.sleeper, self._script = Sleeper(self), script
        self.files = None if self.platform.is_linux else Drive(script and script.parent)
        self.on_load: dict[str, Callable[[Any], None]] = {}  # by the module's name
        self.boot()
        self.board.begin(presses)

    def boot(self) -> None:
        """Start Python afresh, with no module imported."""
        script, is_linux = self._script, self.platform.is_linux
        self.tasks = Tasks(self)
        if self.files:
            self.files.cwd = "/"
        files = (
            modules_of_a_board(self.files)
            if self.files
            else modules_of_a_pi(script and script.parent)
        )
        self.modules: dict[str, ModuleType | None] = dict.fromkeys(
            ("alarm", "rp2pio", "rtc", "serial", "supervisor")
        )
        offers = [source.modules(self) for source in _SOURCES]
        offers += [
            self.tasks.modules(),
            files,
            {} if is_linux else self.sleeper.modules(),
        ]
        for offer in offers:
            self.modules.update(
                {name: self._module(name, members) for name, members in offer.items()}
            )
        vars(self.modules["os"])["times"] = partial(clocks.os_times, self)
        if not is_linux:
            vars(self.modules["microcontroller"])["nvm"] = self.sleeper.nvm
        importer = Importer(self.modules, search_path(script) if script else (), self.files)
        self.load, self.execute, self.builtins = importer.load, importer.execute, importer.builtins
        importer.on_load = self.on_load
        self.builtins.update({LAP: self.lap, ASSIGN: self.assign, "open": files["io"]["open"]})

    def power_down(self, script: dict[str, Any]) -> None:
        """Free all that Python holds, as a deep sleep does. `script` is the script's globals.

        Freeing a task or a generator runs its ``finally``, as no board does. So every name goes
        first, and that code fails before it can do anything.
        """
        self.builtins.clear()
        with patch.object(sys, "unraisablehook", lambda _: None):
            for names in (*(vars(it) for it in self.modules.values() if it), script):
                names.clear()
            self.tasks.abandon()
        gc.enable()

    def _module(self, name: str, members: dict[str, Any]) -> ModuleType:
        module = ModuleType(name)
        for member in lacking.BLINKAS_MEMBERS.get(name, ()) if self.platform.is_linux else ():
            setattr(module, member, lacking.stand_in(f"{name}.{member}"))
        vars(module).update({"__getattr__": partial(lacking.missing, name)} | members)
        return module
