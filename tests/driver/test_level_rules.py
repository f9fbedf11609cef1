# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The rule of the level: jumps, small steps, floors and sums, in both floats."""

from fractions import Fraction
from functools import cache

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from rig import connect, short_float

both_floats = pytest.mark.parametrize("fit", [float, short_float])
every_scale = pytest.mark.parametrize(
    "kind",
    [("pio", "TPS61163A"), ("pio", "TPS61165"), ("pwm", "TPS61163A"), ("pwm", "TPS61165")],
    ids="-".join,
)


@cache
def _shut_down_light(kind):
    rig, light = connect(*kind)
    light.enabled = False
    rig.host.builtins["__assign__"] = lambda: None  # or every PWM period would be simulated
    return light


def offline(kind):
    """A light at zero that keeps its level and sends nothing. The tests share it, for speed."""
    light = _shut_down_light(kind)
    light.brightness = light.brightness = 0  # twice, so that its last change is zero too
    return light


@both_floats
@every_scale
def test_any_step_that_divides_1_ends_off_after_that_many(fit, kind):
    light = offline(kind)
    for count in (*range(1, 260), 333, 500, 511, 513, 1000):
        light.brightness, steps = 1, 0
        while light.brightness > 0 and steps <= count:
            assert light.code > 0
            light.brightness = fit(light.brightness - fit(1 / count))
            steps += 1
        assert (steps, light.code) == (count, 0)


@both_floats
@every_scale
@pytest.mark.parametrize("start", [1, 0.5, 0.33, 0.2, 0.06])
@pytest.mark.parametrize("step", [0.25, 0.1, 0.05, 0.03, 0.02, 0.005, 0.001])
def test_a_floor_of_min_brightness_holds_from_any_level_by_any_step(fit, kind, start, step):
    light = offline(kind)
    light.brightness = start
    for _ in range(round(start / step) + 70):
        light.brightness = max(fit(light.brightness - fit(step)), light.min_brightness)
        assert light.code > 0
    assert light.brightness == light.min_brightness


@pytest.mark.parametrize(("fit", "floor"), [(float, 1e-9), (float, 1e-12), (short_float, 1e-4)])
@pytest.mark.parametrize("start", [1, 0.6, 0.2])
@pytest.mark.parametrize("step", [0.2, 0.1, 0.05, 0.02, 0.01, 0.002])
def test_a_tiny_floor_holds_against_steps_over_the_dimmest(fit, floor, start, step):
    light = offline(("pio", "TPS61163A"))
    light.brightness = fit(start)
    for _ in range(round(start / step) + 5):
        light.brightness = max(fit(light.brightness - fit(step)), floor)
        assert light.code > 0
    assert light.code == 1


@every_scale
@pytest.mark.parametrize("share", [1e-9, 0.1, 0.5, 0.99])
@pytest.mark.parametrize("start", [0, 1, 1.5, 10])
def test_a_dim_level_that_is_set_again_and_again_stays_lit(kind, share, start):
    light = offline(kind)
    light.brightness = start * light.min_brightness
    for _ in range(200):
        light.brightness = share * light.min_brightness
        assert light.code == light.code_for(light.min_brightness)


@both_floats
@every_scale
@pytest.mark.parametrize("step", [0.05, 0.01, 0.005, 0.001])
@pytest.mark.parametrize("floor", [0.05, 0.02, 0.004, 0.001])
@pytest.mark.parametrize("reads_the_light", [True, False])
def test_a_floor_under_the_dimmest_is_never_dark(fit, kind, step, floor, reads_the_light):
    light = offline(kind)
    light.brightness = level = 0.5
    for _ in range(round(0.5 / step) + 70):
        level = max(fit((light.brightness if reads_the_light else level) - fit(step)), floor)
        light.brightness = level
        assert light.code > 0
    assert light.code == light.code_for(floor)


@both_floats
@every_scale
@pytest.mark.parametrize(("step", "bound"), [(0.01, 0.05), (0.005, 0.02), (0.001, 0.003)])
def test_a_loop_down_to_a_lit_bound_ends_lit(fit, kind, step, bound):
    light = offline(kind)
    light.brightness = 0.5
    while light.brightness > bound:
        light.brightness = fit(light.brightness - fit(step))
    assert (light.brightness, light.code > 0) == (pytest.approx(bound, abs=1.1 * step), True)


@both_floats
@every_scale
@pytest.mark.parametrize("count", [20, 50, 100, 333, 999])
def test_steps_up_from_off_reach_full_scale_at_their_sum(fit, kind, count):
    light = offline(kind)
    for left in reversed(range(count)):
        light.brightness = fit(light.brightness + fit(1 / count))
        assert (light.code > 0, light.brightness < 1) == (True, left > 0)


@both_floats
@every_scale
@pytest.mark.parametrize("presses", [1, 2, 3, 7])
@pytest.mark.parametrize("step", [0.1, 0.05, 0.01, 0.002])
def test_as_many_presses_down_as_up_end_off(fit, kind, presses, step):
    light = offline(kind)
    for way in [1] * presses + [-1] * presses:
        light.brightness = max(fit(light.brightness + way * fit(step)), 0)
    assert (light.brightness, light.code) == (0, 0)


@both_floats
@every_scale
@pytest.mark.parametrize("share", [0.13, 0.55, 0.9999, 1])
@pytest.mark.parametrize("start", [0.77, 0.5, 0.03])
@pytest.mark.parametrize(("way", "end"), [(1, 1), (-1, 0)])
def test_small_steps_stop_at_an_end_that_they_pass(fit, kind, share, start, way, end):
    light = offline(kind)
    light.brightness, step = start, fit(share * light.min_brightness)
    for _ in range(round(1 / step) + 2):
        if light.brightness != end:
            light.brightness = fit(light.brightness + way * step)
    assert (light.brightness, light.code) == (end, end * light.max_code)


@pytest.mark.parametrize("by_fade", [False, True])
@pytest.mark.parametrize(
    ("start", "value", "reads"),
    [
        (0.5, 0.02, 0.055),
        (0.08, 0.02, 0.055),
        (0, 0.0009, 0.055),
        (0.07, 0.02, 0.02),
        (0.055, 0.0009, 0.0009),
        (0, 0.001, 0.001),
    ],
)
def test_a_jump_stops_at_the_dimmest_and_a_small_step_reads_as_set(by_fade, start, value, reads):
    rig, light = connect("pio", "TPS61165", brightness=start)
    if by_fade:
        light.fade(value, 0.01)
    else:
        light.brightness = value
    assert (light.brightness, rig.settled_current()) == (reads, pytest.approx(1.1))


def test_a_constructors_level_and_a_current_are_jumps():
    light = connect("pio", "TPS61165", brightness=0.02)[1]
    assert light.brightness == 0.055
    light.current = 0.9
    assert light.brightness == 0.055


@both_floats
@pytest.mark.parametrize("wait", [True, False])
@pytest.mark.parametrize(("step", "count"), [(0.1, 10), (0.05, 20), (0.03, 34)])
def test_a_loop_of_fades_ends_as_one_of_assignments_does(fit, wait, step, count):
    rig, light = connect("pio", "TPS61165")
    for way, end in ((1, 1), (-1, 0)):
        for _ in range(count):
            assert light.brightness != end
            light.fade(fit(light.brightness + way * fit(step)), 0.01, wait=wait)
            rig.sleep(0.015)
        assert (light.brightness, rig.settled_current()) == (end, 20 * end)


def test_an_assignment_counts_from_the_end_of_a_background_fade():
    rig, light = connect("pio", "TPS61165", brightness=1)
    light.fade(0.06, 0.01, wait=False)
    rig.sleep(0.015)
    light.brightness -= 0.02
    assert light.brightness == pytest.approx(0.04)


@pytest.mark.parametrize(
    ("transport", "name", "dimmest", "code"),
    [("pio", "TPS61163A", 1 / 511, 1), ("pio", "TPS61165", 0.055, 3), ("smbus", "", 1 / 255, 1)],
)
def test_min_brightness_is_the_dimmest_lit_level(transport, name, dimmest, code):
    light = connect(transport, name)[1]
    light.brightness = light.min_brightness
    assert (light.min_brightness, light.code) == (dimmest, code)


def test_questions_about_a_level_refuse_what_an_assignment_would():
    light = offline(("pio", "TPS61165"))
    for ask, values in ((light.code_for, (2, -1)), (light.brightness_for, (1, 2, 32))):
        for value in values:
            with pytest.raises(ValueError, match=r"must be|soft start"):
                ask(value)


@both_floats
@every_scale
def test_any_history_agrees_with_exact_arithmetic(fit, kind):
    light = offline(kind)
    dimmest = light.min_brightness

    class Dimmer(RuleBasedStateMachine):
        """`level` is what was meant, with no rounding."""

        def __init__(self):
            super().__init__()
            light.code, self.level = 0, Fraction(0)

        @rule(level=st.sampled_from([0, 1, 1e-9, dimmest]) | st.floats(0, 1) | st.floats(0, 0.06))
        def assign(self, level):
            level, before = level if level == dimmest else fit(level), light.brightness
            light.brightness = level
            self.level = Fraction(light.brightness)
            if level >= 0.001:
                assert light.code > 0, "no assignment of 0.001 or more is ever dark"
                jump = abs(level - before) >= dimmest
                assert self.level == (max(level, dimmest) if jump else level) or level > 0.999

        @rule(floor=st.floats(0.001, 0.06), step=st.floats(0.0005, 0.06), count=st.integers(1, 40))
        def ramp_to_a_floor(self, floor, step, count):
            for left in reversed(range(-3, count)):
                self.assign(min(floor + max(left, 0) * step, 1))

        @rule(share=st.floats(0, 1))
        def assign_code(self, share):
            code = light.code_for(share)
            light.code, self.level = code, Fraction(light.brightness_for(code))
            assert light.code == code

        @rule(amount=st.floats(-1, 1))
        def step(self, amount):
            before, foreseen = light.code, light.after_step(light.brightness, amount)
            light.step(amount)
            assert light.brightness == foreseen
            assert (light.code - before) * amount >= 0 and (light.code or not before)
            self.level = Fraction(foreseen)

        @precondition(lambda self: self.level > 0.001)
        @rule(count=st.integers(2, 300), part=st.sampled_from([1, 0.99, 0.5]))
        def run_down(self, count, part):
            if fit(light.brightness) != light.brightness:  # a board would have rounded it
                self.assign(fit(light.brightness))
            step = self.level / count
            for _ in range(int(part * count)):
                light.brightness = fit(light.brightness - fit(step))
                self.level -= step
                self.agrees()

        @precondition(lambda self: dimmest <= self.level < 0.9)
        @rule(count=st.integers(2, 100))
        def run_up(self, count):
            step = (1 - self.level) / count
            for left in reversed(range(count)):
                light.brightness = fit(light.brightness + fit(step))
                self.level += step
                assert (light.brightness < 1) == (left > 0)

        @rule(wrong=st.sampled_from([-0.06, 1.06, 50, float("nan"), "1", None]))
        def refuse(self, wrong):
            with pytest.raises((ValueError, TypeError)):
                light.brightness = wrong

        @invariant()
        def agrees(self):
            meant = float(self.level)
            assert light.brightness == pytest.approx(meant, abs=2e-4 if meant else 0)
            assert light.code == light.code_for(light.brightness)

    run_state_machine_as_test(Dimmer, settings=settings(max_examples=60, stateful_step_count=20))
