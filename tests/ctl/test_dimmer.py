# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What a hand on a key expects of the service, on a virtual chip and its clock."""

import pytest
from rig import Rig, connect

from tps6116x_ctl.light import dimmer, fader

every_kind = pytest.mark.parametrize(
    "kind", [("linux", "TPS61163A"), ("linux", "TPS61165"), ("smbus", "TPS61195")], ids="-".join
)


@pytest.fixture
def keys(monkeypatch):
    def make(kind=("linux", "TPS61163A"), minimum=0.0, maximum=1.0):
        rig, light = connect(*kind, brightness=0.5, enabled=maximum == 1)
        monkeypatch.setattr(fader, "time", rig.host.modules["time"])
        service = dimmer.Dimmer(light, minimum, maximum)
        service.begin(service.requested)
        return Keys(rig, service)

    return make


class Keys:
    def __init__(self, rig, service):
        self.rig, self.service = rig, service

    def press(self, command, **fields):
        reply = self.service.answer({"command": command, **fields})
        assert reply.pop("ok"), reply
        return reply

    def wait(self, seconds):
        """Then give the brightness, or None if the chip is shut down."""
        clock = self.rig.host.modules["time"].monotonic
        end = clock() + seconds
        while self.service.due and self.service.due < end:
            self.rig.sleep(max(0, self.service.due - clock()))
            self.service.advance()
        self.rig.sleep(max(0, end - clock()))
        state = self.press("get")
        if not self.service.due:
            shines = state["current"] * state["enabled"]
            assert self.rig.settled_current() == pytest.approx(shines, abs=0.01)
        return pytest.approx(state["brightness"]) if state["enabled"] else None


@every_kind
@pytest.mark.parametrize(
    ("start", "step"), [(0.2, 0.05), (0.3, 0.1), (1, 0.25), (0.1, 0.02), (0.07, 0.005), (0.5, 0.3)]
)
def test_steps_down_stop_at_the_dimmest(keys, kind, start, step):
    light = keys(kind)
    dimmest = light.press("set", brightness=1e-9)["code"]
    light.press("set", brightness=start)
    codes = [light.press("set", brightness=-step, relative=True)["code"] for _ in range(30)]
    assert min(codes) == codes[-1] == dimmest > 0


def test_levels_that_look_like_a_run_of_steps_are_never_dark(keys):
    light = keys(("linux", "TPS61165"))
    for level in (0.08, 0.06, 0.04, 0.035, 0.035, 0.035):
        assert light.press("set", brightness=level)["code"] >= 3


@every_kind
@pytest.mark.parametrize(
    ("command", "fields"),
    [
        ("set", {"brightness": 0.04, "relative": True}),
        ("set", {"brightness": -0.03, "relative": True}),
        ("set", {"code": -1, "relative": True}),
        ("step", {"amount": 0.02}),
        ("step", {"amount": -0.05}),
    ],
)
def test_a_held_key_with_a_fade_ends_where_it_would_with_none(keys, kind, command, fields):
    ends = []
    for fade in (0, 0.2):
        light = keys(kind)
        for _ in range(10):
            light.press(command, **fields, fade=fade)
            light.wait(0.01)
        ends.append(light.wait(0.25).expected)
    assert ends[0] == ends[1] != 0.5


@pytest.mark.parametrize("fade", [0.5, 3])
def test_ten_quick_steps_of_5_percent_add_50(keys, fade):
    light = keys()
    light.press("set", brightness=0.2)
    for _ in range(10):
        light.press("set", brightness=0.05, relative=True, fade=fade)
    assert light.wait(fade + 0.1) == 0.7


@every_kind
@pytest.mark.parametrize(
    "slow", [{"command": "set", "brightness": end} for end in (0, 0.1, 1)] + [{"command": "off"}]
)
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("command", "field", "size"),
    [("step", "amount", 0.05), ("set", "brightness", 0.1), ("set", "code", 2)],
)
def test_a_key_counts_from_where_a_slow_fade_has_got_to(
    keys, kind, slow, way, command, field, size
):
    light = keys(kind)
    light.press(**slow, fade=60)
    before = light.wait(0.3).expected
    light.press(command, **{field: way * size}, **({"relative": True} if command == "set" else {}))
    assert 0 < way * (light.wait(0.1).expected - before) < 0.12


@pytest.mark.parametrize(("after", "least", "most"), [(0.4, 0.45, 0.6), (0.6, 0.199, 0.201)])
def test_a_key_counts_from_the_end_of_a_fade_with_under_2_seconds_left(keys, after, least, most):
    light = keys()
    light.press("set", brightness=0.1, fade=2.5)
    light.wait(after)
    assert least < light.press("set", brightness=0.1, relative=True)["brightness"] < most


@every_kind
@pytest.mark.parametrize(
    "wanted",
    [{"command": "set", "brightness": end} for end in (0, 0.3, 0.8)] + [{"command": "off"}],
)
def test_a_fade_that_is_asked_for_again_and_again_arrives(keys, kind, wanted):
    light = keys(kind)
    for _ in range(70):
        state = light.press(**wanted, fade=1)
        light.wait(0.1)
    direct = light.press(**wanted)
    assert (state["code"], state["enabled"]) == (direct["code"], direct["enabled"])


@every_kind
@pytest.mark.parametrize("darken", [{"command": "set", "brightness": 0}, {"command": "off"}])
@pytest.mark.parametrize("key", ["on", "toggle"])
@pytest.mark.parametrize(("after", "fade"), [(0.1, 0), (0.1, 0.05), (0.3, 0), (0.3, 0.05)])
def test_on_goes_back_to_the_level_before_a_fade_to_the_dark(keys, kind, darken, key, after, fade):
    light = keys(kind)
    light.press("set", brightness=0.6)
    light.press(**darken, fade=0.2)
    light.wait(after)
    light.press(key, fade=fade)
    assert light.wait(0.3) == 0.6


@every_kind
@pytest.mark.parametrize("key", ["off", "toggle"])
def test_a_fade_to_off_ends_shut_down_and_a_step_down_does_not_stop_it(keys, kind, key):
    light = keys(kind)
    light.press(key, fade=0.2)
    assert 0 < light.wait(0.1).expected < 0.4
    light.press("step", amount=-0.05)
    light.press("set", brightness=-0.05, relative=True)
    assert (light.wait(0.15), light.press("get")["brightness"]) == (None, 0.5)


def test_on_leaves_a_fade_to_a_lit_level_running(keys):
    light = keys()
    light.press("set", brightness=1, fade=0.2)
    assert (light.press("on")["code"] < 300, light.wait(0.3)) == (True, 1)


@every_kind
@pytest.mark.parametrize("minimum", [0.05, 0.1, 0.2])
def test_nothing_lit_goes_under_the_minimum_and_dark_still_works(keys, kind, minimum):
    light = keys(kind, minimum)
    light.wait(0.01)
    seen = len(light.rig.log.frames)
    for fade in (0, 0.03):
        for request, lit in (
            ({"command": "set", "brightness": 0.001}, True),
            ({"command": "set", "brightness": 0}, False),
            ({"command": "step", "amount": 0.01}, True),
            ({"command": "step", "amount": -1}, True),
            ({"command": "set", "code": 3}, True),
            ({"command": "set", "code": -9, "relative": True}, True),
            ({"command": "set", "brightness": 0.5}, True),
            ({"command": "off"}, False),
            ({"command": "on"}, True),
            ({"command": "set", "brightness": -1, "relative": True}, True),
        ):
            light.press(**request, fade=fade)
            light.wait(0.05)
            assert (light.rig.log.current > 0) == lit, request
    chip = light.rig.chip
    least = min(chip.spec.steps[code] for code in chip.log.codes[seen:] if code)
    assert least == min(share for share in chip.spec.steps if share >= minimum)


@every_kind
@pytest.mark.parametrize("fade", [0, 0.2])
@pytest.mark.parametrize("after", [0.05, 0.3])
@pytest.mark.parametrize("between", [[], ["off"], ["toggle", "toggle"]], ids=str)
@pytest.mark.parametrize("level", [0, 0.1])
def test_on_comes_back_from_dim(keys, kind, fade, after, between, level):
    light = keys(kind)
    light.press("dim", brightness=level, fade=fade)
    reached = light.wait(after)
    assert reached == level if after > fade else level < reached.expected < 0.5
    for command in (*between, "on"):
        light.press(command)
    assert light.wait(0.3) == 0.5


@every_kind
@pytest.mark.parametrize("fade", [0, 0.05])
@pytest.mark.parametrize(
    ("before", "ends"),
    [
        ({"command": "set", "brightness": 0.06}, 0.06),
        ({"command": "set", "brightness": 0}, 0),
        ({"command": "off"}, None),
        ({"command": "dim", "brightness": 0.07}, 0.07),
        ({"command": "set", "brightness": 0.06, "fade": 60}, 0.06),
        ({"command": "set", "brightness": 1, "fade": 60}, 0.2),
        ({"command": "off", "fade": 0.1}, None),
    ],
)
def test_dim_only_ever_lowers(keys, kind, fade, before, ends):
    light = keys(kind)
    light.press(**before)
    light.wait(0.05)
    currents = light.rig.log.currents
    seen = len(currents) - 1
    light.press("dim", brightness=0.2, fade=fade)
    assert light.wait(0.1) == ends
    assert currents[seen:] == sorted(currents[seen:], key=lambda change: -change[1])


def test_dim_holds_a_rising_fade_under_its_level_and_leaves_a_falling_one_alone(keys):
    light = keys()
    light.press("set", brightness=1, fade=60)
    held = light.press("dim", brightness=0.7)["brightness"]
    assert light.wait(1) == held < 0.51
    light.press("set", brightness=0.1, fade=1)
    light.press("dim", brightness=0.7)
    assert (light.wait(0.5).expected > 0.2, light.wait(0.6)) == (True, 0.1)


@every_kind
def test_dim_keeps_to_the_minimum(keys, kind):
    light = keys(kind, 0.2)
    assert light.press("dim", brightness=0.01)["brightness"] == pytest.approx(0.21, abs=0.011)


def test_a_key_ends_the_dimming_and_only_a_step_down_counts_from_the_dimmed_level(keys):
    light = keys()
    light.press("dim", brightness=0.1)
    assert light.press("set", brightness=0.05, relative=True)["brightness"] == 0.5
    light.press("dim", brightness=0.1)
    light.press("set", brightness=-0.05, relative=True)
    assert light.press("on")["brightness"] == 0.05


@pytest.mark.parametrize(
    "request_",
    [{"command": "get"}, {"command": "on", "fade": -1}, {"command": "set", "code": -1, "fade": 1}],
)
def test_a_request_that_changes_nothing_leaves_the_driver_as_it_was(request_):
    rig, light = connect("linux", brightness=0.5)
    service = dimmer.Dimmer(light)
    waiting_fade = light.fade_steps(0.25, 0.01)  # which any later call of fade_steps would end
    service.answer(request_)
    for seconds in waiting_fade:
        rig.sleep(seconds)
    assert rig.chip.code == 128


@pytest.mark.parametrize("seconds", [-0.1, 86_401, float("nan"), float("inf"), True, "1", 10**400])
def test_a_wrong_fade_time_is_refused(keys, seconds):
    light = keys()
    reply = light.service.answer({"command": "off", "fade": seconds})
    assert (reply["error"], "fade" in reply["message"], light.wait(0.01)) == ("request", True, 0.5)


DARK_REQUESTS = [
    {"command": "set", "brightness": 0},
    {"command": "set", "code": 0},
    {"command": "dim", "brightness": 0},
    {"command": "off"},
    {"command": "step", "amount": -0.1},
]


@every_kind
@pytest.mark.parametrize("fade", [0, 0.05])
def test_a_dark_request_leaves_a_chip_that_is_shut_down_as_it_is(keys, kind, fade):
    light = keys(kind)
    light.press("off")
    light.wait(0.01)
    edges = light.rig.edges
    for request in DARK_REQUESTS:
        light.press(**request, fade=fade)
        assert (light.wait(0.1), light.rig.edges) == (None, edges), request
    light.press("on")
    assert light.wait(0.01) == 0.5


@pytest.mark.parametrize("dark", DARK_REQUESTS[:4], ids=str)
@pytest.mark.parametrize("fade", [0, 0.05])
def test_a_dark_request_does_not_start_a_chip_that_a_failed_link_left_off(dark, fade):
    rig = Rig(lost_frames={3, 4, 5, 6})
    service = dimmer.Dimmer(rig.light(ack=True, brightness=0.5))
    assert service.answer({"command": "set", "code": 9})["error"] == "link"
    starts = rig.starts
    assert service.answer({**dark, "fade": fade})["ok"]
    assert (rig.settled_current(), rig.starts) == (0, starts)
    assert service.answer({"command": "on"})["code"] == rig.chip.code == 9


@every_kind
@pytest.mark.parametrize(("minimum", "maximum"), [(0, 0.7), (0, 0.13), (0.1, 0.3), (0.333, 0.333)])
def test_nothing_goes_over_the_maximum_and_a_request_for_more_stops_there(
    keys, kind, minimum, maximum
):
    light = keys(kind, minimum, maximum)
    chip = light.rig.chip
    top = max(code for code, share in enumerate(chip.spec.steps) if share <= maximum)
    for fade in (0, 0.02):
        for request in (
            {"command": "set", "brightness": 1},
            {"command": "set", "brightness": maximum},
            {"command": "set", "code": top + 1},
            {"command": "set", "code": 999, "relative": True},
            {"command": "set", "brightness": 2, "relative": True},
            {"command": "step", "amount": 5},
        ):
            light.press("set", brightness=0.06)
            light.press(**request, fade=fade)
            assert (light.wait(0.03).expected <= maximum, chip.code) == (True, top), request
    light.press("off")
    assert light.press("on")["code"] == max(chip.log.codes) == top


def test_a_step_down_from_the_maximum_counts_from_there(keys):
    light = keys(maximum=0.7)
    light.press("set", brightness=1)
    assert light.press("set", code=-1, relative=True)["code"] == 356
