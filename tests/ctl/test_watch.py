# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`watch`, against the real service."""

import json
import socket
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from service import COMMAND, PI, Device, eventually

from tps6116x_ctl import Client, NoServiceError

WATCH = b'{"command": "watch"}\n'


def test_it_gives_the_state_at_once_and_each_change_from_any_side(serve, folder):
    device = Device(folder)
    service = serve(*PI, "--backlight", "panel")
    with closing(service.client.watch()) as states:
        assert next(states) == service.client.get()
        service.client.set(0.5)  # which changes nothing
        service.client.limit(0.9)
        assert next(states)["limit"] == 0.9
        device.write(brightness=300)
        assert next(states)["brightness"] == 0.3


def test_a_fade_gives_its_start_and_its_end(serve):
    client = serve(*PI).client
    with closing(client.watch()) as states:
        next(states)
        client.set(1, fade=0.5)
        client.get()
        seen = [
            (it["fading"], it["target"], it["code"] == 511) for it in (next(states), next(states))
        ]
    assert seen == [(True, 1, False), (False, 1, True)]


@pytest.mark.parametrize(
    ("form", "first", "last"),
    [("--percent", "50", "20"), ("--json", '"code": 256', '"code": 102'), ("", "50%", "20%")],
)
def test_the_command_prints_each_form_and_goes_on_across_a_restart(
    serve, folder, form, first, last
):
    service = serve(*PI)
    command = [*COMMAND, "watch", *form.split(), "--socket", service.socket]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as watch:
        try:
            assert first in watch.stdout.readline()
            service.stop()
            serve(*PI).client.set(0.2)
            assert any(last in line for line in watch.stdout)
        finally:
            watch.kill()


def test_with_no_service_at_first_it_raises(folder):
    with pytest.raises(NoServiceError):
        next(Client(folder / "socket").watch())


def test_a_watcher_that_does_not_read_delays_nothing_and_then_gets_the_latest(serve):
    service = serve("--virtual", "--chip", "TPS61195")
    with service.connect() as watcher, watcher.makefile() as lines:
        watcher.sendall(WATCH)
        lines.readline()
        for count in range(1_500):
            service.client.limit(0.6 + count / 10_000)
        service.client.set(code=7)
        missed = 1_501 - next(n for n, it in enumerate(lines, 1) if json.loads(it)["code"] == 7)
    assert missed > 0  # so the service has not queued them


def test_an_idle_service_sleeps_beside_a_watcher_that_has_stopped_sending(serve):
    service = serve(*PI)
    process = Path("/proc", str(service.process.pid))
    with service.connect() as watcher, watcher.makefile() as lines:
        watcher.sendall(WATCH)
        watcher.shutdown(socket.SHUT_WR)
        lines.readline()
        service.client.set(code=7)
        assert json.loads(lines.readline())["code"] == 7
        eventually(
            lambda: all("S (sleeping)" in (process / "status").read_text() for _ in range(500))
        )


def test_a_watcher_that_has_gone_is_dropped_at_once(serve):
    service = serve(*PI)
    descriptors = Path("/proc", str(service.process.pid), "fd")
    with closing(service.client.watch()) as states:
        next(states)
        before = len(list(descriptors.iterdir()))
    eventually(lambda: len(list(descriptors.iterdir())) == before - 1)
