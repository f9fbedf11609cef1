# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A user's script, the modules beside it, and how a run of it ended."""

import ast
from dataclasses import dataclass
from pathlib import Path

from tps6116x_bench import BenchError


@dataclass
class Outcome:
    """How a script ended. With neither field set, it ran to its last line."""

    error: str | None = None  # the traceback
    timed_out: bool = False


def read_script(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig")
    except OSError as error:
        raise BenchError(f"cannot read {path}: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise BenchError(f"{path} is not UTF-8 text, as CircuitPython needs") from error


def local_module(script: Path, name: str) -> Path | None:
    """A one-file module beside the script or in its ``lib`` folder, as on a CIRCUITPY drive."""
    paths = (folder / f"{name}.py" for folder in (script.parent, script.parent / "lib"))
    return next((path for path in paths if path.is_file()), None)


def local_modules(script: Path) -> dict[str, Path]:
    """Those that the script imports, directly or not."""
    found: dict[str, Path] = {}
    pending = [script]
    while pending:
        try:
            nodes = list(ast.walk(ast.parse(read_script(pending.pop()))))
        except (SyntaxError, ValueError):
            continue  # the firmware reports it
        names = [
            alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names
        ]
        names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module]
        for name in names:
            path = local_module(script, name)
            if path and name not in found:
                found[name] = path
                pending.append(path)
    return found
