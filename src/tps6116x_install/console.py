# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Printing on a console whose encoding may lack the characters of a path."""

import io
import sys


def print_any_path() -> None:
    """Escape what cannot be printed. By default, standard output raises an error."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
