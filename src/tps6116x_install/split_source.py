# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Splits the driver's one file into a package that a board can compile a piece at a time.

CircuitPython parses a whole file before it compiles any of it. For the driver, that takes nearly
all of a Pico's heap. Each piece here is a few top-level statements, which the package runs in its
own namespace. Every statement stays on its own line number, so a traceback leads to the one file.

``tools/build_source.py`` uses this with nothing installed, so it needs only the standard library.
"""

from __future__ import annotations

import ast
import io
import re
import tokenize
from collections.abc import Iterator

FILE_NAME = re.compile(r"__init__\.py|piece_\d+\.py")  # of any file in the package

_PIECE_SIZE = 7_000  # characters, unless one statement has more
_HAS_DOCSTRING = (ast.Module, ast.ClassDef, ast.FunctionDef)
_HEADING = """\
{licence}
# Generated from adafruit_tps6116x.py by tools/build_source.py. Edit that file, and not this one.
"""
_LOADER = """

def _load(order):
    import gc

    folder = __file__[: -len("__init__.py")]
    codes = [None] * len(order)
    for number in order:
        gc.collect()
        with open(f"{{folder}}piece_{{number}}.py", "rb") as file:
            size = file.seek(0, 2)  # with no size, read() would grow its buffer many times
            file.seek(0)
            codes[number - 1] = compile(file.read(size), "adafruit_tps6116x.py", "exec")
    gc.collect()
    for code in codes:
        exec(code, globals())


_load({order!r})
del _load
"""


def split(source: str) -> dict[str, str]:
    """The name and the text of each file in the package."""
    tree = ast.parse(source)
    lines = _code_lines(source, tree)
    licence = "\n".join(line for line in source.splitlines() if line.startswith("# SPDX"))
    heading = _HEADING.format(licence=licence)
    files = {}
    for number, statements in enumerate(_pieces(tree, lines), 1):
        kept = {at for it in _with_what_they_need(statements, tree) for at in _line_numbers(it)}
        text = [lines[at - 1] if at in kept else "" for at in range(1, max(kept) + 1)]
        # The heading takes the place of the licence and of the first line of the docstring.
        files[f"piece_{number}.py"] = heading + "\n".join(text[heading.count("\n") :]) + "\n"
    loader = _LOADER.format(order=_compile_order([len(text) for text in files.values()]))
    return {"__init__.py": heading + loader, **files}


def _compile_order(sizes: list[int]) -> tuple[int, ...]:
    """The pieces' numbers: the two smallest, and then the rest from the largest down.

    A large piece needs the heap while little of it is taken. But CircuitPython grows its heap by
    doubling it, and a large piece that comes before the first few doublings sets it on larger
    steps. That costs about 12 KB of the largest free block.
    """
    by_size = sorted(range(1, len(sizes) + 1), key=lambda number: sizes[number - 1])
    return (*by_size[:2], *reversed(by_size[2:]))


def _code_lines(source: str, tree: ast.Module) -> list[str]:
    """The file's lines, with its comments and docstrings blanked."""
    lines = source.split("\n")
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        if token.type == tokenize.COMMENT:
            row, column = token.start
            lines[row - 1] = lines[row - 1][:column].rstrip()
    for node in ast.walk(tree):
        if isinstance(node, _HAS_DOCSTRING) and ast.get_docstring(node):
            docstring, *rest = node.body
            for number in _line_numbers(docstring):
                lines[number - 1] = ""
            if not rest:
                lines[docstring.lineno - 1] = " " * docstring.col_offset + "pass"
    return lines


def _line_numbers(statement: ast.stmt) -> range:
    first = min(it.lineno for it in (statement, *getattr(statement, "decorator_list", ())))
    return range(first, (statement.end_lineno or first) + 1)


def _pieces(tree: ast.Module, lines: list[str]) -> Iterator[list[ast.stmt]]:
    piece: list[ast.stmt] = []
    size = 0
    for statement in tree.body:
        if _private_const(statement):  # it goes only where it is used
            continue
        length = sum(len(lines[number - 1]) for number in _line_numbers(statement))
        if piece and size + length > _PIECE_SIZE:
            yield piece
            piece, size = [], 0
        piece.append(statement)
        size += length
    yield piece


def _private_const(statement: ast.stmt) -> str | None:
    """The name that a statement such as ``_NAME = const(1)`` defines."""
    is_assignment = isinstance(statement, ast.Assign)
    found = re.match(r"(_\w+) = const\(", ast.unparse(statement)) if is_assignment else None
    return found[1] if found else None


def _with_what_they_need(statements: list[ast.stmt], tree: ast.Module) -> list[ast.stmt]:
    """Add the statements that last only while a file compiles: private consts, and __future__."""
    needed = list(statements)
    names = {name for statement in statements for name in _names_in(statement)}
    for statement in reversed(tree.body):  # backwards, as a const may use an earlier one
        is_future = isinstance(statement, ast.ImportFrom) and statement.module == "__future__"
        if is_future or _private_const(statement) in names:
            needed.append(statement)
            names.update(_names_in(statement))
    return needed


def _names_in(statement: ast.stmt) -> set[str]:
    return {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
