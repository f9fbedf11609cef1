# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`install` and `status` on the emulated Pi, whose kernel knows who has each pin."""

import re

import pytest
from pi_image import RELEASED_UNIT
from pi_page import succeeded

from tools.emulated_pi import boot
from tps6116x_ctl.install.device import compile_overlay

pytestmark = pytest.mark.pi

INSTALL = "tps6116xctl install --chip TPS61163A"
HOLD = "import gpiod, time; r = gpiod.request_lines('/dev/gpiochip0', {22: None}, 'door')"
STEPS = {
    "a driver's pin": f"{INSTALL} --pin D14",
    "a program's pin": f'python -c "{HOLD}; time.sleep(50)" > /dev/null 2>&1 &\n'
    f"sleep 2; {INSTALL} --pin D22",
    "released": "cp released /etc/systemd/system/tps6116x.service; systemctl daemon-reload\n"
    "systemctl start tps6116x; tps6116xctl set 40%; sleep 2\n"
    f"{INSTALL} --pin D26 --backlight",
    "no device": "tps6116xctl limit 10%; as-pi tps6116xctl status",
    "all well": "echo dtoverlay=tps6116x-tps6116x > /boot/firmware/config.txt\n"
    f"backlight-driver; {INSTALL} --pin D26 --backlight > /dev/null; tps6116xctl status",
    "the device's channel": "tps6116xctl install --root / --name b --chip TPS61163A --pwm D13",
    "stopped": "systemctl stop tps6116x; tps6116xctl status",
    "after an uninstall": f"tps6116xctl uninstall; {INSTALL} --pin D17 --pwm D19",
}


@pytest.fixture(scope="module")
def pi():
    return boot(STEPS, {"released": RELEASED_UNIT}, overlay=compile_overlay("tps6116x", 1))


def faults(result):
    return re.findall(r"^! (\S+)", result.output, re.MULTILINE)


@pytest.mark.parametrize(
    ("step", "owner"),
    [
        ("a driver's pin", "3f215040.serial: use a free pin, such as D17"),
        ("a program's pin", "door"),
        ("the device's channel", "the backlight tps6116x"),
        ("after an uninstall", "channel 1, which is taken by the kernel's device tps6116x"),
    ],
)
def test_what_the_kernel_has_given_away_is_refused_by_its_owners_name(pi, step, owner):
    assert (pi[step].status, owner in pi[step].output) == (2, True), pi[step].output


def test_a_released_install_is_taken_over_with_its_level(pi):
    result = succeeded(pi["released"])
    assert ("The service sent 40%" in result.output, "edited" in result.output) == (True, False)
    assert "no longer apply: --max=70% --backlight=panel" in result.output
    assert result.trace.play("TPS61163A", 26).log.codes[-1] == 204


def test_status_explains_a_limit_and_a_missing_device_with_no_root(pi):
    result = pi["no device"]
    assert (result.status, faults(result)) == (1, ["device", "config.txt"]), result.output
    assert "10% (limited to 10%; the level is 40%)" in result.output
    assert "Not seen without root: the pins" in result.output


def test_status_finds_nothing_wrong_with_a_light_that_holds_its_own_pin_and_channel(pi):
    output = succeeded(pi["all well"]).output
    assert ("is there" in output, "ot seen" in output) == (True, False)
    assert re.search("last error .* does not exist", output), output


def test_status_explains_a_stopped_service(pi):
    result = pi["stopped"]
    assert (result.status, faults(result)) == (1, ["service"])
    assert "sudo systemctl start tps6116x" in result.output
