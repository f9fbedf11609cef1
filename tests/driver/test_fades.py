# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Fades, in virtual time."""

from itertools import islice, pairwise, product
from math import inf, nan

import pytest
from rig import EVERY_TRANSPORT, SINGLE, Rig, connect

from tps6116x_bench import MS, SECOND

IN_BACKGROUND = [pair for pair in EVERY_TRANSPORT if pair[0] in ("pio", "ack")]
EVERY_WAY = [(*pair, True) for pair in EVERY_TRANSPORT] + [(*pair, False) for pair in IN_BACKGROUND]


def curve(start, end, part):
    first, last = start ** (1 / 2.2), end ** (1 / 2.2)
    return (first + (last - first) * min(max(part, 0), 1)) ** 2.2


def one_way(values, rising):
    return values == sorted(values, reverse=not rising)


@pytest.mark.parametrize(("transport", "name", "wait"), EVERY_WAY)
@pytest.mark.parametrize(("start", "end"), [(0, 1), (1, 0), (0.7, 0.25)])
def test_moves_one_way_along_the_curve_and_ends_on_time(transport, name, wait, start, end):
    rig, light = connect(transport, name, brightness=start)
    rig.sleep(0.03)
    start, began, seen = light.brightness, rig.now, len(rig.log.currents)
    light.fade(end, 0.2, wait=wait)
    while light.fading:
        rig.sleep(0.001)
    assert rig.now - began == pytest.approx(200 * MS, abs=5 * MS)
    assert light.brightness == pytest.approx(end, abs=0.011)
    assert rig.settled_current() == pytest.approx(light.current, abs=0.005)
    assert rig.rules == []
    # A chip that starts from a shutdown under a slow bit-bang shows its old code for a moment.
    slow_ack = (transport, name) == ("ack", "TPS61158")
    stale = start == 0 and name in SINGLE and (transport in ("linux", "coarse") or slow_ack)
    steps = [(t, mA / rig.chip.full_scale) for t, mA in rig.log.currents[seen + stale :]]
    assert len(steps) > 10
    assert one_way([level for _, level in steps], end > start)
    for time, level in steps[:-1]:
        near = [curve(start, end, (time - began + slip) / (200 * MS)) for slip in (-7 * MS, 5 * MS)]
        step = 0.06 if name in SINGLE else 0.011
        assert min(near) - step <= level <= max(near) + step


@pytest.mark.parametrize(
    ("transport", "wait"),
    [("pio", True), ("pio", False), ("ack", True), ("linux", True), ("smbus", True)],
)
def test_sends_a_code_every_4_ms_where_the_curve_moves_that_fast(transport, wait):
    rig, light = connect(transport, brightness=0.3)
    seen = len(rig.log.frames)
    light.fade(1.0, 0.2, wait=wait)
    rig.sleep(0.21)
    times = [frame.time for frame in rig.log.frames[seen:]]
    assert max(later - time for time, later in pairwise(times)) <= 4.1 * MS


@pytest.mark.parametrize("transport", ["pio", "ack", "linux", "smbus"])
def test_the_last_step_follows_within_4_ms_and_is_on_time_whatever_the_duration(transport):
    rig, light = connect(transport)
    for tenths in range(100, 125, 2):  # of a millisecond, over more than the time of one step
        light.brightness = 0.3
        began = rig.now
        light.fade(1.0, tenths / 10_000)
        before, last = rig.log.frames[-2:]
        assert last.code == light.max_code
        assert last.time - before.time <= 4 * MS
        assert last.time - began == pytest.approx(tenths / 10 * MS, abs=1 * MS)


@pytest.mark.parametrize("wait", [False, True])
@pytest.mark.parametrize("rate", [2_000, 160_000])
@pytest.mark.parametrize("duration", [0.03, 0.5])
def test_keeps_to_the_clock_at_any_rate(wait, rate, duration):
    rig, light = connect("pio", bit_rate=rate)
    began = rig.now
    light.fade(1.0, duration, wait=wait)
    rig.sleep(duration + 0.02)
    last = rig.log.frames[-1]
    assert last.code == 511
    assert last.time - began == pytest.approx(duration * SECOND, abs=5 * MS, rel=0.02)


@pytest.mark.parametrize("wait", [False, True])
def test_no_5_bit_fade_sends_a_code_under_3(wait):
    rig, light = connect("pio", "TPS61165")
    levels = [0, 0.055, 0.07, 0.085, 1]  # codes 0, 3, 4, 5 and 31
    for start, end in product(levels, levels):
        light.brightness = start
        light.fade(end, 0.02, wait=wait)
        rig.sleep(0.025)
        assert light.brightness == pytest.approx(end)
    assert min(rig.log.codes) == 3


@pytest.mark.parametrize("transport", ["pio", "ack"])
@pytest.mark.parametrize("name", SINGLE)
def test_a_background_fade_to_zero_shuts_a_5_bit_chip_down_with_no_further_call(transport, name):
    rig, light = connect(transport, name, brightness=1)
    light.fade(0, 0.05, wait=False)
    rig.sleep(0.1)
    assert rig.log.current == 0
    light.brightness = 0.5  # which must start the chip again, and not only send a frame
    assert (rig.settled_current(), rig.rules) == (pytest.approx(light.current), [])


def test_a_fade_of_one_code_that_outlasts_a_hold_keeps_time():
    rig, light = connect("pio", "TPS61165", brightness=0.94)
    began = rig.now
    light.fade(1.0, 8, wait=False)
    rig.sleep(8.01)
    assert rig.log.frames[-1].time - began == pytest.approx(8 * SECOND, abs=5 * MS)


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
@pytest.mark.parametrize("duration", [0.5, 60, 3_600])
def test_buffer_is_at_most_8_kib_up_to_an_hour(name, duration):
    _, light = connect("pio", name)
    light.fade(1.0, duration, wait=False)
    assert 0 < len(light._transport.buffer.tobytes()) <= 8192


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165", "TPS61158"])
@pytest.mark.parametrize("duration", [0.3, 1.9, 2.7, 4])
@pytest.mark.parametrize(("start", "end"), [(0, 1), (1, 0), (0.15, 0.32)])
@pytest.mark.parametrize("wait", [False, True])
def test_a_step_is_one_code_or_2_percent_or_within_5_5_ms(name, duration, start, end, wait):
    rig, light = connect("ack", name, brightness=start)
    seen = len(rig.log.frames)
    light.fade(end, duration, wait=wait)
    rig.sleep(0.01 if wait else duration + 0.01)
    coarse = [
        (before, after)
        for before, after in pairwise(rig.log.frames[seen:])
        if abs(after.code - before.code) > 1
        and abs(after.current - before.current) > 0.02 * min(after.current, before.current)
        and after.time - before.time > 5.5 * MS
    ]
    assert coarse == []
    assert rig.log.current == pytest.approx(
        light.brightness_for(light.code_for(end)) * 20, abs=0.04
    )


def fade_in_the_buffer(light):
    """Each code of a background fade with its time in seconds, without running it."""
    transport, cycles, steps = light._transport, 0, []
    for word in transport.buffer:
        if word & 1:
            cycles += transport.cycles / transport.chip.streams
        else:
            steps.append((cycles / transport.machine.frequency, word >> 21))
            cycles += 69 + 64 * (word >> 2 & 0x7FFFF)
    return steps


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165", "TPS61158"])
@pytest.mark.parametrize("duration", [60, 3_600, 14_400])
def test_a_long_background_fade_follows_the_curve_in_fine_steps(name, duration):
    _, light = connect("ack", name)
    light.fade(1, duration, wait=False)
    steps = fade_in_the_buffer(light)
    assert steps[-1] == (pytest.approx(duration, rel=1e-4), light.max_code)
    for (_, before), (time, code) in pairwise(steps):
        assert 0 <= code - before <= max(1, 0.02 * before)
        assert abs(code - light.code_for(curve(0, 1, time / duration))) <= 1


def test_a_background_fade_of_over_4_hours_is_refused_and_names_fade_steps():
    _, light = connect("ack")
    light.fade(1, 1, wait=False)
    with pytest.raises(ValueError, match=r"up to 4 hours: use fade_steps"):
        light.fade(0, 86_400, wait=False)
    assert light.fading


def test_background_fade_runs_alone_and_fading_lasts_until_the_last_frame():
    rig, light = connect("pio")
    began = rig.now
    light.fade(1.0, 0.2, wait=False)
    assert rig.now - began < 1 * MS
    while light.fading:
        assert abs(light.code - rig.chip.code) <= 25  # which is one step, at the top
        assert rig.chip.code < 511 or rig.now - rig.log.frames[-1].time < 0.1 * MS
        rig.host.wait(0.1 * MS)
    assert rig.chip.code == light.code == 511


def test_end_of_a_background_fade_is_acknowledged():
    rig, light = connect("ack")
    light.fade(1.0, 0.05, wait=False)
    rig.sleep(0.06)
    rig.chip.brown_out(rig.now)
    assert not light.fading
    assert (rig.log.frames[-1].code, rig.log.frames[-1].acknowledged) == (511, True)


TAKEOVERS = {
    "assignment": lambda light: setattr(light, "code", 4),
    "fade": lambda light: light.fade(0.06, 0.01, wait=False),
    "disable": lambda light: setattr(light, "enabled", False),
    "deinit": lambda light: light.deinit(),
}


@pytest.mark.parametrize(("transport", "name"), IN_BACKGROUND)
@pytest.mark.parametrize("how", TAKEOVERS)
@pytest.mark.parametrize(("duration", "rate"), [(0.04, None), (0.2, 2_000), (3_600, None)])
def test_takes_over_within_50_ms_with_no_partial_frame_or_jump(
    transport, name, how, duration, rate
):
    for delay in (0, 10.0, 10.07, 10.15, 10.22):  # in a hold, and at points through a frame
        rig, light = connect(transport, name, brightness=0.2, bit_rate=rate)
        rig.sleep(0.01)
        light.fade(0.8, duration, wait=False)
        rig.host.wait(delay * MS)
        began, seen = rig.now, len(rig.log.currents)
        TAKEOVERS[how](light)
        returned = rig.now
        rig.sleep(0.03)
        # With ack, deinit goes on to wait out the time off before it lets go of the pin.
        assert (rig.log.currents[-1][0] if how == "deinit" else returned) - began < 50 * MS
        assert rig.rules == []
        assert max([0, *(current for _, current in rig.log.currents[seen:])]) < 10
        wanted = 0 if how in ("disable", "deinit") else light.current
        assert rig.log.current == pytest.approx(wanted) and wanted < 1.5


@pytest.mark.parametrize(("transport", "name"), IN_BACKGROUND)
def test_interrupted_fade_is_known_to_the_code(transport, name):
    rig, light = connect(transport, name)
    light.fade(1.0, 0.1, wait=False)
    rig.sleep(0.06)
    light.enabled = False
    assert 3 < light.code == rig.log.codes[-1] < light.max_code


@pytest.mark.parametrize("transport", ["linux", "coarse", "pwm", "smbus"])
def test_other_transports_refuse_wait_false_with_the_reason(transport):
    with pytest.raises(ValueError, match="needs PIO and DMA: use fade_steps"):
        connect(transport)[1].fade(1, 1, wait=False)


@pytest.mark.parametrize("arguments", [(2, 1), (1, -1), (1, nan), (1, inf)])
def test_bad_fade_does_not_disturb_the_one_under_way(arguments):
    _, light = connect("pio")
    light.fade(1, 1, wait=False)
    with pytest.raises(ValueError, match="must be a number from 0"):
        light.fade(*arguments)
    assert light.fading


@pytest.mark.parametrize("wait", [False, True])
def test_fade_of_no_time_or_while_off_just_sets_the_level(wait):
    rig = Rig()
    light = rig.light()
    light.fade(0.5, 0, wait=wait)
    light.enabled = False
    light.fade(1.0, 5, wait=wait)
    assert (rig.codes, light.code, light.fading) == ([0, 256], 511, False)


def follow(rig, light, wait, targets):
    """As a sensor's loop does: begin a fade of 1 s every 0.1 s."""
    for target in targets:
        until = rig.now + 100 * MS
        if wait:
            for seconds in light.fade_steps(target, 1):
                rig.sleep(seconds)
                if rig.now > until:
                    break
        else:
            light.fade(target, 1, wait=False)
            rig.sleep(0.1)


@pytest.mark.parametrize("wait", [False, True])
@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
@pytest.mark.parametrize(("start", "target"), [(1, 0.5), (0.1, 0.8), (0, 0.3), (0.3, 0)])
def test_fades_that_each_take_over_from_the_last_arrive(wait, name, start, target):
    rig, light = connect("pio", name, brightness=start)
    follow(rig, light, wait, [target] * 80)
    assert light.code == light.code_for(target)
    assert rig.settled_current() == pytest.approx(light.current)
    assert one_way(rig.log.codes, target > start) and rig.rules == []


@pytest.mark.parametrize("wait", [False, True])
def test_such_fades_come_within_a_code_of_a_target_that_wobbles(wait):
    rig, light = connect("pio", "TPS61165", brightness=1)
    follow(rig, light, wait, [0.5, 0.52, 0.49, 0.51, 0.48] * 12)
    assert 21 <= rig.chip.code <= 23


@pytest.mark.parametrize("wait", [False, True])
def test_a_fade_that_turns_back_takes_no_step_the_old_way(wait):
    rig, light = connect("pio", "TPS61165", brightness=0.58)  # code 24
    steps = light.fade_steps(0.52, 0.1)  # code 23, which is the nearest from half way
    while rig.now < 90 * MS:
        rig.sleep(next(steps))
    light.fade(1, 0.1, wait=wait)
    rig.sleep(0.11)
    assert (min(rig.log.codes), rig.log.codes[-1]) == (24, 31)


@pytest.mark.parametrize("transport", ["pio", "coarse", "pwm", "smbus"])
@pytest.mark.parametrize("steps_taken", [1, 40])
def test_fading_ends_a_second_after_the_step_that_never_came(transport, steps_taken):
    rig, light = connect(transport, brightness=0.1)
    steps = light.fade_steps(1, 900)  # which is kept, as a board never closes it
    for seconds in islice(steps, steps_taken):
        rig.sleep(seconds)
    rig.sleep(0.9)
    assert light.fading
    rig.sleep(0.2)
    assert not light.fading
