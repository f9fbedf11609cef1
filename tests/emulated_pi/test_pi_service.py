# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The Pi page, followed on the emulated Pi: the unit, hardware PWM, and a start on a terminal."""

import json

import pytest
from pi_page import as_typed, journal, succeeded
from rig import ROOT

from tools.emulated_pi import Trace, boot

pytestmark = pytest.mark.pi

SERVE = "as-pi tps6116xctl serve --socket /home/pi/socket --chip"
NOBODY = "setpriv --reuid 4000 --regid 4000 --clear-groups"


UNTIL_SERVING = "for _ in $(seq 30); do sleep 1; tps6116xctl get 2> /dev/null && break; done"
STEPS = {
    "no overlay": f"{SERVE} TPS61163A --pin D17 --pwm D18",
    "slow PWM, early": f"{SERVE} TPS61195 --pwm D18",
    "no I2C": f"{SERVE} TPS61195",
    "example on a terminal": "as-pi on-a-terminal never python examples/tps6116x_raspberry_pi.py",
    "serve on a terminal": f"on-a-terminal serving {SERVE} TPS61163A --pin D18",
    "early Ctrl-C": f"on-a-terminal 0.25 {SERVE} TPS61163A --pin D18; ls /home/pi",
    "install": as_typed("Install"),
    "start": as_typed("Start the service") + "\nsleep 2",
    # QEMU has no pulls, and a pin keeps its last level. So the line is left low, as by a pull-down.
    "self-test": "tps6116xctl off\n"
    """sed -i 's/^PULL = None/PULL = "down"/' examples/tps6116x_selftest.py\n"""
    f"{as_typed('The self-test')}\ntps6116xctl on; sleep 2",
    "socket": "stat -c '%a %G' /run/tps6116x/socket",
    "stranger": f"{NOBODY} tps6116xctl get",
    "identity": "grep -E '^(Uid|CapEff)' /proc/$(systemctl show -P MainPID tps6116x)/status",
    "restart": "systemctl restart tps6116x; as-pi tps6116xctl get --json",
    "read-only": journal(
        "systemctl stop tps6116x; mount --bind /var /var; mount -o remount,bind,ro /var\n"
        "systemctl start tps6116x; tps6116xctl get; tps6116xctl set 60%; sleep 3\n"
        "systemctl stop tps6116x; umount /var"
    ),
    "PWM driver missing": journal(
        as_typed("Hardware PWM").replace(" --pwm D18", " --pwm D18 || sleep 12")
    ),
    "PWM": f"pwm-overlay\n{UNTIL_SERVING}\nas-pi tps6116xctl set 25%; sleep 2",
    "PWM stopped": "systemctl stop tps6116x",
    "PWM after a stop": journal("systemctl start tps6116x; tps6116xctl get"),
    "PWM after a kill": journal(f"systemctl kill -s KILL tps6116x\n{UNTIL_SERVING}"),
    "PWM in use": f"{SERVE} TPS61165 --r-set 10 --pwm D18",
}


@pytest.fixture(scope="module")
def pi():
    return boot(STEPS)


def test_the_pages_commands_set_a_level_with_no_reboot(pi):
    assert ("The service sent 50%" in pi["start"].output, "reboot" in pi["start"].output) == (
        True,
        False,
    )
    succeeded(pi["install"])
    log = succeeded(pi["start"]).trace.play("TPS61163A", 18).log
    assert (log.codes[0], log.codes[-1], len(log.times("start"))) == (256, 153, 1)
    assert log.codes == sorted(log.codes, reverse=True)


def test_the_pages_self_test_runs_on_blinka(pi):
    result = succeeded(pi["self-test"])
    assert result.output.splitlines()[-1].startswith("UNCONFIRMED"), result.output


def test_unit_has_no_privilege_and_only_the_group_video_may_use_it(pi):
    _, uid, *_, capabilities = succeeded(pi["identity"]).output.split()
    assert (int(uid) > 0, int(capabilities, 16), pi["socket"].output) == (True, 0, "660 video\n")
    assert (pi["stranger"].status, "join its group" in pi["stranger"].output) == (1, True)


def test_level_is_kept_across_a_restart_of_the_unit(pi):
    result = succeeded(pi["restart"])
    assert json.loads(result.output)["brightness"] == 0.3
    assert set(result.trace.play("TPS61163A", 18).log.codes) == {153}


def test_on_a_read_only_card_the_unit_reads_its_state_warns_once_and_serves(pi):
    result = succeeded(pi["read-only"])
    assert (result.output.count("read-only"), "brightness 30%" in result.output) == (1, True)
    assert result.trace.play("TPS61163A", 18).log.codes[-1] == 307


def test_unit_names_the_cure_and_keeps_trying_until_the_pwm_driver_loads(pi):
    result = succeeded(pi["PWM driver missing"])
    assert (result.output.count("dtoverlay=pwm") > 3, result.trace.edges(17)) == (True, [])
    assert "the light did not come up: 25000 Hz needs hardware PWM" in result.output
    assert "brightness 30%" in succeeded(pi["PWM"]).output


def test_the_pages_command_dims_by_hardware_pwm(pi):
    trace = succeeded(pi["PWM"]).trace
    assert trace.duties[-1][1:] == (40_000, pytest.approx(0.25, abs=0.001))
    assert ([level for _, level in trace.edges(17)], trace.edges(18)) == ([True], [])


def test_hardware_pwm_is_left_running_by_a_stop(pi):
    assert succeeded(pi["PWM stopped"]).trace.duties == ()


@pytest.mark.parametrize("name", ["PWM after a stop", "PWM after a kill"])
def test_pwm_channel_is_taken_back_with_a_message_and_no_flash(pi, name):
    result = succeeded(pi[name])
    assert "brightness 25%" in result.output and "took back" in result.output
    shares = [duty.share for duty in result.trace.duties]
    assert shares[-1] == max(shares) == pytest.approx(0.25, abs=0.001)
    assert result.trace.edges(17)[-1][0] > result.trace.duties[-1].time


def test_pwm_channel_of_a_live_service_is_not_taken(pi):
    result = pi["PWM in use"]
    assert (result.status, result.trace, "another" in result.output) == (2, Trace(), True)


@pytest.mark.parametrize(("name", "cure"), [("no overlay", "dtoverlay=pwm"), ("no I2C", "do_i2c")])
def test_what_is_not_turned_on_is_named_in_one_line(pi, name, cure):
    result = pi[name]
    assert (result.status, result.output.count("\n"), cure in result.output) == (1, 1, True)
    assert cure in (ROOT / "docs/setup.md").read_text("utf-8")


def test_software_pwm_does_not_take_the_pin_from_a_driver_that_is_still_to_load(pi):
    result = pi["slow PWM, early"]
    assert (result.status, result.trace, "not loaded yet" in result.output) == (1, Trace(), True)


def test_example_asks_nothing_on_a_terminal(pi):
    assert pi["example on a terminal"].output == "Using bitbang\n\nstatus 0\n"


def test_serve_asks_nothing_on_a_terminal_and_ends_at_ctrl_c(pi):
    first, *_, last = pi["serve on a terminal"].output.splitlines()
    assert (first.startswith("tps6116xctl: serving"), last) == (True, "status 0")


def test_ctrl_c_while_serve_starts_ends_it_before_the_light_comes_on(pi):
    result = pi["early Ctrl-C"]
    assert (result.output.split(), result.trace.edges(18)) == (["^C", "status", "0", "clone"], [])
