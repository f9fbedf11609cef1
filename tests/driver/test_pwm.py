# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""PWM dimming, for every chip."""

import pytest
from rig import DUAL, SINGLE, Rig

from tps6116x_bench import MS


def dimmed(name, frequency=20_000, tied=False, **options):
    rig = Rig(name, wiring={"pin": None} if tied else None)
    pwm = rig.pwm(frequency, 15 if name in SINGLE else 14)
    if not (tied or name in SINGLE):
        options["en"] = rig.pin()
    return rig, pwm, rig.make(pwm=pwm, **options)


@pytest.mark.parametrize(
    ("name", "tied"),
    [(name, False) for name in SINGLE]
    + [(name, tied) for name in [*DUAL, "TPS61195"] for tied in (False, True)],
)
def test_current_follows_the_duty_and_enabled(name, tied):
    rig, pwm, light = dimmed(name, tied=tied, brightness=0.25)
    assert (light.max_code, light.code, pwm.duty_cycle) == (65535, 16384, 16384)
    for member, value in [("brightness", 1), ("enabled", False), ("current", 7), ("enabled", True)]:
        setattr(light, member, value)
        assert rig.settled_current() == pytest.approx(light.current * light.enabled, abs=0.01)
    light.deinit()
    assert (pwm.duty_cycle, rig.settled_current(), rig.rules) == (0, 0, [])


@pytest.mark.parametrize(("name", "frequency"), [("TPS61163A", 10_000), ("TPS61195", 200)])
def test_duty_is_set_before_en_rises_so_there_is_no_flash(name, frequency):
    rig, _, _ = dimmed(name, frequency, brightness=0.1)
    rig.sleep(0.02)
    assert rig.log.traces["PWM"].changes[0] < rig.edges[0]
    assert max(current for _, current in rig.log.currents) < 2.1


@pytest.mark.parametrize(
    ("name", "frequency", "text"),
    [
        ("TPS61163A", 500, "10000 to 100000 Hz, not 500"),
        ("TPS61163A", 101_100, "10000 to 100000"),
        ("TPS61165", 6_400, "6500 to 100000"),  # its lows could pass for EasyScale detection
        ("TPS61158", 19_000, "20000 to 100000"),
        ("TPS61195", 197, "200 to 20000"),
        ("TPS61195", 20_300, "200 to 20000"),
    ],
)
def test_frequency_outside_the_range_is_refused(name, frequency, text):
    with pytest.raises(ValueError, match=text):
        dimmed(name, frequency)


@pytest.mark.parametrize(
    ("name", "frequency", "least"),
    [
        ("TPS61163A", 100_000, 0.01),
        ("TPS61165", 6_500, 0.05),
        *[("TPS61195", *row) for row in [(1_000, 0.01), (1_001, 0.02), (5_000, 0.05)]],
        *[("TPS61195", *row) for row in [(10_000, 0.1), (20_000, 0.2)]],
    ],
)
def test_level_above_zero_is_held_at_the_least_duty(name, frequency, least):
    rig, pwm, light = dimmed(name, frequency, brightness=1e-6)
    one_count = max(frequency / 16e6, 1 / 8192)  # of the coarsest counter
    assert least + one_count <= light.brightness < least + one_count + 3 / 65535
    light.code = 1
    assert pwm.duty_cycle == light.code == round(light.brightness * 65535) > 600
    assert rig.settled_current() == pytest.approx(light.current, rel=0.01)
    assert (rig.rules, rig.log.times("detect")) == ([], [])


@pytest.mark.parametrize("tied", [False, True])
def test_zero_duty_is_a_shutdown_so_the_100_ms_rule_applies(tied):
    rig, _, light = dimmed("TPS61163A", tied=tied, brightness=0.5)
    rig.sleep(0.005)
    light.brightness = 0
    rig.sleep(0.03)
    light.brightness = 0.5
    assert rig.settled_current() == pytest.approx(light.current, abs=0.01)
    assert rig.log.extremes["off_time"][0] > 100 * MS
