# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Sphinx settings. The pages are plain Markdown, so what only Sphinx needs is added here."""

import re
from pathlib import Path
from typing import Any

project = "adafruit_tps6116x"
copyright = "2026 The adafruit_tps6116x contributors"
extensions = ["myst_parser"]
html_theme = "furo"
html_title = "TPS6116x for CircuitPython"
myst_heading_anchors = 4


def _add_contents(app: Any, name: str, source: list[str]) -> None:
    """Make the side bar from the README's table of pages."""
    if name == "index":
        readme = (Path(__file__).parent.parent / "README.md").read_text("utf-8")
        for group, links in re.findall(r"^\| (.*?) \| (\[.*\(docs/.*) \|$", readme, re.MULTILINE):
            pages = re.findall(r"\(docs/(\w+)\.md\)", links)
            options = [f":caption: {group}", ":maxdepth: 1"]
            source[0] += "\n".join(["", "```{toctree}", *options, *pages, "```", ""])


def setup(app: Any) -> None:
    app.connect("source-read", _add_contents)
