# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What every backlight does, whatever its transport."""

from math import inf, nan

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rig import EVERY_TRANSPORT, SINGLE, Rig, connect

every_transport = pytest.mark.parametrize(("transport", "name"), EVERY_TRANSPORT)


@pytest.mark.parametrize(
    ("transport", "interface"),
    [
        ("pio", "pio"),
        ("linux", "bitbang"),
        ("coarse", "bitbang"),
        ("pwm", "pwm"),
        ("smbus", "smbus"),
    ],
)
def test_interface_names_the_transport(transport, interface):
    assert connect(transport)[1].interface == interface


def test_board_without_pio_bit_bangs_a_board_pin():
    rig = Rig()
    rig.host.modules["rp2pio"] = None
    assert rig.light(brightness=0.5).interface == "bitbang"
    assert rig.log.codes == [256]


def test_full_scale_comes_from_the_resistor():
    assert Rig().light().full_scale_current == pytest.approx(19.97, abs=0.005)
    assert Rig().light(r_iset=42_200).full_scale_current == pytest.approx(30, abs=0.005)
    assert Rig("TPS61165").light(r_set=0.57).full_scale_current == pytest.approx(350.9, abs=0.05)
    assert connect("smbus")[1].full_scale_current == pytest.approx(20.07, abs=0.005)


@pytest.mark.parametrize(
    ("name", "level", "code"),
    [
        *[
            ("TPS61163A", *pair)
            for pair in [(0, 0), (1e-9, 1), (0.25, 128), (0.999, 510), (1, 511)]
        ],
        *[("TPS61165", *pair) for pair in [(1e-9, 3), (0.2, 12), (0.21, 13), (0.5, 22), (1, 31)]],
    ],
)
def test_brightness_goes_to_the_nearest_code_and_above_zero_is_never_dark(name, level, code):
    assert Rig(name).light(brightness=level).code == code


@pytest.mark.parametrize("name", [*SINGLE, "TPS61163A"])
def test_the_code_changes_half_way_between_each_pair_of_steps(name):
    light = Rig(name).light()
    for code in range(3, light.max_code):
        middle = (light.brightness_for(code) + light.brightness_for(code + 1)) / 2
        assert (light.code_for(middle - 1e-6), light.code_for(middle + 1e-6)) == (code, code + 1)


@pytest.mark.parametrize(
    ("transport", "name"), [EVERY_TRANSPORT[0], EVERY_TRANSPORT[5], EVERY_TRANSPORT[-1]]
)
def test_every_level_reads_back_and_is_what_the_chip_gives(transport, name):
    rig, light = connect(transport, name, brightness=1.0)
    rig.sleep(0.002)
    for code in range(3, light.max_code + 1):
        light.code = code
        assert light.current == pytest.approx(rig.log.current)
        light.brightness, light.current = light.brightness, light.current
        assert light.code == code


@every_transport
def test_level_set_while_off_is_kept_for_later(transport, name):
    rig, light = connect(transport, name, brightness=0.25)
    light.enabled = False
    light.brightness = 0.5
    assert (light.enabled, rig.settled_current()) == (False, 0)
    light.enabled = True
    assert rig.settled_current() == pytest.approx(10, abs=0.25)
    assert rig.rules == []


@every_transport
def test_a_light_that_is_made_disabled_gives_no_light_until_it_is_enabled(transport, name):
    rig, light = connect(transport, name, brightness=0.5, enabled=False)
    assert (light.enabled, light.brightness, rig.settled_current()) == (False, 0.5, 0)
    assert (rig.log.currents, rig.log.times("flash")) == ([], [])
    light.enabled = True
    assert (rig.settled_current(), rig.rules) == (pytest.approx(10, abs=0.25), [])


@pytest.mark.parametrize("brightness", [0.5, None])
def test_a_lit_tps61195_with_en_tied_high_is_turned_off_by_a_light_made_disabled(brightness):
    rig = Rig("TPS61195", wiring={"pin": None, "pwm_pin": 9})
    bus = rig.i2c()
    rig.make(bus, brightness=0.5)
    assert rig.settled_current() > 0
    light = rig.make(bus, brightness=brightness, enabled=False)
    assert (rig.settled_current(), light.code) == (0, 128)


@every_transport
def test_deinit_is_dark_releases_pins_and_is_safe_twice(transport, name):
    rig, light = connect(transport, name, brightness=0.25)
    with light:
        rig.sleep(0.005)
    left_at = 1.1 if transport == "uart" and name in SINGLE else 0  # as its TX rests high
    assert (rig.log.current, rig.rules) == (left_at, [])
    light.deinit()
    callers = transport == "coarse" or (transport == "pwm" and name in SINGLE)
    assert (15 in rig.host.claimed) == callers
    for member in ("brightness", "current", "code", "enabled", "fading", "interface", "restarts"):
        with pytest.raises(ValueError, match="deinitialized"):
            getattr(light, member)
    for member in ("brightness", "current", "code", "enabled"):
        with pytest.raises(ValueError, match="deinitialized"):
            setattr(light, member, 1)
    with pytest.raises(ValueError, match="deinitialized"):
        light.fade(1, 1)
    with pytest.raises(ValueError, match="deinitialized"):
        light.step(0.1)


@pytest.mark.parametrize(
    ("member", "value", "error", "text"),
    [
        *[("brightness", bad, ValueError, "0.0 to 1.0") for bad in (-0.01, 1.01, nan, inf)],
        *[("brightness", bad, TypeError, "0.0 to 1.0") for bad in ("0.5", None, True)],
        *[("current", bad, ValueError, "0 to 19.97, not") for bad in (-1, 20.2, nan)],
        *[("code", bad, ValueError, "0 to 511") for bad in (-1, 512)],
        *[("code", bad, TypeError, "integer from 0 to 511") for bad in (5.0, "5", None)],
        ("enabled", "off", TypeError, "True or False"),
    ],
)
def test_wrong_value_names_the_range_before_any_pin_moves(member, value, error, text):
    rig, light = connect("pio", brightness=0.5)
    before = rig.edges
    with pytest.raises(error, match=text):
        setattr(light, member, value)
    assert (rig.edges, light.code) == (before, 256)


@pytest.mark.parametrize("name", SINGLE)
@pytest.mark.parametrize("code", [1, 2])
def test_5_bit_codes_1_and_2_are_refused_with_the_reason(name, code):
    with pytest.raises(ValueError, match="soft start"):
        Rig(name).light().code = code


@pytest.mark.parametrize("name", SINGLE)
def test_the_dimmest_code_of_every_5_bit_chip_is_3(name):
    rig = Rig(name)
    light = rig.light(brightness=1e-9)
    assert (rig.codes, light.min_brightness) == ([3], 0.055)


@pytest.mark.parametrize("transport", ["pio", "linux"])
def test_5_bit_zero_is_a_shutdown(transport):
    rig, light = connect(transport, "TPS61165", brightness=0.5)
    light.code = 0
    light.code = 3
    assert (rig.log.codes, rig.starts, rig.rules, light.enabled) == ([22, 3], 2, [], True)


@pytest.mark.parametrize(
    ("name", "build", "error", "text"),
    [
        ("TPS61163", lambda r: r.make(), ValueError, "Pass a pin"),
        ("TPS61163", lambda r: r.make(15), TypeError, "board pin"),
        ("TPS61163", lambda r: r.make(r.pwm()), ValueError, "as pwm="),
        ("TPS61163", lambda r: r.light(pwm=r.pin(14)), TypeError, "PWMOut"),
        ("TPS61163", lambda r: r.light(r_iset=42_000), ValueError, "30 mA at most"),
        ("TPS61163", lambda r: r.light(r_iset=0), ValueError, "r_iset"),
        ("TPS61163", lambda r: r.light(brightness=2), ValueError, "0.0 to 1.0"),
        ("TPS61163", lambda r: r.light(bit_rate=1_999), ValueError, "2000 to 160000"),
        ("TPS61163", lambda r: r.light(bit_rate=160_001), ValueError, "2000 to 160000"),
        ("TPS61163", lambda r: r.light(pwm=r.pwm(), ack=True), ValueError, "for EasyScale"),
        ("TPS61163", lambda r: r.light(pwm=r.pwm(), bit_rate=9_000), ValueError, "for EasyScale"),
        ("TPS61163", lambda r: r.light(ack=True, sense=r.pin(3)), ValueError, "leave out sense="),
        ("TPS61163", lambda r: r.make(r.gpio(3), ack=True), ValueError, "needs sense="),
        ("TPS61163", lambda r: r.make(r.gpio(3), sense=r.pin()), ValueError, "add ack=True"),
        ("TPS61163", lambda r: r.light(pwm_enable=r.pin()), ValueError, "in use"),
        ("TPS61165", lambda r: r.light(pwm=r.pwm()), ValueError, "not both"),
        ("TPS61163", lambda r: r.light(brightness=None), ValueError, "needs SMBus, to read"),
        ("TPS61195", lambda r: r.make(pwm=r.pwm(), brightness=None), ValueError, "needs SMBus"),
        ("TPS61158", lambda r: r.light(r_set=6.6), ValueError, "30 mA at most"),
        ("TPS61158", lambda r: r.light(bit_rate=50_001), ValueError, "2000 to 50000"),
        ("TPS61160", lambda r: r.light(r_set=0.2), ValueError, "700 mA at most"),
        ("TPS61195", lambda r: r.make(), ValueError, "the I2C bus"),
        ("TPS61195", lambda r: r.make(r.i2c(), pwm=r.pwm()), ValueError, "set mode"),
        ("TPS61195", lambda r: r.make(r.pin()), TypeError, "busio.I2C"),
        ("TPS61195", lambda r: r.make(r.i2c(), address=0x80), ValueError, "address"),
    ],
)
def test_senseless_construction_says_what_is_right_and_holds_no_pin(name, build, error, text):
    rig = Rig(name)
    with pytest.raises(error, match=text):
        build(rig)
    assert (rig.edges, 15 in rig.host.claimed) == ([], False)


LEVEL = st.sampled_from([0, 1]) | st.floats(0, 1) | st.floats(0, 0.1)
CALL = st.one_of(
    st.tuples(st.just("brightness"), LEVEL),
    st.tuples(st.just("enabled"), st.booleans()),
    st.tuples(st.just("step"), st.floats(-1, 1)),
    st.tuples(st.just("sleep"), st.floats(0, 0.03)),
    st.tuples(st.just("fade"), st.tuples(LEVEL, st.floats(0, 0.03), st.booleans())),
)


@every_transport
@settings(max_examples=20)
@given(st.lists(CALL, min_size=1, max_size=8))
def test_any_sequence_of_calls_is_legal_and_ends_at_the_level_read(transport, name, calls):
    rig, light = connect(transport, name)
    for what, value in calls:
        if what == "sleep":
            rig.sleep(value)
        elif what == "step":
            light.step(value)
        elif what == "fade":
            light.fade(*value[:2], wait=value[2] or light.interface != "pio")
        else:
            setattr(light, what, value)
    rig.sleep(0.035)
    assert not light.fading
    assert rig.settled_current() == pytest.approx(light.current * light.enabled, abs=0.01)
    assert rig.rules == []


def lit_by_other_code(transport):
    """A light that is disabled, and whose panel the program then lights without the driver."""
    if transport == "smbus":
        rig = Rig("TPS61195", wiring={"pin": None})
        bus = rig.i2c()
        light = rig.make(bus, brightness=0.5, enabled=False)
        rig.make(bus, brightness=0.5)
    elif transport == "pwm":
        rig = Rig("TPS61165")
        pwm = rig.pwm(number=15)
        light = rig.make(pwm=pwm, brightness=0.5, enabled=False)
        pwm.duty_cycle = 30_000
    else:
        rig = Rig("TPS61165", board="pi" if transport == "linux" else "pico")
        pin = rig.gpio()
        light = rig.make(pin, brightness=0.5, enabled=False)
        pin.value = True
    assert rig.settled_current() > 5
    return rig, light


@pytest.mark.parametrize("transport", ["linux", "coarse", "pwm", "smbus"])
@pytest.mark.parametrize("member", ["enabled", "brightness", "deinit"])
def test_asking_for_off_a_second_time_makes_the_light_dark(transport, member):
    rig, light = lit_by_other_code(transport)
    light.deinit() if member == "deinit" else setattr(light, member, 0)
    assert rig.settled_current() == 0


def test_an_assignment_raises_en_again_under_pwm():
    rig = Rig()
    en = rig.gpio()
    light = rig.make(en, pwm=rig.pwm(), brightness=0.5)
    en.value = False
    rig.sleep(0.2)
    light.brightness = 0.5
    assert rig.settled_current() == pytest.approx(10, abs=0.05)


def test_a_level_is_kept_for_a_disabled_tps61195_that_has_no_supply():
    rig = Rig("TPS61195", wiring={"pin": None})
    light = rig.make(rig.i2c(), enabled=False)
    rig.chip.en(rig.now, False)
    light.brightness = 0.4
    rig.chip.en(rig.now, True)
    light.enabled = True
    assert rig.chip.code == 102


@pytest.mark.parametrize("transport", ["pio", "pwm", "smbus"])
def test_milliamps_need_the_resistor_and_nothing_else_does(transport):
    rig, light = connect(transport, r_iset=None, brightness=0.5)
    edges = rig.edges
    for use in (
        lambda: light.current,
        lambda: light.full_scale_current,
        lambda: setattr(light, "current", 19),
    ):
        with pytest.raises(ValueError, match="r_iset="):
            use()
    assert rig.edges == edges
    light.code = light.max_code
    assert (light.brightness, rig.settled_current()) == (1, pytest.approx(rig.chip.full_scale))
