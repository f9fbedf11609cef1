# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The service's socket, its protocol and its state file."""

import errno
import json
import os
import signal
import socket
import stat
import subprocess
from contextlib import ExitStack, suppress
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from rig import ROOT
from service import COMMAND, PI, eventually, pi_environment

from tps6116x_ctl.client import LINE_LIMIT
from tps6116x_ctl.server import MOST_CLIENTS
from tps6116x_ctl.state import State, StateFile

GET = b'{"command": "get"}\n'


def test_only_the_owner_and_the_group_may_connect(serve):
    assert stat.S_IMODE(serve(*PI).socket.stat().st_mode) == 0o660


def test_requests_on_one_connection_are_answered_in_order(serve):
    with serve(*PI).connect() as connection:
        lines = (json.dumps({"command": "set", "code": code}) for code in range(300))
        connection.sendall("\r\n\n".join(lines).encode())  # and the last has no newline
        connection.shutdown(socket.SHUT_WR)
        assert [json.loads(line)["code"] for line in connection.makefile()] == list(range(300))


def test_wrong_requests_are_refused_and_the_connection_goes_on(serve):
    fields = [
        *(f'"brightness": {bad}' for bad in ("NaN", "true", '"1"', "2", "9" * 400, "[]", "null")),
        *(f'"relative": true, "brightness": {bad}' for bad in ("NaN", "9" * 400, "{}")),
        *(
            f'"code": 5, {bad}'
            for bad in ('"brightness": 1', '"fade": "1"', '"relative": 1', '"x": 1')
        ),
        '"code": 5.0',
    ]
    lines = [f'{{"command": "set", {text}}}'.encode() for text in fields]
    lines += [
        b"set 5",
        b"\xff\xfe\xfd",
        b"[" * 4000,
        b"5",
        b'{"command": []}',
        b'{"command": "step"}',
    ]
    service = serve(*PI)
    with service.connect() as connection, connection.makefile() as replies:
        for line in lines:
            connection.sendall(line + b"\n")
            reply = json.loads(replies.readline())
            assert (reply["ok"], reply["error"]) == (False, "request"), line
        connection.sendall(GET)
        assert json.loads(replies.readline())["ok"]
    assert service.codes == [256]


@pytest.mark.parametrize(("length", "ok"), [(LINE_LIMIT, True), (LINE_LIMIT + 1, False)])
def test_a_line_over_the_limit_is_refused(serve, length, ok):
    service = serve(*PI)
    with service.connect() as connection, connection.makefile() as replies:
        connection.sendall(GET.rjust(length))
        assert json.loads(replies.readline())["ok"] == ok
    assert service.client.get()["code"] == 256


def test_silent_slow_and_flooding_clients_hold_up_nobody(serve):
    service = serve(*PI)
    with ExitStack() as stack:
        *_, slow, flooding = (
            stack.enter_context(service.connect()) for _ in range(MOST_CLIENTS + 20)
        )
        slow.sendall(GET[:9])
        flooding.setblocking(False)
        for code in range(1, 6):
            with suppress(BlockingIOError):  # it never reads its answers
                for _ in range(10_000):
                    flooding.send(GET * 100)
            assert service.client.set(code=code)["code"] == code
        slow.sendall(GET[9:])
        assert json.loads(slow.makefile().readline())["code"] == 5
    assert service.client.get()["code"] == 5


def test_client_class(serve):
    client = serve(*PI).client
    assert client.set(np.float32(0.25))["code"] == 128
    assert client.set(-0.125, relative=True)["brightness"] == 0.125
    assert (client.step(1)["code"], client.off()["enabled"], client.on()["enabled"]) == (511, 0, 1)
    with pytest.raises(ValueError, match="0 to 511"):
        client.set(code=512)


def test_a_step_of_any_finite_size_stops_at_an_end(serve):
    client = serve(*PI).client
    for size in (1.5, 1e12, 10**400):
        assert (client.step(-size)["code"], client.step(size)["code"]) == (1, 511)
    for wrong in (float("inf"), float("nan")):
        with pytest.raises(ValueError, match="amount"):
            client.step(wrong)


def test_a_live_socket_is_refused_before_the_pin_is_touched_and_a_stale_one_replaced(serve, folder):
    first = serve(*PI)
    command = [*COMMAND, "serve", *PI, "--socket", first.socket]
    second = subprocess.run(command, env=pi_environment(folder), capture_output=True, check=False)
    assert (second.returncode, b"already running" in second.stderr) == (2, True)
    assert (first.client.get()["code"], first.chip) == (256, ["start", "code 256"])
    first.process.kill()
    first.process.wait()
    assert first.socket.exists()
    assert serve(*PI).client.get()["code"] == 256


def test_a_file_in_the_sockets_place_is_kept(serve, folder):
    (folder / "socket").write_text("mine")
    assert (serve(*PI).process.wait(), (folder / "socket").read_text()) == (2, "mine")


@pytest.fixture
def state(folder):
    return folder / "state.json"


def saved(state):
    return state.exists() and json.loads(state.read_text())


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
def test_dim_leaves_the_state_file_alone(serve, state, level, code):
    state.write_text('{"version": 1, "brightness": 0.75}')
    service = serve(*PI, "--state", state, "--restore-off")
    assert (service.client.dim(level)["code"], service.stop()) == (code, 0)
    assert state.read_text() == '{"version": 1, "brightness": 0.75}'


@pytest.mark.parametrize("darken", [lambda client: client.off(), lambda client: client.set(0)])
def test_it_never_starts_dark(serve, state, darken):
    service = serve(*PI, "--state", state)
    service.client.set(0.25)
    darken(service.client)
    service.stop()
    assert serve(*PI, "--state", state).codes[-1] == 128


@pytest.mark.parametrize("darken", [lambda client: client.off(), lambda client: client.set(0)])
def test_with_restore_off_it_stays_off_and_the_pin_never_rises(serve, state, darken):
    service = serve(*PI, "--state", state)
    service.client.set(0.25)
    darken(service.client)
    service.stop()
    before = service.chip
    for _ in range(2):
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
    assert (ctl("set", "100%"), service.chip) == ((0, "", ""), ["start", "code 357"])


@pytest.mark.parametrize("release", ["47f2fb1", "f2d34db"])
def test_the_client_of_a_release_still_works(serve, release):
    command = ["git", "show", f"{release}:tps6116x_ctl/client.py"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    if done.returncode:
        pytest.skip("this is not a whole clone")
    released = {}
    exec(done.stdout, released)
    client = released["Client"](serve(*PI).socket)
    replies = [client.set(0.25), client.set(code=2, relative=True), client.step(1), client.off()]
    replies += [client.on(), client.set(1, fade=0.01), client.get()]
    assert [reply["code"] for reply in replies] == [128, 130, 511, 511, 511, 511, 511]
    assert [reply["enabled"] for reply in replies[2:5]] == [True, False, True]
    assert set(replies[-1]) == {"brightness", "code", "current", "enabled", "restarts"}
    with pytest.raises(ValueError, match="0 to 511"):
        client.set(code=512)


@pytest.mark.parametrize("options", [[], ["--restore-off"]])
@pytest.mark.parametrize(("level", "code"), [(0, 1), (307 / 511, 307), (0.75, 383), (1, 511)])
def test_state_as_the_last_release_wrote_it_opens_whole(serve, state, level, code, options):
    state.write_text(f'{{"version": 1, "brightness": {level}}}\n')
    service = serve(*PI, "--state", state, *options)
    assert (service.codes, service.client.get()["brightness"]) == ([code], level or 1 / 511)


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
    [('{"version": 1, "brightness": 0.75}', State(0.75)), (None, None), ("damaged", None)],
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
        file.keep(State(level))
        file.save()
    assert (len(caplog.records), "ead-only" in caplog.text) == (1, True)
    assert [path.read_text() for path in state.parent.iterdir()] == [content] * bool(content)
