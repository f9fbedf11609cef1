# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The service's socket and its protocol."""

import json
import socket
import stat
import subprocess
from contextlib import ExitStack, suppress

import numpy as np
import pytest
from service import COMMAND, PI, pi_environment

from tps6116x_ctl.client import LINE_LIMIT
from tps6116x_ctl.service.connections import MOST_CLIENTS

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
