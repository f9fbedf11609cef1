# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Each remedy that `design` names can be followed, and cures the fault."""

import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tps6116x_bench.design.boosts import BOOSTS
from tps6116x_bench.design.equations import design
from tps6116x_bench.design.worksheet import Request

REMEDIES = {  # each with the field that it changes, and the scale of its number
    r"raise the input to ([\d.]+) V": ("vin", 1),
    r"raise the inductance to ([\d.]+) uH": ("inductor", 1e-6),
    r"(?:lower the current to|use at most) ([\d.]+) mA a string": ("current", 1e-3),
    r"use fewer LEDs, (\d+) at most": ("leds", 1),
    r"join sinks with --strings (\d+)": ("strings", 1),
}
# Advice that has no value to try. Any advice that is in neither list fails the test.
WITHOUT_A_VALUE = {
    "add LEDs",
    "lower the output",
    "no one change is enough",
    "use an LED with a lower --vf",
    "a one-string chip, such as the TPS61165, can drive more in parallel",
}


def changes_advised(text):
    """The field and the value of each remedy, which is what follows a message's semicolon."""
    for remedy in filter(None, text.partition("; ")[2].split(", or ")):
        matches = [(re.fullmatch(pattern, remedy), it) for pattern, it in REMEDIES.items()]
        changes = [(name, float(match[1]) * scale) for match, (name, scale) in matches if match]
        assert changes or remedy in WITHOUT_A_VALUE, f"no test tries this remedy: {remedy}"
        yield from changes


def faults(request):
    return {text.partition(":")[0]: text for text in design(request).broken}


@settings(max_examples=400)
@given(
    st.builds(
        Request,
        st.sampled_from(list(BOOSTS)),
        st.integers(1, 16),
        st.floats(1.8, 4),
        st.floats(0.002, 0.3),
        st.floats(2.7, 20),
        st.none() | st.integers(1, 8),
        st.sampled_from([None, 4.7e-6, 10e-6, 22e-6]),
    )
)
def test_a_remedy_cures_its_fault_and_keeps_to_the_chips_ranges(request):
    before = faults(request)
    for fault, text in before.items():
        for name, value in changes_advised(text):
            after = faults(replace(request, **{name: int(value) if name[-1] == "s" else value}))
            assert fault not in after
            assert not {"inductor", "input voltage"} & (after.keys() - before.keys())
            if name == "current":  # a current that is far too small would cure the fault too
                assert fault in faults(replace(request, current=1.25 * value))


def test_a_reworded_remedy_is_not_passed_over():
    with pytest.raises(AssertionError, match="no test tries"):
        list(changes_advised("duty cycle: 95% is too much; increase the input to 0.3 V"))


@pytest.mark.parametrize(("inductor", "is_offered"), [(4.7e-6, True), (10e-6, False)])
def test_more_inductance_is_not_advised_at_the_chips_ceiling(inductor, is_offered):
    current = 0.030 if is_offered else 0.060
    request = Request("TPS61163A", 10, 3, current, 3.4, inductor=inductor)
    assert ("inductance" in faults(request)["switch current limit"]) == is_offered


def test_a_clamp_that_is_too_low_is_blamed_and_not_the_leds():
    request = Request("TPS61195", 10, 3.2, 0.02, 12, ovp=30)
    assert faults(request)["over-voltage"].endswith("leave out --ovp, which sets the clamp too low")
    assert faults(replace(request, ovp=None)) == {}


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        (Request("TPS61163", 10, 3, 0.01, 2.7), "91.03% is over the chip's 91%"),
        (Request("TPS61163", 5, 3, 0.0300001, 4), "30.0001 mA is over the rating, 30 mA"),
        (Request("TPS61163", 5, 3, 0.01, 6.5001), "6.5001 V is outside 2.7 to 6.5 V"),
        (Request("TPS61163", 10, 3.5411, 0.01, 5), "36.001 V, must be under 36 V"),
        (Request("TPS61195", 8, 3, 0.01, 12, ovp=45.00001), "45.00001 V is over the chip's 45 V"),
    ],
)
def test_a_value_that_only_just_breaks_a_limit_is_not_shown_as_the_limit(request_, words):
    assert words in "".join(design(request_).broken)
