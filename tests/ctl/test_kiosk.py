# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A limit, the idle dimming, a sensor and the keys share one light."""

import random
import shlex
import subprocess
import sys

import pytest
from rig import ROOT
from service import PI, eventually, pi_environment

EVENTS = [
    *("set", "no wake", "down", "zero", "limit", "lift", "dim", "undim", "off", "on", "toggle"),
    *("restart", "write", "power off", "power on"),
]


class Model:
    """The four things. Levels are in thousandths, and every one that is used is over the floor."""

    def __init__(self):
        self.level, self.limit, self.dim, self.is_on = 500, 1000, 1000, True
        self.power_is_off = False

    @property
    def shown(self):
        return min(self.level, self.limit, self.dim) * self.is_on

    def wake(self):
        self.is_on, self.dim, self.power_is_off = True, 1000, False


def a_random_event(dice, service, model):
    """Do one thing to both, and return whether it may light a screen that is off."""
    value, fade = dice.randrange(100, 1001, 10), dice.choice([0, 0, 0.02, 0.2])
    share = {"brightness": value / 1000, "fade": fade}
    event = dice.choice(EVENTS)
    if event == "toggle":
        service.ask("toggle", fade=fade)
        event = "off" if model.shown else "on"
    elif event in ("off", "on", "undim"):
        service.ask(event, fade=fade)
    elif event in ("set", "no wake"):
        service.ask("set", **share, wake=event == "set")
    elif event in ("limit", "lift"):
        model.limit = value if event == "limit" else 1000
        service.ask("limit", brightness=model.limit / 1000, fade=fade)
    elif event == "zero":
        service.ask("set", brightness=0, wake=dice.random() < 0.5)
    elif event == "restart":
        service.restart()
        model.dim, model.power_is_off = 1000, False
    else:
        service.wait(0.4)  # what these do depends on what is shown, so let any fade end
        if event == "dim":
            service.ask("dim", **share)
            model.dim = min(model.dim, value)
        elif event == "down" and (model.shown > 150 or not model.is_on):
            before = service.ask("get")["brightness"]
            service.ask("set", brightness=-0.03, relative=True, fade=fade)
            if model.is_on:
                event, value = "set", 1000 * before - 30
        elif event == "write":
            service.write(brightness=value)
            event = "no wake" if model.power_is_off else "set"
        elif event.startswith("power"):
            model.power_is_off = event == "power off"
            service.write(bl_power=4 * model.power_is_off)
            event = event.removeprefix("power ")
    if event in ("set", "no wake"):
        model.level = value
    if event in ("set", "on"):
        model.wake()
    elif event in ("off", "zero"):
        model.is_on = False
    elif event == "undim":
        model.dim = 1000
    return event in ("set", "on")


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("chip", ["TPS61163A", "TPS61165"])
def test_random_commands_restarts_and_writes_follow_the_model(virtual_service, chip, seed):
    dice, service, model = (
        random.Random(seed),
        virtual_service(chip=chip, restore_off=True),
        Model(),
    )
    code_size = 62 if chip == "TPS61165" else 2  # the largest step between two codes
    for _ in range(60):
        log = service.rig.log
        was_dark, seen = not (model.is_on or service.ask("get")["fading"]), len(log.frames)
        was_power_off = model.power_is_off
        may_light = a_random_event(dice, service, model)
        if was_dark and not may_light:
            assert not [code for code in log.codes[seen:] if code]
        if dice.random() < 0.3 and not was_power_off:
            continue  # so that the next event meets a fade
        service.wait(0.4)
        state, chip_ = service.ask("get"), service.rig.chip
        shown = 1000 * state["brightness"] * state["enabled"]
        assert min(model.shown, model.limit - code_size) <= shown + 1e-6  # a limit rounds down
        assert shown <= model.shown + 1e-6
        assert service.rig.log.current == pytest.approx(state["current"] * bool(shown), abs=0.01)
        assert service.rig.log.current <= chip_.full_scale * model.limit / 1000 + 1e-9
        assert (1000 * state["level"], state["limit"]) == pytest.approx(
            (model.level, model.limit / 1000)
        )
        if model.power_is_off:
            assert service.device.shows[1] == 4
        else:
            assert service.device.shows == (round(shown), 0)


def test_a_limit_keeps_the_users_level_and_a_relative_change_counts_from_what_is_shown(serve, ctl):
    service = serve(*PI)
    for words, code in (
        ("limit 20%", 102),
        ("set 80%", 102),
        ("limit 100%", 409),
        ("limit 102", 102),
        ("set 5%-", 76),
        ("limit 100% --fade 0", 76),
    ):
        assert (ctl(*words.split()), service.codes[-1]) == ((0, "", ""), code), words


@pytest.mark.parametrize(("minimum", "limit", "code"), [(0.1, 0.05, 52), (0, 0, 1), (0, 0.3, 153)])
def test_the_minimum_wins_over_a_limit(virtual_service, minimum, limit, code):
    state = virtual_service(minimum=minimum).ask("limit", brightness=limit)
    assert (state["code"], state["limit"], state["min"]) == (code, limit, minimum)


def test_a_restart_never_shows_more_than_the_limit(serve, folder):
    options = (*PI, "--state", folder / "state.json")
    service = serve(*options)
    service.client.limit(0.2)
    service.stop()
    state = serve(*options).client.get()
    assert (service.codes, state["level"], state["limit"]) == ([256, 102, 102], 0.5, 0.2)


def test_a_limit_does_not_make_a_rising_fade_jump(virtual_service):
    service = virtual_service()
    service.ask("set", brightness=1, fade=2)
    state = service.ask("limit", brightness=0.8)
    assert (state["code"] < 270, state["target"]) == (True, pytest.approx(0.8, abs=0.002))
    service.wait(2.1)
    assert max(service.rig.log.codes) == service.rig.chip.code == 408


@pytest.mark.parametrize(
    ("first", "target"), [({"command": "dim", "brightness": 0.1}, 0.1), ({"command": "off"}, 0)]
)
def test_a_sensor_or_a_lifted_limit_leaves_a_fade_out_running(virtual_service, first, target):
    service = virtual_service()
    service.ask(**first, fade=1)
    service.ask("set", brightness=0.6, wake=False)
    state = service.ask("limit", brightness=1)
    assert (state["fading"], state["target"], state["code"] > 200) == (True, target, True)
    service.wait(1.1)
    assert service.ask("on")["brightness"] == 0.6


@pytest.mark.parametrize("key", ["Up", "Down", "W-b"])
def test_the_manuals_hotkeys_work_before_or_after_the_timers_resume(serve, ctl, key):
    page, service = (ROOT / "docs/kiosk.md").read_text("utf-8"), serve(*PI)
    hotkey = page.partition(f'{key}">')[2].split("'")[1].split("; ")
    idle, resume = (
        it for it in shlex.split(page.partition("swayidle -w")[2].split("\n")[0]) if " " in it
    )
    ends = set()
    for place in range(len(hotkey) + 1):
        for line in ("_ set 60%", idle, "_ dim 10%", *hotkey[:place], resume, *hotkey[place:]):
            assert ctl(*line.split()[1:])[0] == 0
        state = service.client.get()
        ends.add((state["level"], state["target"] * state["enabled"], state["dimmed"]))
    assert len(ends) == 1
    assert 0.5 < ends.pop()[0] < 0.7


def test_the_sensor_example_changes_the_level_of_a_screen_that_stays_off(serve, folder):
    service, sensor = serve(*PI), folder / "sensor"
    (folder / "tps6116x.sock").symlink_to(service.socket)
    service.client.off()
    sensor.write_text("100\n")
    command = [sys.executable, ROOT / "examples/tps6116x_kiosk_sensor_raspberry_pi.py", sensor]
    example = subprocess.Popen(
        command, env=pi_environment(folder) | {"XDG_RUNTIME_DIR": str(folder)}
    )
    try:
        eventually(lambda: service.client.get()["level"] == 0.2)
    finally:
        example.kill()
        example.wait()
    assert (service.client.get()["enabled"], service.codes) == (False, [256])
