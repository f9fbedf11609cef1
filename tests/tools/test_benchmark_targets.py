# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A benchmark says when it misses a target."""

import pytest

from tools.benchmarks import pio
from tools.benchmarks.targets import Miss


@pytest.mark.parametrize(
    ("millis", "kilobytes", "misses"),
    [
        (360, 85, []),
        (361, 85, ["MISSED: import and first light is 361 ms, over the target of 360 ms"]),
        (360, 84, ["MISSED: largest free block is 84 KB, under the target of 85 KB"]),
    ],
)
def test_only_a_figure_beyond_its_target_is_a_miss(millis, kilobytes, misses):
    lines = [f"import and first light: {millis} ms", f"largest free block: {kilobytes} KB"]
    said = pio._judged(lines, pio._TARGETS_ON_10["compiled"])
    assert [line for line in said if isinstance(line, Miss)] == misses


def test_a_figure_that_is_not_printed_is_an_error_and_not_a_pass():
    with pytest.raises(RuntimeError, match="no figure matches"):
        list(pio._judged(["nothing"], pio._TARGETS_COMPILED))
