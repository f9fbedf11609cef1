# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The UART sender on the emulated Pi, with the kernel's PL011 driver and pyserial."""

import json

import pytest
from pi_page import as_typed, journal, succeeded
from rig import ROOT

from tools.emulated_pi import boot

pytestmark = pytest.mark.pi

RUNS = {
    "TPS61163A": (160_000, [1, 511, 0x155, 0x0AA, 256, 2, 300, 77, 510, 128]),
    "TPS61165": (2_304, [3, 31, 0b10101, 0b01010]),
    "TPS61158": (50_000, [16, 4, 30, 7]),
}
DIMMEST = 3  # a TPS61165's code after deinit(), on a UART with no gate
SERVE = "tps6116xctl serve --socket /home/pi/socket --chip TPS61163A --uart"
BY_HAND = "--chip TPS61163A --uart /dev/ttyAMA0 --pwm-enable D23"
UNIT = "/etc/systemd/system/tps6116x.service"
BY_HAND_UNIT = f"""[Service]
Type=notify
Environment="OPTIONS={BY_HAND}"
ExecStart=/usr/bin/env /opt/tps6116x/bin/tps6116xctl serve $OPTIONS --state %S/tps6116x/state.json
DynamicUser=yes
Group=video
SupplementaryGroups=gpio dialout
RuntimeDirectory=tps6116x
StateDirectory=tps6116x
LimitRTPRIO=1
"""
HANG_UP = "import fcntl, os; fcntl.ioctl(os.open('/dev/ttyAMA0', os.O_NOCTTY | 2), 0x5437)"
STEPS = {
    "no echo": "as-pi python examples/tps6116x_uart_raspberry_pi.py",
    **{
        chip: f"as-pi python uart_codes.py {chip} {rate} {' '.join(map(str, codes))}"
        for chip, (rate, codes) in RUNS.items()
    },
    "idle": "as-pi python uart_idle.py",
    "signals": "as-pi python uart_signals.py",
    "faults": "python uart_faults.py",
    "serve on a login": "chgrp tty /dev/ttyAMA0\nchmod 620 /dev/ttyAMA0\n"
    f"as-pi {SERVE} /dev/ttyAMA0 || echo $?\nchgrp dialout /dev/ttyAMA0\nchmod 660 /dev/ttyAMA0",
    "serve on the console": f"as-pi {SERVE} /dev/ttyS1",
    "unit": journal(
        f"cat > {UNIT} <<'END'\n{BY_HAND_UNIT}END\n"
        "systemctl daemon-reload; systemctl start tps6116x\n"
        "for words in 'set 25%' off on 'set 9'; do as-pi tps6116xctl $words; done"
    ),
    "second service": f"as-pi {SERVE} /dev/ttyAMA0",
    "still serving": "as-pi tps6116xctl set 10",
    "gone": f'python -c "{HANG_UP}"\ntps6116xctl set 11 || echo $?\ntps6116xctl get --json',
    "second light": f"{as_typed('Install')}\n{as_typed('Other wiring')}\n"
    "systemctl is-active tps6116x\ntest -S /run/tps6116x/socket",
    "not ours": f"tps6116xctl install {BY_HAND}",
    "replaced": f"systemctl stop tps6116x; rm {UNIT}; tps6116xctl install {BY_HAND}",
}


@pytest.fixture(scope="module")
def pi():
    scripts = (ROOT / "tests/emulated_pi/pi_scripts").glob("uart_*.py")
    return boot(STEPS, {path.name: path.read_text("utf-8") for path in scripts})


def test_with_nothing_on_rx_the_example_says_so_and_ends_dark(pi):
    result = pi["no echo"]
    assert (result.status, "Nothing came back on RX" in result.output) == (1, True)
    assert result.trace.play_uart("TPS61163A", gate_gpio=23).log.current == 0


@pytest.mark.parametrize("chip", RUNS)
def test_each_code_arrives_beside_a_busy_thread_and_a_busy_process(pi, chip):
    result, codes = succeeded(pi[chip]), RUNS[chip][1]
    log = result.trace.play_uart(chip).log
    assert (result.output, log.codes, log.violations) == ("uart 0\n", codes[:2] + codes, [])


def test_a_port_that_has_been_idle_sends_whole_frames_and_starts_with_no_flash(pi):
    result = succeeded(pi["idle"])
    log = result.trace.play_uart("TPS61165").log
    assert (result.output, log.codes, log.violations) == ("0\n", [5, 20, 11, DIMMEST], [])
    assert log.times("flash") == []


def test_signals_cause_no_error_and_no_wrong_code(pi):
    result = succeeded(pi["signals"])
    log = result.trace.play_uart("TPS61165").log
    assert (result.output, log.codes, log.violations) == ("30\n", [*range(3, 32), DIMMEST], [])


def outcomes(pi):
    return dict(line.split(": ", 1) for line in succeeded(pi["faults"]).output.splitlines())


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("console", "carries the console"),
        ("login", "carries a login"),
        ("mini UART", "whole frame"),
    ],
)
def test_an_unfit_port_is_refused_with_what_to_use(pi, name, cause):
    said = outcomes(pi)[name]
    assert (said.startswith("ValueError"), cause in said, "a GPIO pin" in said) == (True,) * 3


def test_a_port_that_fails_raises_and_no_stale_or_wrong_code_arrives(pi):
    said = outcomes(pi)
    assert all(said[name].startswith("RuntimeError") for name in ("stuck", "closed", "gone"))
    assert {said[name] for name in ("unstuck", "reopened", "reopened while off")} == {"done"}
    assert pi["faults"].trace.play_uart("TPS61165").log.codes == [31, 5, 7, 7]


def test_serve_refuses_the_console_without_changing_its_speed(pi):
    result = pi["serve on the console"]
    assert (result.status, "the console" in result.output, result.trace.uart) == (2, True, ())


def test_serve_names_the_console_and_not_a_group_for_a_port_with_a_logins_permissions(pi):
    message, status = succeeded(pi["serve on a login"]).output.splitlines()
    assert ("serial console" in message, "dialout" in message, status) == (True, False, "2")


def test_a_unit_that_was_set_up_by_hand_serves_by_uart(pi):
    result = succeeded(pi["unit"])
    trace = result.trace + pi["second service"].trace + succeeded(pi["still serving"]).trace
    log = trace.play_uart("TPS61163A", pwm_gpio=23).log
    assert ("by uart" in result.output, "full scale" in result.output) == (True, False)
    assert (log.codes, log.violations, log.times("flash")) == ([256, 128, 128, 9, 10], [], [])
    assert (pi["second service"].status, "another program" in pi["second service"].output) == (
        1,
        True,
    )


def test_the_service_answers_with_a_link_error_when_the_port_is_gone_and_goes_on(pi):
    message, status, state = succeeded(pi["gone"]).output.splitlines()
    assert ("serial port" in message, status, json.loads(state)["code"]) == (True, "1", 10)


def test_the_pages_second_service_runs_beside_the_first(pi):
    log = succeeded(pi["second light"]).trace.play("TPS61165", 17).log
    assert log.current == pytest.approx(0.3 * 20, abs=0.3)


def test_install_refuses_a_unit_that_it_did_not_write_and_its_level_outlasts_its_removal(pi):
    assert (pi["not ours"].status, "Remove it" in pi["not ours"].output) == (2, True)
    assert succeeded(pi["replaced"]).trace.play_uart("TPS61163A", pwm_gpio=23).log.codes[-1] == 11
