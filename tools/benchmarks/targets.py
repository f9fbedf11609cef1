# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Compares a figure with its target. A benchmark yields what these return among its own lines."""

from collections.abc import Iterator


class Miss(str):
    """A line about a missed target. It is printed after the benchmark's tables."""


def at_most(what: str, value: float, target: float, unit: str = "") -> Iterator[Miss]:
    if not value <= target:
        yield Miss(f"MISSED: {what} is {value:.4g}{unit}, over the target of {target:g}{unit}")


def at_least(what: str, value: float, target: float, unit: str = "") -> Iterator[Miss]:
    if not value >= target:
        yield Miss(f"MISSED: {what} is {value:.4g}{unit}, under the target of {target:g}{unit}")
