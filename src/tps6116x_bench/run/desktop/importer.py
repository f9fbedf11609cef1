# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Imports a script's modules, and the driver, afresh with the board's modules in view.

Nothing in ``sys.modules`` is touched, so several hosts can live in one process.
"""

import __future__

import ast
import builtins
import sys
from collections.abc import Callable, Sequence
from functools import lru_cache
from importlib.util import resolve_name
from itertools import count
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from tps6116x_bench.run import libraries
from tps6116x_bench.run.desktop import lacking
from tps6116x_bench.run.desktop.board_view import view_of
from tps6116x_bench.run.desktop.drive import Drive
from tps6116x_bench.run.desktop.pico_names import NAMES
from tps6116x_bench.run.script import look_in, read_script

_PURE = ("adafruit_pioasm",)  # touches no hardware, so Python's own import will do
_BLINKAS_PURE = ("circuitpython_typing", "rainbowio")  # which a Pi runs as they are installed
_loops = count()
# The builtins that make Python take virtual time: in a script's loops, and the driver's setters.
LAP, ASSIGN = "__lap__", "__assign__"
_SEES_THE_BOARD = "__sees_the_board__"  # true in the globals of a project's own files


class Importer:
    """Imports for a script. ``modules`` has each loaded module, or None if the board lacks it."""

    def __init__(
        self, modules: dict[str, ModuleType | None], folders: Sequence[Path], drive: Drive | None
    ) -> None:
        """A Pi has no `drive`."""
        self.modules = modules
        self._views = {
            name: view_of(it) for name, it in modules.items() if drive and it and name in NAMES
        }
        self._locate: Callable[[Path], Path | None] = drive.find if drive else lambda path: path
        self.builtins: dict[str, Any] = {**vars(builtins), "__import__": self._import}
        self._from_pip: set[str] = set()
        self.on_load: dict[str, Callable[[Any], None]] = {}  # by the module's name
        self._folders, self._is_linux = [it.absolute() for it in folders], not drive

    def load(self, name: str) -> Any:
        """Import a module by its full name."""
        parent, _, child = name.rpartition(".")
        package = self.load(parent) if parent else None
        if name not in self.modules and self._is_blinkas_hardware(name):
            self.modules[name] = _of_stand_ins(name)
        if name not in self.modules:
            path = self._find_in(package, child) if package else self._find(name)
            if not path:
                return builtins.__import__(name, fromlist=["_"])
            self._run(name, path)
            self.on_load.get(name, lambda _: None)(self.modules[name])
            if package:
                setattr(package, child, self.modules[name])
        if self.modules[name] is None:
            raise ModuleNotFoundError(f"No module named '{name}'", name=name)
        return self.modules[name]

    def execute(self, path: Path, namespace: dict[str, Any]) -> None:
        namespace.update(__builtins__=self.builtins, __file__=str(path))
        top = namespace["__name__"].partition(".")[0]
        is_ours = top in (*libraries.OURS, *_PURE)  # whose loops end, or read a clock or a pin
        namespace[_SEES_THE_BOARD] = not (is_ours or top in self._from_pip)
        # A board ignores annotations, and its libraries rely on their never being evaluated.
        annotated = self._is_linux and any(map(path.absolute().is_relative_to, self._folders))
        exec(_compile(read_script(path), str(path), is_ours, annotated), namespace)

    def _is_blinkas_hardware(self, name: str) -> bool:
        """On a Pi, every module of Blinka must import, because other libraries import them."""
        top = name.partition(".")[0]
        if not self._is_linux or top in (*_PURE, *libraries.OURS) or top in _BLINKAS_PURE:
            return False
        is_played = top in self.modules and not hasattr(self.modules[top], "__stands_in__")
        return not (is_played or look_in(self._folders, top)) and libraries.is_blinkas(top)

    def _find(self, name: str) -> Path | None:
        """A top-level module's file, or None to leave it to Python."""
        path = look_in(self._folders, name, self._locate)
        if path or name in sys.stdlib_module_names or name in _PURE:
            return path
        if self._is_linux and name in _BLINKAS_PURE:
            return libraries.located(name)
        path = libraries.installed(name) if name != lacking.SERVICE else None
        is_lacked = name in (
            *lacking.MODULES,
            *lacking.BYPASS_BLINKA,
            *_BLINKAS_PURE,
        ) or libraries.is_blinkas(name)
        if is_lacked and not (path and self._is_linux):  # where pip stands in for what is built in
            raise lacking.LackingModule(name)
        if path:
            self._from_pip.add(name)
            return path
        self._refuse_compiled(self._folders, name)
        return next((f / name for f in self._folders if any((f / name).glob("*.*py"))), None)

    def _find_in(self, package: ModuleType, name: str) -> Path | None:
        if package.__spec__ or not hasattr(package, "__path__"):  # Python's own
            return None
        folders = [Path(folder) for folder in package.__path__]
        if path := look_in(folders, name) or look_in(folders, name, self._locate):
            return path
        self._refuse_compiled(folders, name)
        if not (folders[0] / name).is_dir():
            full = f"{package.__name__}.{name}"
            raise ModuleNotFoundError(f"No module named '{full}'", name=full)
        return folders[0] / name

    @staticmethod
    def _refuse_compiled(folders: Sequence[Path], name: str) -> None:
        for folder in folders:
            if (folder / f"{name}.mpy").is_file() or (folder / name / "__init__.mpy").is_file():
                raise lacking.LackingModule(f"way to load {name}.mpy")

    def _run(self, name: str, path: Path) -> None:
        """Load a file, or a folder that is a package with no ``__init__.py``."""
        module = self.modules[name] = ModuleType(name)
        module.__package__ = name.rpartition(".")[0]
        if path.is_dir() or path.name.lower() == "__init__.py":
            module.__package__ = name
            module.__path__ = [str(path if path.is_dir() else path.parent)]
        try:
            if path.is_file():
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
        views = self._views if sys._getframe(1).f_globals.get(_SEES_THE_BOARD) else {}
        top, _, child = name.partition(".")
        if child and top in views and name not in views:
            if lacking.is_on_a_board(top, child):
                raise lacking.LackingModule(name)
            raise ImportError(f"no module named '{name}'")
        module = views.get(name) or self.load(name)
        if not fromlist:
            return views.get(top) or self.load(top)
        for member in fromlist:
            if member == "*" or hasattr(module, member):
                continue
            if lacking.is_on_a_board(name, member):
                raise lacking.LackingModule(f"{name}.{member}")
            try:
                if hasattr(module, "__path__"):
                    setattr(module, member, self.load(f"{name}.{member}"))
            except ModuleNotFoundError as error:  # the import statement says it better
                if error.name != f"{name}.{member}":
                    raise
        return module


def _of_stand_ins(name: str) -> ModuleType:
    def member(what: str) -> type:
        if what.startswith("__"):
            raise AttributeError(what)
        return lacking.stand_in(f"{name}.{what}")

    module = ModuleType(name)
    vars(module).update(__getattr__=member, __stands_in__=True)
    return module


@lru_cache(maxsize=64)
def _compile(source: str, filename: str, is_ours: bool, annotated: bool) -> CodeType:
    tree = ast.parse(source, filename)
    for node in ast.walk(tree):
        if not is_ours and isinstance(node, ast.While | ast.For):
            node.body.insert(0, _call(node, LAP, ast.Constant(next(_loops))))
        elif not is_ours and isinstance(node, ast.comprehension):  # which can be endless too
            lap = _call(node.iter, LAP, ast.Constant(next(_loops))).value
            node.ifs.insert(0, ast.UnaryOp(ast.Not(), lap))
        elif is_ours and isinstance(node, ast.FunctionDef) and _is_setter(node):
            node.body.insert(0, _call(node, ASSIGN))
    flags = 0 if annotated else __future__.annotations.compiler_flag
    code: CodeType = compile(ast.fix_missing_locations(tree), filename, "exec", flags)
    return code


def _is_setter(function: ast.FunctionDef) -> bool:
    return any(getattr(each, "attr", "") == "setter" for each in function.decorator_list)


def _call(place: ast.AST, name: str, *arguments: ast.expr) -> ast.Expr:
    return ast.copy_location(
        ast.Expr(ast.Call(ast.Name(name, ast.Load()), [*arguments], [])), place
    )
