# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Copies the examples and the docstrings into the manual, so that it reads as plain Markdown.

A listing is the code block under ``<!-- listing: PATH -->``. The members of a class stand between
``<!-- api: MODULE CLASS -->`` and ``<!-- end -->``.
"""

import inspect
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from textwrap import dedent
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PAGES = sorted((ROOT / "docs").glob("*.md"))
_LISTING = re.compile(r"(<!-- listing: (\S+) -->\n```\w*\n).*?(^```$)", re.DOTALL | re.MULTILINE)
_API = re.compile(r"(<!-- api: (\S+) (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)
_CODE_BLOCK = re.compile(r"\.\. code-block:: python\n\n((?: {4}.*\n?|\n)+)")
_PARAMETER = re.compile(r"^:param (\w+): (.*(?:\n {4}.*)*)", re.MULTILINE)


def example_in(thing: Any) -> str:
    """The code in a docstring's example, with the imports that a short example leaves out."""
    match = _CODE_BLOCK.search(inspect.cleandoc(thing.__doc__))
    code = dedent(match[1]).strip() if match else ""
    if code and "import " not in code:
        return f"import board\nfrom {thing.__module__} import {thing.__name__}\n\n{code}"
    return code


def listing(path: str) -> str:
    """A file, less its licence lines."""
    return re.sub(r"\A([#;] SPDX.*\n)+;?\n?", "", (ROOT / path).read_text("utf-8"))


def _signature(function: Any) -> str:
    signature = inspect.signature(function)
    kept = [p.replace(annotation=p.empty) for p in signature.parameters.values()][1:]
    text = str(signature.replace(parameters=kept, return_annotation=signature.empty))
    return re.sub(r"address=(\d+)", lambda match: f"address=0x{int(match[1]):02X}", text)


def _markdown(thing: Any) -> str:
    text = inspect.cleandoc(thing.__doc__).replace("``", "`")
    text = _CODE_BLOCK.sub(lambda _: f"```python\n{example_in(thing)}\n```\n\n", text)
    return _PARAMETER.sub(
        lambda match: f"- `{match[1]}`: {' '.join(match[2].split())}", text
    ).strip()


def _sections(cls: type) -> Iterator[str]:
    yield f"### {cls.__name__}"
    constructor = vars(cls).get("__init__")
    is_public = constructor and constructor.__doc__
    if is_public:
        yield f"```text\n{cls.__name__}{_signature(constructor)}\n```"
    yield _markdown(cls)
    if is_public:
        yield _markdown(constructor)
    for name, member in vars(cls).items():
        if isinstance(member, property) and member.__doc__:
            yield f"#### `{name}`{'' if member.fset else ' (read only)'}"
            yield _markdown(member)
        elif inspect.isfunction(member) and not name.startswith("_"):
            yield f"#### `{name}{_signature(member)}`"
            yield _markdown(member)


def synced(page: str) -> str:
    """The text of a page, with its copies brought up to date."""

    def members(match: re.Match[str]) -> str:
        sections = _sections(getattr(import_module(match[2]), match[3]))
        return match[1] + "\n" + "\n\n".join(sections) + "\n\n" + match[4]

    return _API.sub(members, _LISTING.sub(lambda m: m[1] + listing(m[2]) + m[3], page))


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(synced(path.read_text("utf-8")), "utf-8")
