# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Sphinx settings. The pages are plain Markdown, so what only Sphinx needs is added here."""

import re
from typing import Any

project = "adafruit_tps6116x"
copyright = "2026 The adafruit_tps6116x contributors"
extensions = ["myst_parser"]
html_theme = "furo"
html_title = "TPS6116x for CircuitPython"
myst_heading_anchors = 4


def _add_contents(app: Any, name: str, source: list[str]) -> None:
    """Make the side bar from the index's table of pages."""
    if name == "index":
        pages = re.findall(r"^\| \[.*?\]\((\w+)\.md\)", source[0], re.MULTILINE)
        source[0] += "\n".join(["", "```{toctree}", ":hidden:", *pages, "```", ""])


def setup(app: Any) -> None:
    app.connect("source-read", _add_contents)
