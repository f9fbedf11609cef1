# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A user's script, the modules beside it, and how a run of it ended."""

import ast
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path

from tps6116x_bench import BenchError

DRIVER = "adafruit_tps6116x"
UNHEARD = "In a task that nobody awaited:\n"


class Restart(Enum):
    """What would start the script again, and so ends a run."""

    RELOAD = "a reload"
    RESET = "microcontroller.reset()"
    DEEP_SLEEP = "a deep sleep"
    WATCHDOG = "the watchdog"
    SAFE_MODE = "safe mode"

    @property
    def is_a_failure(self) -> bool:
        return self in (Restart.WATCHDOG, Restart.SAFE_MODE)


@dataclass
class Outcome:
    """How a script ended, and what it was seen to do. By default, it ran to its last line."""

    error: str | None = None  # the traceback
    timed_out: bool = False
    restart: Restart | None = None
    unanswered: set[int] = field(default_factory=set)  # I2C addresses
    notes: dict[str, str] = field(default_factory=dict)  # of mistakes that only the desktop sees
    has_misspelt: bool = False  # an attribute of a light

    @property
    def failed(self) -> bool:
        return bool(self.error or self.has_misspelt or (self.restart and self.restart.is_a_failure))


def read_script(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig")
    except OSError as error:
        raise BenchError(f"cannot read {path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise BenchError(f"{path} is not UTF-8 text, as CircuitPython needs") from error


def parse(path: Path) -> ast.Module:
    """The file's syntax tree, or an empty one if running it will say what is wrong."""
    try:
        return ast.parse(read_script(path))
    except (SyntaxError, ValueError, RecursionError, BenchError):
        return ast.Module([], [])


def search_path(script: Path) -> tuple[Path, Path]:
    """Where a board looks for modules: the drive, and its ``lib``."""
    return script.parent, script.parent / "lib"


def look_in(
    folders: Iterable[Path], name: str, locate: Callable[[Path], Path | None] = Path
) -> Path | None:
    """A module's file, or its package's ``__init__.py``. `locate` may correct a path's case."""
    files = (f"{name}/__init__.py", f"{name}.py")
    places = (locate(folder / file) for folder in folders for file in files)
    return next((path for path in places if path and path.is_file()), None)


def files_of(module: Path) -> list[Path]:
    """A module's one file, or all the source of its package."""
    return sorted(module.parent.rglob("*.py")) if module.name == "__init__.py" else [module]


def imports(tree: ast.AST) -> Iterator[str]:
    """The top-level names that a file imports."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def imported(script: Path, find: Callable[[str], Path | None]) -> dict[str, Path | None]:
    """Each name that the script imports, directly or through what ``find`` finds, and its file."""
    found: dict[str, Path | None] = {}
    pending = [script]
    while pending:
        for name in imports(parse(pending.pop(0))):
            if name not in found:
                path = found[name] = find(name)
                pending += files_of(path) if path else []
    return found


def own_driver(script: Path) -> Path | None:
    """The project's copy of the driver that a board would import: a folder, a .py or an .mpy."""
    forms = (DRIVER, f"{DRIVER}.py", f"{DRIVER}.mpy")
    copies = (folder / form for folder in search_path(script) for form in forms)
    return next((path for path in copies if path.exists()), None)
