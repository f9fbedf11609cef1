# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A link that fails, and a chip that resets."""

import logging
from itertools import pairwise

import pytest

from tps6116x_bench import SECOND
from tps6116x_ctl import wording

CHECKED = [("TPS61163A", "ack"), ("TPS61195", "smbus")]
every_link = pytest.mark.parametrize(("chip", "wiring"), [*CHECKED, ("TPS61163A", "sense")])


@every_link
def test_a_request_that_fails_is_kept_and_arrives_by_itself(virtual_service, chip, wiring, caplog):
    caplog.set_level(logging.INFO)
    service = virtual_service(chip=chip, wiring=wiring)
    service.cut_the_link()
    reply = service.try_to("set", brightness=0.2)
    state = service.ask("get")
    assert (reply["error"], reply["link_error"]) == ("link", state["link_error"])
    assert (state["level"], state["target"], state["brightness"]) == (0.2, 0.2, 0.5)
    assert state["brightness"] * state["enabled"] == pytest.approx(service.share, abs=0.01)
    assert "out of reach: No a" in wording.describe(state)
    service.wait(4)
    service.cut_the_link(False)
    service.wait(5)
    assert (service.share, service.ask("get")["link_error"]) == (pytest.approx(0.2, abs=0.01), None)
    assert (caplog.text.count("keep trying"), caplog.text.count("asked for again")) == (1, 1)


def test_the_tries_begin_after_a_second_and_slow_down_to_once_a_minute(virtual_service):
    service = virtual_service(wiring="sense")
    service.cut_the_link()
    service.try_to("set", brightness=0.2)
    began = service.rig.now
    service.wait(200)
    tries = [began]
    for start in service.rig.log.times("start"):
        if start > tries[-1] + 0.5 * SECOND:
            tries.append(start)
    waits = [int((later - time) / SECOND) for time, later in pairwise(tries)]
    assert waits == [1, 2, 4, 8, 16, 32, 60, 60]


@pytest.mark.parametrize("later", [{"command": "limit"}, {"command": "dim"}])
def test_after_a_failed_fade_to_off_nothing_starts_the_chip(virtual_service, later):
    service = virtual_service(wiring="sense")
    service.cut_the_link()
    assert service.try_to("off", fade=0.3)["error"] == "link"
    service.cut_the_link(False)
    starts = service.rig.starts
    service.ask(**later, brightness=0.2)
    service.wait(100)
    assert (service.share, service.rig.starts, service.loop.due) == (0, starts, None)


def test_toggle_lights_a_screen_that_a_failure_left_dark_and_a_limit_waits(virtual_service):
    service = virtual_service(wiring="sense")
    service.cut_the_link()
    service.try_to("set", brightness=0.8)
    service.cut_the_link(False)
    assert (service.try_to("limit", brightness=0.6)["error"], service.share) == ("link", 0)
    assert (service.ask("toggle")["link_error"], service.share) == (
        None,
        pytest.approx(0.6, abs=0.01),
    )


def test_a_glitch_in_a_fade_ends_at_the_fades_target(virtual_service):
    service = virtual_service(wiring="ack")
    service.ask("limit", brightness=0.1, fade=60)
    service.wait(10)
    service.cut_the_link()
    service.wait(1)
    service.cut_the_link(False)
    service.wait(4)
    assert service.share == pytest.approx(0.1, abs=0.002)


@pytest.mark.parametrize(("chip", "wiring"), CHECKED)
@pytest.mark.parametrize("level", [0, 0.3])
def test_an_idle_chip_that_has_reset_is_put_right_within_a_check(
    virtual_service, chip, wiring, level
):
    service = virtual_service(chip=chip, wiring=wiring)
    service.ask("set", brightness=level)
    service.rig.chip.brown_out(service.rig.now)
    service.wait(2.3)
    assert (service.share, service.ask("get")["link_error"]) == (
        pytest.approx(level, abs=0.01),
        None,
    )


@pytest.mark.parametrize("has_a_fault", [False, True])
def test_on_smbus_a_check_writes_nothing_to_a_chip_that_has_not_reset(virtual_service, has_a_fault):
    service = virtual_service(chip="TPS61195", wiring="smbus")
    chip, written = service.rig.chip, len(service.rig.log.frames)
    chip.over_current, transfers = has_a_fault, chip.transfers
    service.wait(9)
    assert (len(service.rig.log.frames), chip.transfers - transfers) == (written, 4)


@pytest.mark.parametrize(("chip", "wiring"), CHECKED)
def test_a_chip_that_keeps_resetting_is_a_link_error_and_is_tried_less_often(
    virtual_service, chip, wiring
):
    service, restarts = virtual_service(chip=chip, wiring=wiring), 0
    for _ in range(120):
        service.rig.chip.brown_out(service.rig.now)
        frames = len(service.rig.log.frames)
        service.wait(1)
        restarts += len(service.rig.log.frames) > frames
    assert ("keeps resetting" in service.ask("get")["link_error"], restarts) == (True, 6)
    service.wait(130)
    assert (service.share, service.ask("get")["link_error"]) == (pytest.approx(0.5, abs=0.01), None)


@pytest.mark.parametrize(
    ("chip", "wiring", "request_"),
    [
        ("TPS61163A", "uart", {"command": "on"}),
        ("TPS61163A", "sense", {"command": "on"}),
        ("TPS61163A", "ack", {"command": "off"}),
        ("TPS61165", "ack", {"command": "set", "brightness": 0}),
    ],
)
def test_no_other_service_wakes_while_it_is_idle(virtual_service, chip, wiring, request_):
    service = virtual_service(chip=chip, wiring=wiring)
    service.ask(**request_)
    service.wait(2)
    assert service.loop.due is None
