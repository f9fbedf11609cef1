# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The first dimmers that people write: loops of steps, buttons, and fades under asyncio."""

from fractions import Fraction
from itertools import islice, pairwise

import numpy as np
import pytest
from rig import EVERY_TRANSPORT, Rig, connect, short_float

from tps6116x_bench import MS

every_transport = pytest.mark.parametrize(("transport", "name"), EVERY_TRANSPORT)
both_floats = pytest.mark.parametrize("fit", [float, short_float])


def offline(name="TPS61163A", **options):
    """A light that keeps its level and sends nothing, for arithmetic by the thousand."""
    light = Rig(name).light(**options)
    light.enabled = False
    return light


@every_transport
def test_brightness_reads_back_as_set_and_current_tells_what_the_chip_has(transport, name):
    rig, light = connect(transport, name, brightness=0.3)
    assert light.brightness == 0.3
    light.brightness = 0.5
    assert light.brightness == 0.5
    assert rig.settled_current() == pytest.approx(light.current, abs=0.002)
    light.fade(0.7, 0.02)
    assert light.brightness == 0.7
    light.code = light.code
    assert light.brightness == pytest.approx(light.current / light.full_scale_current, rel=1e-12)


def test_background_fade_ends_reading_what_was_asked():
    rig, light = connect("pio")
    light.fade(0.5, 0.02, wait=False)
    rig.sleep(0.03)
    assert (light.brightness, light.fading, light.brightness) == (0.5, False, 0.5)


@pytest.mark.parametrize(("name", "dimmest"), [("TPS61163A", 1 / 511), ("TPS61165", 0.055)])
@pytest.mark.parametrize("tiny", [1e-6, 1e-9, np.float32(1e-6), 2**-20])
@pytest.mark.parametrize("before", [(), (0.5,), (1.0, 0.5), (0.3, 0.2, 0.1)])
def test_a_true_tiny_level_is_lit_and_reads_as_the_dimmest(name, dimmest, tiny, before):
    light = offline(name)
    for level in (*before, tiny):
        light.brightness = level
    assert (light.brightness, light.code > 0) == (dimmest, True)


@both_floats
@pytest.mark.parametrize(("name", "most"), [("TPS61163A", 500), ("TPS61165", 18)])
def test_any_step_that_divides_1_ends_at_the_end_after_that_many(fit, name, most):
    light = offline(name)
    for count in range(1, most + 1):
        for way, end in ((1, 1.0), (-1, 0.0)):
            steps = 0
            while light.brightness != end and steps <= count:
                light.brightness = fit(light.brightness + way * fit(1 / count))
                steps += 1
            assert (steps, light.code) == (count, light.max_code * end)


@pytest.mark.parametrize("step", [0.05, 0.03, 0.02, 0.01, 0.0003, np.float32(0.03)])
def test_steps_under_the_dimmest_go_from_end_to_end_with_no_error(step):
    light = offline("TPS61165")
    while light.brightness < 1:
        light.brightness += step
    assert (light.brightness, light.code) == (1, 31)
    while light.brightness > 0:
        light.brightness -= step
    assert (light.brightness, light.code) == (0, 0)


def test_steps_finer_than_the_codes_go_down_through_the_dimmest_to_off():
    rig, light = connect("pio", "TPS61165", brightness=1.0)
    readings = []
    for _ in range(50):
        light.brightness -= 0.02
        readings.append(light.brightness)
    assert rig.log.codes == sorted(rig.log.codes, reverse=True)
    assert (readings[-3:], rig.settled_current()) == (pytest.approx([0.04, 0.02, 0]), 0)


@pytest.mark.parametrize(("level", "end"), [(-6.6e-07, 0), (-0.001, 0), (1.0002, 1), (1.001, 1)])
def test_a_thousandth_past_an_end_is_that_end(level, end):
    light = offline(brightness=level)
    assert light.brightness == end
    for change in (lambda: setattr(light, "brightness", level), lambda: light.fade(level, 0)):
        light.brightness = 0.5
        change()
        assert (light.brightness, light.code) == (end, 511 * end)


@pytest.mark.parametrize("level", [-0.0011, 1.0011])
@pytest.mark.parametrize("start", [0, 0.5, 1])
def test_further_past_an_end_is_refused(start, level):
    with pytest.raises(ValueError, match=rf"0.0 to 1.0, not {level}\. To stop"):
        offline(brightness=start).brightness = level


def test_a_level_just_under_full_reads_back():
    light = offline(brightness=0.5)
    light.brightness = 0.9995
    assert light.brightness == 0.9995


def test_current_up_to_1_percent_over_is_full_scale_and_the_refusal_is_rounded():
    light = offline()
    light.current = 20
    assert (light.code, light.brightness) == (511, 1)
    with pytest.raises(ValueError, match=r"from 0 to 19\.97, not 20\.2$"):
        light.current = 20.1 + 0.1


@pytest.mark.parametrize("real", [np.float16, np.float32, np.float64, np.array, Fraction])
@pytest.mark.parametrize("whole", [np.uint8, np.int32, np.int64])
def test_numpy_numbers_are_taken(real, whole):
    rig = Rig()
    light = rig.light(brightness=real(0.25), r_iset=np.int32(63_400), bit_rate=np.int32(50_000))
    light.code = whole(200)
    light.brightness = whole(1)
    light.current = whole(10)
    light.brightness = real(0.75)
    assert type(light.brightness) is float
    light.step(real(-1.0))
    light.fade(real(0.5), whole(0))
    assert (rig.codes, type(light.code)) == ([128, 200, 511, 256, 383, 1, 256], int)


@pytest.mark.parametrize(
    ("member", "value"), [("code", np.float32(5)), ("brightness", np.True_), ("current", 1j)]
)
def test_what_is_no_such_number_is_still_refused(member, value):
    with pytest.raises(TypeError, match="must be"):
        setattr(offline(), member, value)


@every_transport
def test_step_lights_from_off_and_stops_at_full_and_at_the_dimmest(transport, name):
    rig, light = connect(transport, name)
    light.step(-0.1)
    assert (light.code, rig.settled_current()) == (0, 0)
    for amount, end in ((0.25, 1.0), (-0.25, 1e-9)):
        for _ in range(6):
            light.step(amount)
            assert light.code > 0
        reached = light.code
        light.brightness = end
        assert light.code == reached
    assert rig.settled_current() == pytest.approx(light.current, abs=0.002)


def test_step_is_even_to_the_eye_and_comes_back():
    light, seen = offline(), []
    for amount in [0.125] * 8 + [-0.125] * 7:
        light.step(amount)
        seen.append(light.brightness ** (1 / 2.2))
    assert seen == pytest.approx([n / 8 for n in [*range(1, 9), *range(7, 0, -1)]])


@pytest.mark.parametrize(("name", "least"), [("TPS61163A", 1), ("TPS61165", 3)])
def test_step_moves_at_least_one_code(name, least):
    light = offline(name)
    ladder = list(range(least, light.max_code + 1))
    for amount, codes in ((1e-6, ladder), (-1e-6, ladder[-2::-1])):
        for code in codes:
            light.step(amount)
            assert light.code == code


def test_step_of_nothing_stays_and_a_wrong_one_is_refused():
    light = offline(brightness=0.5)
    light.step(0)
    for wrong in (float("nan"), float("inf"), -np.inf, "1", None, True):
        with pytest.raises((TypeError, ValueError), match="amount must be a finite number"):
            light.step(wrong)
    assert light.brightness == 0.5


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
@pytest.mark.parametrize("size", [1.0001, 1.05, 7, np.float32(3), np.int64(40), 1e308, 10**400])
def test_a_step_of_any_finite_size_stops_at_the_end_that_it_reaches(name, size):
    light = offline(name)
    light.step(-size)
    assert light.code == 0
    for amount, end in ((size, 1), (-size, light.min_brightness)):
        assert light.after_step(0.5, amount) == end
        light.step(amount)
        assert light.brightness == end


def test_step_takes_over_from_a_background_fade():
    rig, light = connect("pio")
    light.fade(1.0, 0.2, wait=False)
    rig.sleep(0.1)
    light.step(0.1)
    before, after = ((code / 511) ** (1 / 2.2) for code in rig.log.codes[-2:])
    assert (after - before, light.fading) == (pytest.approx(0.1, abs=0.005), False)


@every_transport
def test_fade_steps_lets_other_tasks_run_and_ends_on_time(transport, name):
    rig, light = connect(transport, name, brightness=0.1)
    asyncio, ticks = rig.host.load("asyncio"), []

    async def fade():
        for seconds in light.fade_steps(0.5, 0.2):
            assert light.fading
            await asyncio.sleep(seconds)

    async def main():
        task = asyncio.create_task(fade())
        while not task.done():
            ticks.append(rig.now)
            await asyncio.sleep(0)
        await task

    asyncio.run(main())
    assert ticks[-1] - ticks[0] == pytest.approx(200 * MS, abs=6 * MS)
    assert max(later - time for time, later in pairwise(ticks)) < 7 * MS
    assert (light.brightness, light.fading, rig.rules) == (0.5, False, [])


def test_fade_steps_yields_the_time_off_and_does_not_block_for_it():
    rig, light = connect("pwm", brightness=0.5)
    light.brightness = 0
    for seconds in light.fade_steps(0.5, 0.3):
        rig.sleep(seconds)
        resumed = rig.now
        if light.code:
            break
    assert resumed - rig.log.times("start")[-1] < 5 * MS
    light.brightness = 0
    assert next(light.fade_steps(0.5, 0.3)) == pytest.approx(0.12, abs=0.002)


CHANGES = {
    "brightness": lambda light: setattr(light, "brightness", 0.9),
    "current": lambda light: setattr(light, "current", 18),
    "code": lambda light: setattr(light, "code", light.max_code),
    "step": lambda light: light.step(0.1),
    "fade": lambda light: light.fade(0.9, 0.01),
    "fade_steps": lambda light: next(light.fade_steps(0.9, 1)),
    "disable": lambda light: setattr(light, "enabled", False),
    "deinit": lambda light: light.deinit(),
}


@pytest.mark.parametrize("transport", ["pio", "linux", "pwm", "smbus"])
@pytest.mark.parametrize("how", CHANGES)
@pytest.mark.parametrize("duration", [0.001, 0.2])  # with one step left, and with many
@pytest.mark.parametrize("begun", [False, True])
def test_any_other_change_ends_fade_steps(transport, how, duration, begun):
    rig, light = connect(transport, brightness=0.5)
    steps = light.fade_steps(0.1, duration)
    if begun:
        rig.sleep(next(steps))
    CHANGES[how](light)
    current = rig.settled_current()
    assert (list(steps), rig.settled_current()) == ([], current)


@pytest.mark.parametrize(
    ("name", "start", "end"), [("TPS61163A", 100, 105), ("TPS61163A", 6, 1), ("TPS61165", 25, 20)]
)
def test_a_slow_fade_sends_each_code_and_wakes_four_times_a_second(name, start, end):
    times = []
    for stepped in (True, False):
        rig, light = connect("linux", name)
        light.code = start
        began, waits = rig.now, []
        for seconds in light.fade_steps(light.brightness_for(end), 60):
            waits.append(seconds)
            rig.sleep(seconds if stepped else min(seconds, 0.02))
        times.append([frame.time - began for frame in rig.log.frames[-5:]])
        assert (max(waits) <= 0.25, len(waits) < 260 or not stepped) == (True, True)
        assert rig.log.codes[-6:] == [*range(start, end, 1 if end > start else -1), end]
    assert times[0] == pytest.approx(times[1], abs=250 * MS)  # no code waits for two wakes


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
def test_fades_that_are_sent_again_in_the_middle_of_a_wait_arrive(name):
    rig, light = connect("linux", name, brightness=0.5)
    for _ in range(300):
        steps = light.fade_steps(0.45, 2)
        until = rig.now + 50 * MS
        while rig.now < until:
            rig.sleep(min(next(steps), (until - rig.now) / 1e9))
    assert light.code == light.code_for(0.45)


@pytest.mark.parametrize("steps_left", [1, 1_000])
def test_a_fade_runs_until_the_next_takes_its_first_step_and_does_not_end_that_one(steps_left):
    rig, light = connect("linux", brightness=0.1)
    old = light.fade_steps(0.5, 0.05)
    rig.sleep(next(old))
    new = light.fade_steps(0.25, 0.05)
    for seconds in islice(old, steps_left):
        rig.sleep(seconds)
    old.close()
    assert light.code > 51
    for seconds in new:
        rig.sleep(seconds)
    assert rig.chip.code == 128


def test_a_fade_that_takes_over_from_an_abandoned_one_does_not_jump():
    rig, light = connect("linux", brightness=0.1)
    abandoned = light.fade_steps(1, 0.5)
    rig.sleep(next(abandoned) + 5)
    next(light.fade_steps(1, 0.5))
    assert light.brightness < 0.11


def test_the_time_of_fade_steps_counts_from_its_first_step_and_enabling_does_not_end_it():
    rig, light = connect("linux", brightness=0.1, enabled=False)
    steps = light.fade_steps(1, 0.1)
    light.enabled = True
    rig.sleep(1)
    began = rig.now
    assert (light.fading, rig.chip.code) == (False, 51)
    for seconds in steps:
        rig.sleep(seconds)
    assert (rig.chip.code, rig.now - began) == (511, pytest.approx(100 * MS, abs=3 * MS))


def test_fade_steps_checks_its_arguments_at_the_call():
    with pytest.raises(ValueError, match="duration"):
        connect("linux")[1].fade_steps(1, -1)


def test_abandoned_fade_steps_does_not_read_as_fading_for_ever():
    rig, light = connect("linux")
    steps = light.fade_steps(1, 0.1)
    next(steps)
    rig.sleep(1.2)
    assert not light.fading
    steps = light.fade_steps(1, 10)
    next(steps)
    steps.close()
    assert not light.fading
