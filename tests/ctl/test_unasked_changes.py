# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The light does nothing that the user did not ask for."""

import json

import pytest

from tps6116x_bench import SECOND
from tps6116x_ctl import wording

every_chip = pytest.mark.parametrize("chip", ["TPS61163A", "TPS61165"])


def at_night(virtual_service, chip="TPS61163A", limit=0.1):
    service = virtual_service(chip=chip)
    service.ask("set", brightness=0.8)
    service.ask("limit", brightness=limit)
    service.wait(1)
    return service


def in_the_morning(service):
    return service.ask("limit", brightness=1)["brightness"]


@every_chip
@pytest.mark.parametrize(
    "key", [{"command": "step", "amount": 0.05}, {"command": "set", "code": 1, "relative": True}]
)
def test_brighter_under_a_limit_keeps_the_level_that_it_holds_back(virtual_service, chip, key):
    service = at_night(virtual_service, chip)
    assert (service.ask(**key)["level"], in_the_morning(service)) == (0.8, 0.8)


@every_chip
@pytest.mark.parametrize("limit", [0.1, 0.2344, 0.3])
@pytest.mark.parametrize("restarts", [False, True])
def test_so_does_a_desktop_that_dims_and_restores_the_device(
    virtual_service, chip, limit, restarts
):
    service = at_night(virtual_service, chip, limit)
    saved = service.device.shows[0]
    service.write(brightness=60)
    service.ask("limit", brightness=limit)  # as a schedule that repeats itself does
    if restarts:
        service.restart()
    service.write(brightness=saved)
    assert in_the_morning(service) == 0.8


def test_a_level_under_the_limit_stays_when_the_limit_lifts(virtual_service):
    service = at_night(virtual_service)
    service.write(brightness=60)
    assert in_the_morning(service) == 0.06


@pytest.mark.parametrize("level", [0.1, 0.3])
def test_an_absolute_level_over_the_socket_replaces_the_one_held_back(virtual_service, level):
    service = at_night(virtual_service)
    service.ask("set", brightness=level)
    assert in_the_morning(service) == level


@pytest.mark.parametrize(("amount", "least", "most"), [(0.05, 0.5, 0.5), (0.5, 0.69, 0.71)])
def test_a_step_up_under_a_dim_gives_the_higher_level(virtual_service, amount, least, most):
    service = virtual_service()
    service.ask("dim", brightness=0.1)
    assert least <= service.ask("step", amount=amount)["brightness"] <= most


def test_a_step_up_from_0_percent_gives_a_dim_light(virtual_service):
    service = virtual_service()
    service.ask("dim", brightness=0.1)
    service.ask("set", brightness=0, wake=False)
    assert 0 < service.ask("step", amount=0.05)["brightness"] < 0.01


@pytest.mark.parametrize(
    ("request_", "share"),
    [
        ({"command": "off"}, 0),
        ({"command": "set", "brightness": 0}, 0),
        ({"command": "dim", "brightness": 0.1}, 0.1),
        ({"command": "dim", "brightness": 0}, 0),
    ],
)
def test_off_and_dim_outlast_a_crash_and_not_a_reboot(virtual_service, request_, share):
    service = virtual_service(wiring="ack")
    service.ask(**request_)
    service.restart(is_a_crash=True)
    assert service.share == pytest.approx(share, abs=0.002)
    assert max([0, *(current for _, current in service.rig.log.currents)]) <= 20 * share
    service.reboot()
    assert service.share == pytest.approx(0.5, abs=0.002)


def test_a_file_with_no_boot_id_is_from_another_boot(virtual_service, folder):
    (folder / "state.json").write_text(json.dumps({"version": 1, "brightness": 0.3, "off": True}))
    assert virtual_service().share == pytest.approx(0.3, abs=0.002)


@pytest.mark.parametrize(
    ("options", "limit", "level"), [({}, 1, 0.05), ({"maximum": 0.03}, 1, 0.03), ({}, 0.02, 0.02)]
)
def test_in_a_new_boot_a_level_from_the_device_has_a_floor(virtual_service, options, limit, level):
    service = virtual_service(**options)
    service.ask("limit", brightness=limit)
    service.write(brightness=10)
    service.restart()
    assert service.ask("get")["brightness"] == 0.01
    service.reboot()
    assert service.ask("get")["brightness"] == pytest.approx(level, abs=0.002)


def test_in_a_new_boot_a_level_from_the_socket_stays_exact(virtual_service):
    service = virtual_service()
    service.write(brightness=10)
    service.ask("set", brightness=0.01)
    service.reboot()
    assert service.ask("get")["brightness"] == 0.01


@pytest.mark.parametrize("darken", [{"command": "off"}, {"command": "set", "brightness": 0}])
@pytest.mark.parametrize("command", ["dim", "limit"])
@pytest.mark.parametrize("fade", [0, 2, 100])
def test_dim_and_limit_lower_a_fade_to_off_which_ends_when_it_was_due(
    virtual_service, darken, command, fade
):
    service = virtual_service()
    began = service.rig.now
    service.ask(**darken, fade=60)
    service.wait(1)
    service.ask(command, brightness=0.1, fade=fade)
    service.wait(2.1)
    assert 0.05 < service.share <= (0.5 if fade == 100 else 0.1)
    service.wait(120)
    assert service.rig.log.codes == sorted(service.rig.log.codes, reverse=True)
    assert service.rig.log.currents[-1] == (pytest.approx(began + 60 * SECOND, abs=SECOND / 10), 0)


@pytest.mark.parametrize(
    ("requests", "note", "result"),
    [
        ([], None, "50%"),
        ([{"command": "off"}], "off", "0% (off)"),
        ([{"command": "set", "brightness": 0}], "off", "0% (off)"),
        ([{"command": "set", "brightness": 0.9, "fade": 5}], None, "90%"),
        (
            [{"command": "limit", "brightness": 0.3}, {"command": "dim", "brightness": 0.1}],
            "limited to 30%, dimmed",
            "10% (limited to 30%, dimmed)",
        ),
    ],
)
def test_get_says_why_the_light_is_not_at_its_level(virtual_service, requests, note, result):
    service = virtual_service()
    for request in requests:
        service.ask(**request)
    state = service.ask("get")
    lines = dict(line.split(maxsplit=1) for line in wording.describe(state).splitlines())
    assert (lines.get("note"), wording.result(state)) == (note, result)
