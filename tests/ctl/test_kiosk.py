# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A limit, the idle dimming, a sensor and the keys share one light."""

import re
import shlex
import subprocess
import sys
import time

import pytest
from rig import ROOT
from service import PI, eventually, pi_environment

PAGE = (ROOT / "docs/kiosk.md").read_text("utf-8")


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
    page, service = PAGE, serve(*PI)
    hotkey = page.partition(f'{key}">')[2].split("'")[1].split("; ")
    idle, resume = (
        it for it in shlex.split(page.partition("swayidle -w")[2].split(" \\\n")[0]) if " " in it
    )
    ends = set()
    for place in range(len(hotkey) + 1):
        for line in ("_ set 60%", idle, "_ dim 10%", *hotkey[:place], resume, *hotkey[place:]):
            assert ctl(*line.split()[1:])[0] == 0
        state = service.client.get()
        ends.add((state["level"], state["target"] * state["enabled"], state["dimmed"]))
    assert len(ends) == 1
    assert 0.5 < ends.pop()[0] < 0.7


@pytest.fixture
def sensor(folder):
    """Starts the example, at a reading of 100, and gives the sensor's file."""
    path = folder / "sensor"
    (folder / "tps6116x.sock").symlink_to(folder / "socket")
    command = [sys.executable, ROOT / "examples/tps6116x_kiosk_sensor_raspberry_pi.py", path]

    def read(value):
        path.with_suffix(".new").write_text(f"{value}\n")
        path.with_suffix(".new").replace(path)

    read(100)
    with subprocess.Popen(
        command, env=pi_environment(folder) | {"XDG_RUNTIME_DIR": str(folder)}
    ) as example:
        yield read
        example.kill()


def test_the_sensor_example_follows_the_user_and_outlives_the_service(serve, folder, sensor):
    service = serve(*PI, "--state", folder / "state")
    eventually(lambda: service.client.get()["level"] == 0.2)
    service.client.set(0.3)
    service.client.off()
    sensor(200)
    eventually(lambda: service.client.get()["level"] == pytest.approx(0.6))
    service.stop()
    time.sleep(1.2)  # in which the example finds no service
    service = serve(*PI, "--state", folder / "state")
    sensor(50)
    eventually(lambda: service.client.get()["level"] == pytest.approx(0.15))
    assert (service.client.get()["enabled"], service.codes[-1]) == (False, 153)


def test_the_manuals_night_limit_is_set_in_every_hour():
    lines = re.findall(r"^\* (\S+) \* \* \* \S+ limit (\d+)", PAGE, re.MULTILINE)
    spans = [(span.split("-"), limit) for hours, limit in lines for span in hours.split(",")]
    limits = sorted(
        (hour, it) for (first, last), it in spans for hour in range(int(first), int(last) + 1)
    )
    assert limits == [(hour, "100" if 7 <= hour < 22 else "10") for hour in range(24)]


@pytest.mark.parametrize("is_off", [False, True])
def test_the_manuals_blanking_is_dark_and_its_resume_restores_what_was(serve, ctl, is_off):
    serve(*PI)
    dim, resume, blank = re.findall(r"'tps6116xctl ([^';]+)", PAGE.partition("swayidle -w")[2])[:3]
    for words in (*["off"] * is_off, dim, blank):
        assert ctl(*words.split())[0] == 0
    assert ctl("get", "--percent")[1] == "0\n"
    ctl(*resume.split())
    assert ctl("get", "--percent")[1] == ("0\n" if is_off else "50\n")
