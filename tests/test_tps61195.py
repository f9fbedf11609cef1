# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The TPS61195 over SMBus."""

import pytest
from rig import Rig


def panel(en=False, board="pico", **options):
    rig = Rig("TPS61195", board, wiring=None if en else {"pin": None}, **options)
    bus = rig.i2c()
    return rig, bus, lambda **more: rig.make(bus, en=rig.pin() if en else None, **more)


@pytest.mark.parametrize("board", ["pico", "pi"])
@pytest.mark.parametrize("en", [False, True])
def test_brightness_is_written_before_the_light_goes_on(en, board):
    rig, _, make = panel(en, board)
    light = make(brightness=0.2)
    assert (light.mode, light.max_code, rig.chip.code, rig.chip.control) == ("smbus", 255, 51, 5)
    assert [current for _, current in rig.log.currents] == [pytest.approx(light.current)]
    assert rig.rules == []


@pytest.mark.parametrize("revision", range(8))
def test_any_revision_is_taken(revision):
    rig, _, make = panel()
    rig.chip.identity = 0xA0 | revision
    assert make().revision == revision


@pytest.mark.parametrize("identity", [0x20, 0x80, 0xA8, 0xFF])
def test_another_chip_is_refused_and_not_written_to(identity):
    rig, _, make = panel()
    rig.chip.identity = identity
    with pytest.raises(RuntimeError, match=f"0x{identity:02X} is no TPS61195"):
        make()
    assert rig.chip.transfers == 1


def test_no_answer_names_the_address_en_and_the_straps():
    rig, bus, make = panel(en=True)
    with pytest.raises(RuntimeError, match=r"0x2D.*EN.*SEL1"):
        make(address=0x2D)
    assert (bus.locked, 15 in rig.host.claimed) == (False, False)


@pytest.mark.parametrize(("mode", "control", "share"), [("pwm", 3, 0.5), ("dpst", 1, 0.1)])
def test_other_modes_follow_dpwm_and_brightness_claims_nothing(mode, control, share):
    rig, _, make = panel()
    light = make(brightness=0.2)
    rig.pwm(10_000).duty_cycle = 32768
    light.mode = mode
    assert (light.mode, rig.chip.control, light.code) == (mode, control, 51)
    assert rig.settled_current() == pytest.approx(share * light.full_scale_current, rel=0.01)
    for claim in (
        lambda: light.brightness,
        lambda: light.current,
        lambda: setattr(light, "brightness", 1),
        lambda: light.fade(1, 1),
    ):
        with pytest.raises(RuntimeError, match="depends on DPWM"):
            claim()
    light.mode = "smbus"
    assert rig.settled_current() == pytest.approx(light.current)


def test_unknown_mode_is_refused():
    with pytest.raises(ValueError, match='"smbus", "pwm" or "dpst"'):
        panel()[2]().mode = "auto"


@pytest.mark.parametrize(
    ("state", "status"),
    [
        ({}, (False, False, False, True, 0)),
        ({"hot": True}, (True, True, False, False, 0)),
        ({"over_current": True}, (True, False, True, False, 0)),
        ({"failed_strings": 1}, (False, False, False, True, 1)),
        ({"failed_strings": 5}, (False, False, False, True, 2)),
    ],
)
def test_status_comes_from_one_read(state, status):
    rig, _, make = panel()
    light = make()
    vars(rig.chip).update(state)
    before = rig.chip.transfers
    s = light.status
    assert (s.fault, s.thermal_shutdown, s.over_current, s.backlight_on, s.failed_strings) == status
    assert rig.chip.transfers == before + 1


@pytest.mark.parametrize("en", [False, True])
def test_clear_faults_retries_a_string_and_with_en_an_over_current(en):
    rig, _, make = panel(en)
    light = make(brightness=0.2)
    rig.chip.failed_strings, rig.chip.over_current = 1, True
    light.clear_faults()
    assert (light.status.failed_strings, light.status.over_current) == (0, not en)
    assert rig.chip.code == 51


@pytest.mark.parametrize("en", [False, True])
def test_level_and_mode_come_back_after_off_and_on(en):
    rig, _, make = panel(en)
    light = make(brightness=0.2)
    light.mode = "dpst"
    light.enabled = False
    assert rig.chip.control & 1 == 0
    if en:
        with pytest.raises(RuntimeError, match="EN is low"):
            _ = light.status
    light.enabled = True
    assert (rig.chip.code, rig.chip.control) == (51, 1)


def test_bus_error_leaves_the_bus_unlocked_and_the_object_usable():
    rig, bus, make = panel(lost_frames={4})
    light = make(brightness=0.2)
    with pytest.raises(RuntimeError, match="No answer"):
        light.code = 9
    assert (bus.locked, light.code) == (False, 51)
    rig.chip.brown_out(rig.now)
    light.code = 10
    assert (rig.chip.code, rig.chip.control) == (10, 5)


def test_a_bus_that_stays_locked_is_an_error_not_a_hang():
    _, bus, make = panel()
    light = make()
    bus.try_lock()
    with pytest.raises(RuntimeError, match="stays locked"):
        light.code = 1
    assert bus.locked


def test_smbus_members_say_so_under_pwm():
    rig = Rig("TPS61195")
    light = rig.make(pwm=rig.pwm())
    with pytest.raises(RuntimeError, match="needs SMBus"):
        _ = light.status
