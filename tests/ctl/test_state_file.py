# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The service's state file, and what the light does when the service stops and starts."""

import errno
import json
import os
import signal
from itertools import product
from pathlib import Path

import pytest
from service import PI, eventually

from tps6116x_ctl.light.requested import Requested
from tps6116x_ctl.service.state_file import SavedState, StateFile


@pytest.fixture
def state(folder):
    return folder / "state.json"


def saved(state):
    """The file's keys, but for the boot's."""
    content = json.loads(state.read_text()) if state.exists() else {}
    return {key: value for key, value in content.items() if key != "boot_id"}


def reboot(state):
    state.write_text(json.dumps(saved(state) | {"boot_id": "an earlier boot"}))


def test_sigterm_saves_exits_cleanly_and_leaves_the_light(serve, state):
    service = serve(*PI, "--state", state)
    service.client.set(code=307)
    assert (service.stop(), service.socket.exists()) == (0, False)
    assert service.chip == ["start", "code 256", "code 307"]
    assert saved(state) == {"version": 1, "brightness": 307 / 511}
    assert serve(*PI, "--state", state).codes[-1] == 307


def test_level_survives_a_kill_while_changes_keep_coming(serve, state):
    service = serve(*PI, "--state", state)
    eventually(
        lambda: service.client.set(0.25) and saved(state) and saved(state)["brightness"] == 0.25
    )
    service.process.kill()
    service.process.wait()
    assert serve(*PI, "--state", state).codes[-1] == 128


def test_a_fade_is_saved_once_as_its_end(serve, state):
    service = serve(*PI, "--state", state)
    service.client.set(1.0, fade=4)
    eventually(lambda: saved(state) and saved(state)["brightness"] == 1)
    written = state.stat().st_mtime_ns
    eventually(lambda: service.codes[-1] == 511)
    assert (service.stop(), state.stat().st_mtime_ns) == (0, written)


@pytest.mark.parametrize(("level", "code"), [(0.1, 51), (0, 0)])
def test_dim_leaves_the_saved_level_alone(serve, state, level, code):
    state.write_text('{"version": 1, "brightness": 0.75}')
    service = serve(*PI, "--state", state, "--restore-off")
    assert (service.client.dim(level)["code"], service.stop()) == (code, 0)
    assert saved(state) == {"version": 1, "brightness": 0.75, "dim": level}


@pytest.mark.parametrize("darken", [lambda client: client.off(), lambda client: client.set(0)])
def test_it_never_starts_dark_in_a_new_boot(serve, state, darken):
    service = serve(*PI, "--state", state)
    service.client.set(0.25)
    darken(service.client)
    service.stop()
    reboot(state)
    assert serve(*PI, "--state", state).chip[-2:] == ["start", "code 128"]


@pytest.mark.parametrize("darken", [lambda client: client.off(), lambda client: client.set(0)])
def test_with_restore_off_it_stays_off_and_the_pin_never_rises(serve, state, darken):
    service = serve(*PI, "--state", state)
    service.client.set(0.25)
    darken(service.client)
    service.stop()
    before = service.chip
    for _ in range(2):
        reboot(state)
        service = serve(*PI, "--state", state, "--restore-off")
        assert (service.client.get()["enabled"], service.stop(), service.chip) == (False, 0, before)
    service = serve(*PI, "--state", state, "--restore-off")
    service.client.on()
    assert (service.stop(), service.chip[len(before) :]) == (0, ["start", "code 128"])
    assert serve(*PI, "--state", state, "--restore-off").client.get()["enabled"]


def test_a_kept_level_under_the_minimum_starts_at_the_minimum(serve, state):
    state.write_text('{"version": 1, "brightness": 0.01}')
    assert serve(*PI, "--state", state, "--min", "10%").chip == ["start", "code 52"]


def test_a_kept_level_over_the_maximum_starts_at_the_maximum(serve, ctl, state):
    state.write_text('{"version": 1, "brightness": 0.9}')
    service = serve(*PI, "--state", state, "--max", "70%")
    assert (ctl("set", "100%"), service.chip) == ((0, "", ""), ["start", "code 357", "code 357"])


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b'{"version": 1, "bri',
        b"\xff\0",
        b"[]",
        b'{"version": 2, "brightness": 0.1}',
        b'{"version": 1, "brightness": NaN}',
    ],
)
def test_damaged_state_is_set_aside_with_a_message(serve, state, content):
    earlier = state.with_name("state.json.damaged")
    earlier.write_text("earlier")
    state.write_bytes(content)
    service = serve(*PI, "--state", state)
    assert (service.codes, "set aside" in service.read("err")) == ([256], True)
    assert state.with_name("state.json.damaged.1").read_bytes() == content
    assert earlier.read_text() == "earlier"


def test_a_file_over_the_limit_of_size_is_set_aside_and_the_limit_is_named(serve, state):
    state.write_text('{"version": 1, "brightness": 0.75}' + 5_000 * " ")
    assert "over the limit of 4096 bytes" in serve(*PI, "--state", state).read("err")


def test_a_save_that_fails_keeps_the_old_file_and_is_tried_again(serve, state):
    state.write_text('{"version": 1, "brightness": 0.75}')
    os.mkdir(f"{state}.new")
    service = serve(*PI, "--state", state)
    service.client.set(0.25)
    eventually(lambda: "cannot save" in service.read("err"))
    assert saved(state)["brightness"] == 0.75
    os.rmdir(f"{state}.new")
    eventually(lambda: saved(state)["brightness"] == 0.25)


STOPS = product(
    [signal.SIGTERM, signal.SIGINT, signal.SIGHUP],
    [0, 60],
    ["TPS61195", "TPS61163A --pin D18 --frequency 10k"],
)
# A service reserves its PWM pin for the whole machine, so cases that run at once cannot share one.
OWN_PINS = [f"D{number}" for number in (*range(14, 18), *range(20, 28))]


@pytest.mark.parametrize(
    ("number", "fade", "wiring", "pin"),
    [(*stop, pin) for stop, pin in zip(STOPS, OWN_PINS, strict=True)],
)
def test_a_stop_under_software_pwm_is_dark_and_keeps_the_level(
    request, serve, state, number, fade, wiring, pin
):
    inherited = signal.signal(number, signal.SIG_DFL)  # ignored, if the tests run under nohup
    request.addfinalizer(lambda: signal.signal(number, inherited))
    service = serve("--chip", *wiring.split(), "--pwm", pin, "--state", state)
    service.client.set(0.75, fade=fade)
    service.process.send_signal(number)
    assert service.process.wait(30) == 0
    assert [line for line in service.chip if "released" not in line][-2:] == [
        "duty 0",
        "stopped low",
    ]
    assert "released high" not in service.chip
    assert saved(state) == {"version": 1, "brightness": 0.75}


@pytest.mark.parametrize(
    ("content", "loaded"),
    [('{"version": 1, "brightness": 0.75}', SavedState(0.75)), (None, None), ("damaged", None)],
)
def test_on_a_read_only_card_it_reads_the_state_and_warns_once(
    state, monkeypatch, caplog, content, loaded
):
    def refuse(*_):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    def open_to_read(path, mode="r", real=Path.open, **options):
        return refuse() if "w" in mode else real(path, mode, **options)

    if content:
        state.write_text(content)
    monkeypatch.setattr(Path, "open", open_to_read)
    monkeypatch.setattr(Path, "rename", refuse)
    monkeypatch.setattr(os, "access", lambda _, mode: not mode & os.W_OK)
    file = StateFile(state)
    assert (file.load(), len(caplog.records)) == (loaded, 1)
    for level in (0.2, 0.3):
        file.keep(Requested(level))
        file.save()
    assert (len(caplog.records), "ead-only" in caplog.text) == (1, True)
    assert [path.read_text() for path in state.parent.iterdir()] == [content] * bool(content)
