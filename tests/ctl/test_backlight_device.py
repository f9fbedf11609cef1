# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`serve --backlight`, on plain files. The emulated Pi has the kernel's own device."""

import os
import shutil
import socket
from pathlib import Path

import pytest
from service import PI, Device, eventually


@pytest.mark.parametrize(
    ("maximum", "value", "code"),
    [(1000, 300, 153), (1000, 0, 0), (1000, 1, 1), (255, 255, 511), (7, 1, 73), (65_535, 1, 1)],
)
def test_a_write_sets_that_share_and_only_0_is_dark(virtual_service, maximum, value, code):
    service = virtual_service(maximum_value=maximum)
    service.write(brightness=value)
    service.wait(1)
    assert service.rig.log.codes == [256, code]


def test_the_services_level_wins_at_the_start(virtual_service):
    service = virtual_service()
    service.wait(1)
    assert (service.device.shows, service.rig.log.codes) == ((500, 0), [256])


@pytest.mark.parametrize(("value", "shown"), [(1, 102), (1000, 699), (400, 400)])
def test_a_level_that_min_or_max_changed_is_written_back_after_a_quiet_spell(
    virtual_service, value, shown
):
    service = virtual_service(minimum=0.1, maximum=0.7)
    for _ in range(5):
        service.write(brightness=value)
        service.wait(0.05)
        assert service.device.shows == (value, 0)
    service.wait(0.1)
    assert service.device.shows == (shown, 0)


@pytest.mark.parametrize("value", [200, 900])
def test_a_write_ends_a_fade_even_if_it_is_the_fades_target(virtual_service, value):
    service = virtual_service()
    service.ask("set", brightness=0.9, fade=60)
    service.wait(1)
    assert (service.ask("get")["fading"], service.device.shows) == (True, (900, 0))
    service.write(brightness=value)
    state = service.ask("get")
    assert (state["fading"], state["brightness"]) == (False, value / 1000)


def test_a_fade_is_written_back_once_and_its_level_is_not_rounded(virtual_service, monkeypatch):
    service, written, write = virtual_service(maximum_value=10), [], Path.write_bytes
    monkeypatch.setattr(Path, "write_bytes", lambda *it: (written.append(it[1]), write(*it)))
    service.ask("set", brightness=0.777, fade=0.5)
    service.wait(1)
    assert (written, service.ask("get")["brightness"]) == ([b"8\n"], 0.777)


def test_a_lit_panel_never_shows_0(virtual_service):
    service = virtual_service(maximum_value=7)
    service.ask("set", code=1)
    assert service.device.shows == (1, 0)


@pytest.mark.parametrize("off", [1, 4])
@pytest.mark.parametrize(("value", "code"), [(200, 102), (0, 0)])
def test_a_level_written_while_the_power_is_off_is_kept(virtual_service, off, value, code):
    service = virtual_service()
    service.write(bl_power=off)
    service.write(brightness=value)
    service.wait(1)
    assert (service.rig.log.current, service.device.shows) == (0, (value, off))
    service.write(bl_power=0)
    service.wait(1)
    assert (service.rig.log.codes[1:], service.device.shows) == ([code] * bool(code), (value, 0))


@pytest.mark.parametrize("first", ["brightness", "bl_power"])
@pytest.mark.parametrize("power", [0, 4])
def test_two_writes_that_are_read_together_end_as_in_the_kernel(virtual_service, first, power):
    service = virtual_service()
    service.write(bl_power=4 - power)
    seen = len(service.rig.log.codes)
    values = {"brightness": 200, "bl_power": power}
    service.write(**{first: values.pop(first)}, **values)
    service.wait(1)
    assert service.rig.log.codes[seen:] == ([] if power else [102])


def test_its_own_off_is_a_brightness_of_0_and_its_on_clears_bl_power(virtual_service):
    service = virtual_service()
    service.ask("off")
    assert service.device.shows == (0, 0)
    service.write(bl_power=0)
    service.wait(1)
    assert (service.device.shows, service.rig.log.codes) == ((500, 0), [256, 256])
    service.write(bl_power=4)
    service.wait(1)
    service.ask("on")
    assert service.device.shows == (500, 0)


def test_a_write_through_a_file_that_stays_open_counts_and_opening_it_does_not(virtual_service):
    service = virtual_service()
    service.ask("dim", brightness=0.1)
    with (service.device.folder / "brightness").open("r+b", buffering=0) as file:
        service.wait(1)
        assert service.ask("get")["dimmed"]
        for value, level in ((b"100", 0.1), (b"300", 0.3)):  # the first is what it holds already
            os.pwrite(file.fileno(), value, 0)
            service.loop.attend()
            service.wait(1)
            assert service.ask("get")["level"] == level


def test_an_idle_service_has_no_timer(virtual_service):
    service = virtual_service()
    service.write(brightness=1)
    service.wait(5)
    assert service.loop.due is None


def test_a_read_only_device_is_named_once_and_followed_when_it_opens(
    virtual_service, monkeypatch, caplog
):
    def refuse(*_):
        raise PermissionError

    with monkeypatch.context() as patch:
        patch.setattr(os, "access", lambda path, _: "panel" not in str(path))
        patch.setattr(Path, "write_bytes", refuse)
        service = virtual_service()
        for level in (0.2, 0.3):
            service.ask("set", brightness=level)
            service.wait(5)
    assert (caplog.text.count("read-only"), "udev rule" in caplog.text) == (1, True)
    assert (service.rig.log.codes, service.device.shows) == ([256, 102, 153], (777, 4))
    (service.device.folder / "brightness").chmod(0o664)
    service.loop.attend()
    assert service.device.shows == (300, 0)


def test_a_unit_that_forbids_netlink_still_finds_a_late_device(virtual_service, monkeypatch):
    monkeypatch.setattr(socket, "AF_NETLINK", -2)
    service = virtual_service()
    shutil.rmtree(service.device.folder.parent)
    service.ask("set", brightness=0.2)
    device = Device(service.settings.state.parent)
    service.wait(2)
    assert device.shows == (200, 0)


def test_the_real_service_follows_a_device_that_comes_late_and_a_burst(serve, folder):
    (folder / "backlights").mkdir()
    service = serve(*PI, "--backlight", "panel")
    service.client.set(0.01)
    assert (service.codes, service.read("err").count("does not exist")) == ([256, 5], 1)
    device = Device(folder)
    eventually(lambda: device.shows == (10, 0))
    for value in range(100, 401):
        device.write(brightness=value)
    assert (service.client.get()["code"], service.codes[-1], device.shows) == (204, 204, (400, 0))


@pytest.mark.parametrize("name", ["", "..", "a/b", "a b"])
def test_a_name_that_no_device_can_have_is_refused(serve, name):
    service = serve(*PI, "--backlight", name)
    assert (service.process.wait(), "such as panel" in service.read("err")) == (2, True)
