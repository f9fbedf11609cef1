# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The CircuitPython libraries that pip has installed here, which a script may import."""

from functools import cache
from importlib.metadata import distribution, packages_distributions
from importlib.util import find_spec
from pathlib import Path

from tps6116x_bench.run.script import look_in

OURS = ("adafruit_tps6116x", "tps6116x_linux")


@cache
def _providers() -> dict[str, list[str]]:
    return {module: list(names) for module, names in packages_distributions().items()}


def _provider(module: str, prefix: str) -> str | None:
    names = _providers().get(module, [])
    return next((name for name in names if name.lower().replace("_", "-").startswith(prefix)), None)


def is_blinkas(module: str) -> bool:
    """Whether a module is part of Blinka, and so could use the computer's real hardware."""
    return bool(_provider(module, "adafruit-blinka"))


def located(module: str) -> Path | None:
    """The file that Python would import."""
    spec = find_spec(module)
    return Path(spec.origin) if spec and spec.origin else None


def installed(module: str) -> Path | None:
    """The file of a top-level module, or its package's ``__init__.py``."""
    if module in OURS:
        return located(module)
    name = _provider(module, "adafruit-circuitpython")
    if not name:
        return None
    # Not through the import system, in which Python's own asyncio hides Adafruit's.
    return look_in([Path(str(distribution(name).locate_file("")))], module)
