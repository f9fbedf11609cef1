# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Imports a script's modules, and the driver, afresh with the board's modules in view.

Nothing in ``sys.modules`` is touched, so several hosts can live in one process.
"""

import ast
import builtins
from collections.abc import Iterable, Sequence
from functools import lru_cache
from importlib.util import find_spec, resolve_name
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from tps6116x_bench.script import read_script

_DRIVER = ("adafruit_tps6116x", "tps6116x_linux")
LAP = "__lap__"  # the builtin that each pass of a script's loop calls


class Importer:
    """``modules`` holds what has been imported, and None for what the board does not have."""

    def __init__(self, modules: dict[str, ModuleType | None], folders: Sequence[Path]) -> None:
        self.modules = modules
        self.builtins: dict[str, Any] = {**vars(builtins), "__import__": self._import}
        self._folders = folders

    def load(self, name: str) -> Any:
        """Import a module by its full name."""
        if name not in self.modules:
            parent, _, child = name.rpartition(".")
            package = self.load(parent) if parent else None
            if name not in self.modules:  # the package may have imported it
                ours = self.modules.get(parent) is package and package is not None
                folders = map(Path, getattr(package, "__path__", ())) if ours else ()
                path = _look_in(folders, child) if parent else self._find(name)
                if not path:
                    return builtins.__import__(name, fromlist=["_"])
                self._run(name, path)
                if package:
                    setattr(package, child, self.modules[name])
        if self.modules[name] is None:
            raise ModuleNotFoundError(f"No module named '{name}'", name=name)
        return self.modules[name]

    def execute(self, path: Path, namespace: dict[str, Any]) -> None:
        namespace.update(__builtins__=self.builtins, __file__=str(path))
        timed = namespace["__name__"].partition(".")[0] not in _DRIVER  # its loops read a clock
        exec(_compile(read_script(path), str(path), timed), namespace)

    def _find(self, name: str) -> Path | None:
        path = _look_in(self._folders, name)
        if not path and name in _DRIVER and (spec := find_spec(name)) and spec.origin:
            return Path(spec.origin)
        return path

    def _run(self, name: str, path: Path) -> None:
        module = self.modules[name] = ModuleType(name)
        module.__package__ = name.rpartition(".")[0]
        if path.name == "__init__.py":
            module.__package__, module.__path__ = name, [str(path.parent)]
        try:
            self.execute(path, vars(module))
        except BaseException:
            del self.modules[name]
            raise

    def _import(
        self,
        name: str,
        globals: dict[str, Any] | None = None,
        locals: object = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> Any:
        if level:
            name = resolve_name("." * level + name, (globals or {}).get("__package__"))
        module = self.load(name)
        if not fromlist:
            return self.load(name.partition(".")[0])
        for member in fromlist if hasattr(module, "__path__") else ():
            if member != "*" and not hasattr(module, member):
                try:
                    self.load(f"{name}.{member}")
                except ModuleNotFoundError as error:
                    if error.name not in (name, f"{name}.{member}", name.partition(".")[0]):
                        raise
        return module


def _look_in(folders: Iterable[Path], name: str) -> Path | None:
    files = (f"{name}/__init__.py", f"{name}.py")
    places = (folder / file for folder in folders for file in files)
    return next((path for path in places if path.is_file()), None)


@lru_cache(maxsize=64)
def _compile(source: str, filename: str, timed: bool) -> CodeType:
    tree = ast.parse(source, filename)
    for node in ast.walk(tree) if timed else ():
        if isinstance(node, ast.While | ast.For):
            node.body.insert(0, ast.Expr(ast.Call(ast.Name(LAP, ast.Load()), [], [])))
    return compile(ast.fix_missing_locations(tree), filename, "exec")
