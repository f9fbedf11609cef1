# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A line that never changes is told to be high or low, with what that does to the light."""

import captures
import pytest

ON = "is high throughout, so the chip is on and gets no frame"
OFF = "is low throughout, so the chip is shut down and the light is off"


def scope(*volts):
    rows = (
        ",".join([f"{n * 1e-5:.5f}", *(f"{it + 0.02 * (n % 3 - 1):.2f}" for it in volts)])
        for n in range(200)
    )
    titles = ["Time (s)", *(f"CH{n + 1} (V)" for n in range(len(volts)))]
    return "\n".join([",".join(titles), *rows])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (scope(3.3), f"The line {ON}"),
        (scope(1.8), f"The line {ON}"),
        (scope(0.02), f"The line {OFF}"),
        (scope(0.8), "neither low nor high"),
        (scope(0, 3.3), f"If EN is on 'CH1', it {OFF}. If EN is on 'CH2', it {ON}"),
        (captures.vcd([(1, 9_000)]), f"The line {ON}"),
        (captures.vcd([(0, 9_000)]), f"The line {OFF}"),
        ("Time [s],EN\n0.0,1\n0.5,1\n", f"The line {ON}"),
        ("Time [s],EN\n0.0,0\n", f"The line {OFF}"),
        (captures.logic2([(0, 9_000)]), f"If EN is on 'Channel 3', it {OFF}"),
    ],
    ids=range(10),
)
def test_the_level_and_its_effect_are_named(decode_file, content, words):
    status, _, err = decode_file(content)
    assert (status, words in err) == (2, True), err


def test_only_the_chosen_channel_is_described(decode_file):
    err = decode_file(scope(0, 3.3), "--channel", "CH2")[2]
    assert (ON in err, OFF in err) == (True, False)
