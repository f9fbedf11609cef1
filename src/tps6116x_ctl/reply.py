# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What the service says about the light."""

from typing import TypedDict


class Reply(TypedDict):
    """The keys of every reply. The manual's page on the service explains each one."""

    brightness: float
    code: int
    current: float | None
    enabled: bool
    restarts: int
    level: float
    target: float
    fading: bool
    dimmed: bool
    limit: float
    min: float
    max: float
    max_code: int
    chip: str
    link_error: str | None
