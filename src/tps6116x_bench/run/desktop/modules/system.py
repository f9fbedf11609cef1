# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``microcontroller``, ``micropython``, ``supervisor`` and ``gc``."""

import gc
from operator import index
from types import SimpleNamespace
from typing import Any, NoReturn

from tps6116x_bench import MS, US
from tps6116x_bench.run.desktop import lacking
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.modules import clocks
from tps6116x_bench.run.desktop.platforms import Pin
from tps6116x_bench.run.hardware.system_clock import pll_can_make
from tps6116x_bench.run.script import Restart


class Reload(SystemExit):
    """The script has asked for a fresh start. As an exit, it ends the run from any task."""

    def __init__(self, cause: Restart) -> None:
        super().__init__()
        self.cause = cause


def _reload() -> NoReturn:
    raise Reload(Restart.RELOAD)


def _reset() -> NoReturn:
    raise Reload(Restart.RESET)


class Processor(lacking.Native):
    """``microcontroller.cpu``. As on a Pico, no divider follows a change of its frequency."""

    _listed_as = "microcontroller.cpu"

    def __init__(self, host: Computer) -> None:
        self._host = host

    @property
    def frequency(self) -> int:
        return self._host.board.frequency

    @frequency.setter
    def frequency(self, hertz: int) -> None:
        if self._host.platform.is_linux:
            raise AttributeError("A Raspberry Pi's frequency cannot be set from Python")
        if not pll_can_make(index(hertz)):
            raise ValueError("Invalid frequency")
        self._host.wait(10 * MS)  # for the core's voltage to settle
        self._host.board.frequency = hertz // 1000 * 1000


class Runtime(lacking.Native):
    """``supervisor.runtime``."""

    _listed_as = "supervisor.runtime"
    autoreload = serial_connected = usb_connected = True
    serial_bytes_available = 0


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    linux = host.platform.is_linux

    def delay_us(delay: int) -> None:
        if linux:
            clocks.sleep(host, delay / 1e6)
        else:
            host.wait(delay * US)

    def ticks_ms() -> int:
        clocks.monotonic_ns(host)  # for the time that it takes
        return clocks.ticks_ms(host)

    pins = {f"GPIO{pin._number}": pin for pin in host.pins().values()}
    found: dict[str, dict[str, Any]] = {
        "micropython": {"const": lambda value: value},
        "microcontroller": {
            "delay_us": delay_us,
            "cpu": Processor(host),
            "Pin": Pin,
            "pin": SimpleNamespace(**pins),
        },
    }
    if not linux:
        found["gc"] = vars(gc)
        found["microcontroller"].update(
            reset=_reset, disable_interrupts=lambda: None, enable_interrupts=lambda: None
        )
        found["supervisor"] = {"ticks_ms": ticks_ms, "reload": _reload, "runtime": Runtime()}
    return found
