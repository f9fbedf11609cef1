# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Pins whose `switch_to_output` loses its value, as Blinka's does on a BeagleBone and a Jetson."""

import pytest
from rig import Rig

either_state = pytest.mark.parametrize("ends_high", [False, True], ids=["BeagleBone", "Jetson"])


def forgetful_rig(name, ends_high, **options):
    rig = Rig(name, "pi", **options)
    pin_class = rig.host.modules["digitalio"].DigitalInOut
    switch = pin_class.switch_to_output
    pin_class.switch_to_output = lambda pin, value=False: switch(pin, ends_high)
    return rig


@either_state
@pytest.mark.parametrize("options", [{"brightness": 0.2}, {"brightness": None}, {"enabled": False}])
def test_a_tps61195_answers_when_on_and_en_is_low_when_off(ends_high, options):
    rig = forgetful_rig("TPS61195", ends_high)
    light = rig.make(rig.i2c(), en=rig.pin(), **options)
    light.mode = "smbus"
    for _ in range(2):
        light.enabled = True
        light.code = 51
        assert rig.settled_current() == pytest.approx(4.01, abs=0.01)
        light.enabled = False
        assert (rig.host.read(15), rig.settled_current()) == (False, 0)


@either_state
def test_easyscale_holds_both_of_its_pins_low_until_the_light_is_enabled(ends_high):
    rig = forgetful_rig("TPS61163A", ends_high, wiring={"pwm_pin": 14})
    light = rig.light(pwm_enable=rig.pin(14), brightness=0.25, enabled=False)
    assert (rig.host.read(14), rig.host.read(15), rig.settled_current()) == (False, False, 0)
    light.enabled = True
    assert (rig.settled_current(), rig.rules) == (pytest.approx(5, abs=0.01), [])
