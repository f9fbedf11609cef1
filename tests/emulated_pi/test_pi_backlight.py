# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`install --backlight` and Debian's brightnessctl, on the kernel's own pwm-backlight driver."""

import json

import pytest
from pi_page import journal, succeeded

from tools.emulated_pi import boot
from tps6116x_ctl.install.device import compile_overlay

pytestmark = pytest.mark.pi

DEVICE = "/sys/class/backlight/panel"
INSTALL = "tps6116xctl install --chip TPS61163A --backlight panel"
SHOW = f"sleep 0.5; echo $(cat {DEVICE}/brightness {DEVICE}/bl_power)"
PID = "$(systemctl show -P MainPID tps6116x)"
AWKWARD = "/srv/a b%n$HOME\"'\\\nUser=root"


def by_brightnessctl(*values):
    return "".join(f"as-pi brightnessctl -q set {value}; sleep 0.3\n" for value in values) + SHOW


def by_the_shell(*writes):
    lines = (f"as-pi sh -c 'echo {value} > {DEVICE}/{name}'; sleep 0.3\n" for name, value in writes)
    return "".join(lines) + SHOW


STEPS = {
    "install": journal(f"{INSTALL} --pin D18\nas-pi tps6116xctl set 1%"),
    "overlay": "busybox xxd -p /boot/firmware/overlays/tps6116x-panel.dtbo",
    "device comes": journal(f"backlight-driver\n{SHOW}; cat {DEVICE}/max_brightness"),
    "brightnessctl": by_brightnessctl("30%", "+5%", "0", "1", "100%"),
    "power off": by_the_shell(("bl_power", 4), ("brightness", 200)),
    "power on": by_the_shell(("bl_power", 0)),
    "own off": f"as-pi tps6116xctl off\n{SHOW}\n" + by_the_shell(("bl_power", 1)),
    "own on": f"as-pi tps6116xctl set 307 --fade 0.3\n{SHOW}\nas-pi tps6116xctl get --json",
    "burst": f"for level in $(seq 100 400); do echo $level > {DEVICE}/brightness; done\n{SHOW}",
    "idle": f"sleep 3; for _ in 1 2; do grep ctxt /proc/{PID}/status; sleep 10; done",
    "reboot": "tps6116xctl set 1%; systemctl stop tps6116x; busybox rmmod pwm_bl\n"
    f"backlight-driver; echo 4 > {DEVICE}/bl_power; systemctl start tps6116x\n{SHOW}",
    "device returns": f"busybox rmmod pwm_bl; backlight-driver\n{SHOW}",
    "late, as root": "systemctl stop tps6116x; busybox rmmod pwm_bl\n"
    "chrt -f 2 tps6116xctl serve --chip TPS61163A --pin D18 --backlight panel --socket /run/s &\n"
    "sleep 3; tps6116xctl set 20% --socket /run/s; backlight-driver\n"
    f"{SHOW}; tps6116xctl get --percent --socket /run/s; kill $!; wait",
    "uart": f"{INSTALL} --uart /dev/ttyAMA0 --pwm-enable D23 --max 80% > /dev/null\n"
    + by_brightnessctl("25%", "100%"),
    "awkward text": 'mkdir -p "$(cat awkward)"; chmod 777 "$(cat awkward)"\n'
    f'{INSTALL} --pin D18 --state "$(cat awkward)/state" > /dev/null\n'
    f'sleep 2; test -s "$(cat awkward)/state"; cat /proc/{PID}/cmdline',
    "private": "mkdir -m 700 /home/pi/own; cp -a /opt/tps6116x /home/pi/own\n"
    "/home/pi/own/tps6116x/bin/python -m tps6116x_ctl install --chip TPS61163A --pin D18",
    "uninstall": "tps6116xctl uninstall > /dev/null; systemctl is-active tps6116x || true\n"
    "busybox find /boot /etc/udev /etc/systemd /var/lib/private ! -type d"
    " | grep -e tps6116x -e panel",
}


@pytest.fixture(scope="module")
def pi():
    return boot(STEPS, {"awkward": AWKWARD}, overlay=compile_overlay("panel", 1))


def on_the_gpio(pi, last):
    """The chip's log, from the first step to that one."""
    names = list(STEPS)[: list(STEPS).index(last) + 1]
    first, *rest = (succeeded(pi[name]).trace for name in names)
    return sum(rest, first).play("TPS61163A", 18).log


def codes_in(pi, name):
    before = list(STEPS)[list(STEPS).index(name) - 1]
    return on_the_gpio(pi, name).codes[len(on_the_gpio(pi, before).codes) :]


def test_install_writes_the_overlay_that_this_pi_was_booted_with(pi):
    assert bytes.fromhex(succeeded(pi["overlay"]).output) == compile_overlay("panel", 1)


def test_a_missing_device_is_named_once_and_the_panel_is_lit(pi):
    assert succeeded(pi["install"]).output.count("does not exist") == 1
    assert on_the_gpio(pi, "install").codes == [256, 5]


def test_a_late_device_shows_the_services_level_and_moves_no_pin(pi):
    result = succeeded(pi["device comes"])
    assert (result.output.split("\n")[:2], result.trace.writes) == (["10 0", "1000"], ())
    assert "read-only" not in result.output


def test_brightnessctl_puts_each_code_on_a_gpio(pi):
    assert codes_in(pi, "brightnessctl") == [153, 179, 0, 1, 511]
    assert pi["brightnessctl"].output == "1000 0\n"


def test_a_level_written_while_the_power_is_off_is_kept_for_later(pi):
    assert (on_the_gpio(pi, "power off").current, pi["power off"].output) == (0, "200 4\n")
    assert (codes_in(pi, "power off"), codes_in(pi, "power on")) == ([], [102])


def test_the_shells_truncation_of_bl_power_is_not_taken_for_a_write_of_0(pi):
    assert (codes_in(pi, "own off"), pi["own off"].output) == ([], "0 0\n200 1\n")


def test_lighting_the_panel_clears_bl_power_and_the_write_back_rounds_nothing(pi):
    shown, state = succeeded(pi["own on"]).output.splitlines()
    assert (shown, json.loads(state)["brightness"]) == ("601 0", 307 / 511)
    assert len(codes_in(pi, "own on")) > 10


def test_after_a_burst_the_chip_has_the_last_level(pi):
    assert (codes_in(pi, "burst")[-1], pi["burst"].output) == (204, "400 0\n")


def test_an_idle_service_never_wakes(pi):
    lines = succeeded(pi["idle"]).output.splitlines()
    assert (len(lines), lines[:2]) == (4, lines[2:])


def test_the_services_level_wins_at_a_start_and_when_the_device_returns(pi):
    assert (set(codes_in(pi, "reboot")), codes_in(pi, "device returns")) == ({5}, [])
    assert pi["reboot"].output == pi["device returns"].output == "10 0\n"


def test_a_device_that_is_not_ready_for_roots_first_write_does_not_turn_the_light_off(pi):
    result = succeeded(pi["late, as root"])
    assert result.output.endswith("200 0\n20\n")
    assert result.trace.play("TPS61163A", 18).log.codes == [256, 102]


def test_brightnessctl_puts_each_code_on_the_uart_and_max_is_written_back(pi):
    log = succeeded(pi["uart"]).trace.play_uart("TPS61163A", pwm_gpio=23).log
    assert (log.codes, log.violations, pi["uart"].output) == ([5, 128, 408], [], "798 0\n")


def test_an_options_text_reaches_the_service_as_it_was_typed(pi):
    assert f"--state={AWKWARD}/state" in succeeded(pi["awkward text"]).output.split("\0")


def test_a_python_in_a_private_folder_is_refused_with_the_cure(pi):
    result = pi["private"]
    assert (result.status, "/home/pi/own is private" in result.output) == (2, True)
    assert ("/opt" in result.output, result.trace.writes) == (True, ())


def test_uninstall_leaves_only_the_state_file(pi):
    assert succeeded(pi["uninstall"]).output == "inactive\n/var/lib/private/tps6116x/state.json\n"
