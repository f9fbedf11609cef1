# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`serve --backlight`, on plain files. The emulated Pi has the kernel's own device."""

import errno
import os
import socket
from unittest import mock

import pytest
from inotify_simple import Event, flags
from service import PI, Device, eventually
from virtual_service import KernelDevice

from tps6116x_ctl.service.sysfs_files import open_files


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


def test_a_fade_is_written_back_once_and_its_level_is_not_rounded(virtual_service):
    service = virtual_service(maximum_value=10)
    service.device.own_writes.clear()
    service.ask("set", brightness=0.777, fade=0.5)
    service.wait(1)
    assert service.device.own_writes == [("brightness", 8)]
    assert service.ask("get")["brightness"] == 0.777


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


def test_a_write_of_the_same_brightness_counts_and_opening_the_file_does_not(virtual_service):
    service = virtual_service()
    service.ask("dim", brightness=0.1)
    Device.write(service.device, brightness=100)  # a truncation is an event for inotify alone
    service.wait(1)
    assert service.ask("get")["dimmed"]
    service.write(brightness=100)
    assert service.ask("get")["level"] == 0.1


@pytest.mark.parametrize(("last", "is_lit"), [(b"4", False), (b"0", True)])
def test_an_unchanged_bl_power_counts_only_when_the_file_is_closed(virtual_service, last, is_lit):
    service = virtual_service()
    service.ask("off")
    with (service.device.folder / "bl_power").open("r+b", buffering=0) as file:
        for value in (b"0", last):  # on sysfs, a shell's truncation looks like the first
            os.pwrite(file.fileno(), value, 0)
            service.ask("get")
            service.wait(1)
            assert service.rig.log.codes == [256]
    service.ask("get")
    assert (service.share > 0) == is_lit


def test_closing_bl_power_counts_for_nothing_unless_an_unchanged_value_waits(virtual_service):
    service = virtual_service()
    service.write(bl_power=4)
    with (service.device.folder / "bl_power").open("r+b", buffering=0) as file:
        os.pwrite(file.fileno(), b"0", 0)
        service.loop.attend()
        service.ask("off")
    (service.device.folder / "bl_power").open("r+b").close()
    assert (service.ask("get")["enabled"], service.rig.log.codes) == (False, [256, 256])


@pytest.mark.parametrize(
    "uevent",
    [
        {},  # as from `udevadm trigger`
        {"name": "other", "source": "SOURCE=sysfs"},
        {"subsystem": "leds", "source": "SOURCE=sysfs"},
    ],
)
def test_a_uevent_that_is_no_write_to_this_device_is_no_request(virtual_service, uevent):
    service, uevent = virtual_service(), dict(uevent)
    service.ask("dim", brightness=0.1)
    service.device.send("change", uevent.pop("source", ""), **uevent)
    assert service.ask("get")["dimmed"]


@pytest.mark.parametrize("takes", [0.01, 0.35])
@pytest.mark.parametrize("is_on", [True, False])
def test_a_device_that_comes_before_its_driver_is_ready_changes_nothing(
    virtual_service, takes, is_on
):
    service = virtual_service()
    service.ask("set", brightness=0.3)
    service.ask("on" if is_on else "off")
    service.wait(2)  # so that no save of the state wakes the loop later
    service.device.come_again(is_ready=False)
    service.loop.attend()
    service.wait(takes if is_on else 0.01)
    service.device.store_the_default()
    service.wait(1)
    assert (service.device.shows, service.loop.due) == ((300 if is_on else 0, 0), None)
    assert service.share == pytest.approx(0.3 if is_on else 0, abs=0.002)


def test_a_write_that_comes_just_before_the_services_own_is_not_overwritten(virtual_service):
    service = virtual_service()
    service.loop._perform({"command": "set", "brightness": 0.2})
    service.device.write(brightness=700)
    service.loop._write_back()
    service.wait(0.01)
    assert (service.device.shows, service.rig.chip.code) == ((700, 0), 358)


def test_a_write_that_comes_just_after_the_services_own_counts(virtual_service):
    service = virtual_service()
    service.device.after_own_write = lambda: service.device.write(brightness=700)
    service.ask("set", brightness=0.2)
    service.wait(0.01)
    assert (service.device.shows, service.rig.chip.code) == ((700, 0), 358)


def test_a_0_in_brightness_keeps_the_panel_dark_only_until_another_level_is_set(virtual_service):
    service = virtual_service()
    service.write(brightness=0)
    service.ask("set", brightness=0.3)
    service.wait(1)
    service.write(bl_power=4)
    service.write(bl_power=0)
    assert service.share == pytest.approx(0.3, abs=0.002)


def test_a_new_device_does_not_have_the_old_ones_bl_power(virtual_service):
    service = virtual_service()
    service.write(bl_power=4)
    service.wait(1)
    service.device.come_again(is_ready=True)
    service.loop.attend()
    service.wait(1)
    service.write(brightness=700)
    assert service.share == pytest.approx(0.7, abs=0.002)


def test_an_overflow_of_the_uevents_makes_it_look_for_the_device_again(virtual_service):
    service = virtual_service()
    files = service.loop._device._files
    files._uevents = mock.Mock(
        recv=mock.Mock(side_effect=[OSError(errno.ENOBUFS, ""), BlockingIOError])
    )
    assert (files.take_writes(), files.is_stale) == (set(), True)
    files._uevents = None


def test_after_an_overflow_of_inotify_a_changed_bl_power_still_counts(virtual_service, monkeypatch):
    service = virtual_service()
    service.device.write(bl_power=4)
    inotify = service.loop._device._files._inotify
    inotify.read(timeout=0)
    with monkeypatch.context() as patch:
        patch.setattr(inotify, "read", lambda timeout: [Event(-1, flags.Q_OVERFLOW, 0, "")])
        service.loop.attend()
    assert service.share == 0


def test_an_idle_service_has_no_timer(virtual_service):
    service = virtual_service()
    service.write(brightness=1)
    service.wait(5)
    assert service.loop.due is None


def test_a_read_only_device_is_named_once_and_followed_when_it_opens(
    virtual_service, monkeypatch, caplog
):
    with monkeypatch.context() as patch:
        patch.setattr(os, "access", lambda path, _: "panel" not in str(path))
        patch.setattr(KernelDevice, "refusal", PermissionError())
        service = virtual_service()
        for level in (0.2, 0.3):
            service.ask("set", brightness=level)
            service.wait(5)
        assert service.loop.due is None
    assert (caplog.text.count("read-only"), "udev rule" in caplog.text) == (1, True)
    assert (service.rig.log.codes, service.device.shows) == ([256, 102, 153], (777, 4))
    (service.device.folder / "brightness").chmod(0o664)
    service.loop.attend()
    assert service.device.shows == (300, 0)


def test_a_unit_that_forbids_netlink_does_without_uevents(monkeypatch):
    monkeypatch.setattr(socket, "AF_NETLINK", -2)
    assert not open_files("panel").has_uevents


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
    assert (service.process.wait(), "such as tps6116x" in service.read("err")) == (2, True)
