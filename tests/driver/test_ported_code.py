# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Code that had a `PWMOut` or a `DigitalInOut` for its backlight, and misspelt names."""

import pytest
from rig import EVERY_TRANSPORT, Rig, connect

SCALES = [("pio", "TPS61163A"), ("pio", "TPS61165"), ("pwm", "TPS61163A"), ("smbus", "TPS61195")]
every_scale = pytest.mark.parametrize(("transport", "name"), SCALES)


@pytest.mark.parametrize(("transport", "name"), EVERY_TRANSPORT)
def test_duty_cycle_sets_the_light(transport, name):
    rig, light = connect(transport, name)
    light.duty_cycle = 32_768
    assert (light.duty_cycle, rig.settled_current()) == (32_768, pytest.approx(10, abs=0.25))


@every_scale
def test_duty_cycle_reads_back_as_it_was_set(transport, name):
    _, light = connect(transport, name)
    for duty in (*range(3_605, 65_535, 997), 65_400, 65_467, 65_534, 65_535, 0):
        light.duty_cycle = duty
        assert light.duty_cycle == duty


@every_scale
@pytest.mark.parametrize("duties", [(1,), (2_010, 1_010, 10), (65_535, 1), (300, 200, 101, 2)])
def test_every_duty_cycle_but_0_is_lit(transport, name, duties):
    rig, light = connect(transport, name)
    for duty in duties:
        light.duty_cycle = duty
        assert (light.duty_cycle > 0, rig.settled_current() > 0) == (True, True)


@every_scale
@pytest.mark.parametrize("step", [37, 100, 128])
def test_a_ramp_of_small_steps_reaches_both_ends(transport, name, step):
    _, light = connect(transport, name, brightness=0.07)
    for _ in range(200):
        if light.duty_cycle > 0:
            light.duty_cycle -= step
    assert light.code == 0
    light.duty_cycle = 65_000
    while light.duty_cycle < 65_535:
        light.duty_cycle += step
    assert light.code == light.max_code


@every_scale
@pytest.mark.parametrize("step", [250, 1_000, 4_096])
def test_a_ramp_that_stops_at_0_reaches_it(transport, name, step):
    _, light = connect(transport, name, brightness=0.3)
    for _ in range(100):
        light.duty_cycle = max(0, light.duty_cycle - step)
    assert light.code == 0


@pytest.mark.parametrize(
    ("duty", "error"), [(-1, ValueError), (65_536, ValueError), (0.5, TypeError), (True, TypeError)]
)
def test_a_wrong_duty_cycle_names_its_range(duty, error):
    _, light = connect("pio", brightness=0.5)
    with pytest.raises(error, match="duty_cycle must be an integer from 0 to 65535"):
        light.duty_cycle = duty
    assert light.code == 256


@pytest.mark.parametrize("board", ["pico", "pi"])
@pytest.mark.parametrize("argument", ["en", "pwm_enable", "pwm"])
def test_a_light_is_refused_as_a_pin_and_as_pwm(board, argument):
    rig = Rig(board=board)
    with pytest.raises(TypeError, match=r"a board pin or a DigitalInOut|must be a pwmio\.PWMOut"):
        rig.make(**{"en": rig.pin(16), argument: rig.light()})


@pytest.mark.parametrize("transport", ["pio", "linux"])
def test_value_raises_and_names_what_to_use(transport):
    _, light = connect(transport)
    with pytest.raises(AttributeError, match="enabled, or brightness"):
        light.value = False


@pytest.mark.parametrize(
    ("name", "advice"),
    [("brigthness", "mean brightness"), ("Enabled", "mean enabled"), ("xyz", "can set brightness")],
)
def test_under_cpython_a_name_that_the_class_lacks_raises(name, advice):
    _, light = connect("linux")
    with pytest.raises(AttributeError, match=f"TPS61163A has no attribute '{name}'.*{advice}"):
        setattr(light, name, 0.5)


def test_a_subclass_may_have_names_of_its_own():
    rig = Rig(board="pi")
    light = type("Lamp", (rig.driver.TPS61163A,), {})(rig.pin())
    light.room = "hall"
    assert light.room == "hall"
