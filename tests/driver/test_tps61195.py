# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The TPS61195 over SMBus."""

from functools import partial
from itertools import count
from unittest.mock import Mock

import pytest
from rig import Rig, short_float

from tps6116x_bench import SECOND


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
    with pytest.raises(RuntimeError, match=r"0x2D.*pull-ups.*EN.*SEL1"):
        make(address=0x2D)
    assert (bus._locked, 15 in rig.host.claimed) == (False, False)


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


def change_mode_while_on(make, light, mode):
    light.mode = mode


def change_mode_while_off(make, light, mode):
    light.enabled = False
    light.mode = mode
    light.enabled = True


def make_a_new_light(make, light, mode):
    make(brightness=0.2).mode = mode


def make_a_new_light_after_deinit(make, light, mode):
    light.deinit()
    light = make(brightness=0.2, enabled=False)
    light.mode = mode
    light.enabled = True


@pytest.mark.parametrize("en", [False, True])
@pytest.mark.parametrize("mode", ["smbus", "dpst"])
@pytest.mark.parametrize(
    "leave",
    [change_mode_while_on, change_mode_while_off, make_a_new_light, make_a_new_light_after_deinit],
)
def test_every_way_out_of_pwm_mode_ends_at_the_code_with_no_flash(en, mode, leave):
    rig, bus, _ = panel(en, duty_in_register=True)
    make = partial(rig.make, bus, en=rig.gpio() if en else None)
    light = make(brightness=0.2)
    rig.pwm(10_000).duty_cycle = 0xFFFF
    light.mode = "pwm"
    assert rig.settled_current() == pytest.approx(20.07, abs=0.01)
    seen = len(rig.log.currents)
    leave(make, light, mode)
    assert (rig.chip.code, rig.settled_current()) == (51, pytest.approx(4.01, abs=0.01))
    assert max(current for _, current in rig.log.currents[seen:]) < 4.1


def test_a_new_light_does_not_blink_a_panel_that_is_lit_over_smbus():
    rig, _, make = panel()
    make(brightness=0.2)
    make(brightness=0.4)
    assert [round(current) for _, current in rig.log.currents] == [4, 8]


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
    rig, bus, make = panel(lost_frames={6})
    light = make(brightness=0.2)
    with pytest.raises(RuntimeError, match="No answer"):
        light.code = 9
    assert (bus._locked, light.code) == (False, 51)
    rig.chip.brown_out(rig.now)
    light.code = 10
    assert (rig.chip.code, rig.chip.control) == (10, 5)


AFTER_A_RESET = {
    "the same level": lambda light: setattr(light, "brightness", light.brightness),
    "a current": lambda light: setattr(light, "current", 7),
    "a step": lambda light: light.step(0.1),
    "a fade": lambda light: light.fade(0.1, 0.05),
    "a slow fade's first step": lambda light: next(light.fade_steps(0.31, 600)),
    "enabled": lambda light: setattr(light, "enabled", True),
}


@pytest.mark.parametrize("board", ["pico", "pi"])
@pytest.mark.parametrize("en", [False, True])
@pytest.mark.parametrize("is_fading", [False, True])
@pytest.mark.parametrize("change", AFTER_A_RESET)
def test_any_change_lights_a_chip_that_has_reset(board, en, is_fading, change):
    rig, _, make = panel(en, board)
    light = make(brightness=0.3)
    steps = light.fade_steps(0.9, 3_600)
    if is_fading:
        next(steps)
    rig.chip.brown_out(rig.now)
    seen = len(rig.log.currents)
    AFTER_A_RESET[change](light)
    assert (rig.chip.control, rig.log.current) == (5, pytest.approx(light.current))
    assert max(current for _, current in rig.log.currents[seen:]) < 10


@pytest.mark.parametrize(("mode", "control"), [("pwm", 3), ("dpst", 1)])
@pytest.mark.parametrize(("member", "value"), [("code", 51), ("enabled", True)])
def test_a_chip_that_has_reset_comes_back_in_the_users_mode(mode, control, member, value):
    rig, _, make = panel()
    light = make(brightness=0.2)
    light.mode = mode
    rig.chip.brown_out(rig.now)
    setattr(light, member, value)
    assert (rig.chip.code, rig.chip.control) == (51, control)


def test_a_bridge_that_raises_runtime_error_gets_the_same_advice():
    _, bus, make = panel()
    bus.writeto_then_readfrom = Mock(side_effect=RuntimeError("I2C write error"))
    with pytest.raises(RuntimeError, match=r"No answer.*pull-ups"):
        make()
    assert not bus._locked


@pytest.mark.parametrize("days", [0, 200])
def test_a_bus_that_stays_locked_is_an_error_after_a_second(days):
    class Long(int):
        """As on a board, a sum with a float keeps 22 bits."""

        def __add__(self, other):
            return int(self) + other if isinstance(other, int) else short_float(int(self) + other)

    rig, bus, make = panel()
    light, clock = make(), rig.host.modules["time"]
    clock.monotonic_ns = lambda real=clock.monotonic_ns: Long(real() + days * 86_400 * 10**9)
    bus.try_lock()
    began = rig.now
    with pytest.raises(RuntimeError, match="stays locked"):
        light.code = 1
    assert (bus._locked, rig.now - began) == (True, pytest.approx(1 * SECOND, rel=0.01))


@pytest.mark.parametrize("board", ["pico", "pi"])
@pytest.mark.parametrize("en", [False, True])
@pytest.mark.parametrize("mode", ["smbus", "pwm", "dpst"])
def test_brightness_none_takes_over_a_lit_panel_untouched(board, en, mode):
    rig, bus, _ = panel(en, board)
    pin = rig.gpio() if en else None
    rig.make(bus, en=pin, brightness=0.6).mode = mode
    before = (list(rig.log.events), list(rig.log.frames), list(rig.log.currents))
    second = rig.make(bus, en=pin, brightness=None)
    assert (second.code, second.mode, second.enabled) == (153, mode, True)
    assert (rig.log.events, rig.log.frames, rig.log.currents) == before
    if mode != "smbus":
        with pytest.raises(RuntimeError, match="depends on DPWM"):
            second.brightness = 0.5
        second.mode = "smbus"
    assert second.brightness == pytest.approx(0.6)
    second.brightness = 0.2
    assert rig.log.current == pytest.approx(second.current)


def test_brightness_none_on_a_panel_that_is_off_leaves_it_off():
    rig, _, make = panel()
    make(brightness=0.6).enabled = False
    second = make(brightness=None)
    assert (second.enabled, second.code, rig.log.current) == (False, 153, 0)
    second.enabled = True
    assert rig.log.current == pytest.approx(0.6 * second.full_scale_current)


@pytest.mark.parametrize("transfer", [6, 7, 8])
def test_a_failed_takeover_does_not_blank_the_panel(transfer):
    rig, _, make = panel(lost_frames={transfer})
    first = make(brightness=0.6)
    with pytest.raises(RuntimeError, match="No answer"):
        make(brightness=None)
    assert rig.log.current == pytest.approx(first.current)


def test_smbus_members_say_so_under_pwm():
    rig = Rig("TPS61195")
    light = rig.make(pwm=rig.pwm())
    with pytest.raises(RuntimeError, match="needs SMBus"):
        _ = light.status


RESET_CALLS = {
    "constructor": lambda make, _: make(brightness=0.2),
    "assignment": lambda _, light: setattr(light, "brightness", 0.2),
    "enabled": lambda _, light: [setattr(light, "enabled", it) for it in (False, True)],
    "clear_faults": lambda _, light: light.clear_faults(),
    "mode": lambda _, light: [setattr(light, "mode", it) for it in ("pwm", "smbus")],
}


@pytest.mark.parametrize("en", [False, True])
@pytest.mark.parametrize("transfer", range(12))
@pytest.mark.parametrize("call", RESET_CALLS)
def test_wherever_a_reset_falls_the_call_ends_at_the_right_level_or_dark(call, transfer, en):
    rig, _, make = panel(en)
    light = call != "constructor" and make(brightness=0.2)
    chip, transfers = rig.chip, count()
    stop = chip.stop
    chip.stop = lambda time: (stop(time), next(transfers) == transfer and chip.brown_out(time))
    RESET_CALLS[call](make, light)
    assert rig.log.current in (0, pytest.approx(0.2 * chip.full_scale))


def test_the_control_register_is_written_only_when_it_reads_otherwise():
    rig, _, make = panel()
    light = make(brightness=0.2)
    before = rig.log.times("control")
    rig.chip.over_current = True
    light.fade(0.8, 0.1)
    light.enabled = True
    assert (rig.log.times("control"), rig.chip.code) == (before, 204)
