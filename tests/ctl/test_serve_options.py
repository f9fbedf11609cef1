# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The options of `tps6116xctl serve`, and the systemd unit."""

import inspect
import os
import subprocess
from types import SimpleNamespace

import pytest
from rig import Rig
from service import COMMAND, PI, eventually

import adafruit_tps6116x
from tps6116x_bench import SECOND
from tps6116x_bench import cli as bench
from tps6116x_bench.shared.chips import SPECS
from tps6116x_ctl import cli
from tps6116x_ctl.hardware import make_light as hardware
from tps6116x_ctl.options.arguments import settings_from
from tps6116x_ctl.options.chips import CHIPS


@pytest.mark.parametrize(
    ("options", "line"),
    [
        ("--chip TPS61163A", "code 383, 14.97 mA"),
        ("--chip tps61163a --pin D5 --sense D6 --pwm-enable D7", "14.97 mA, acknowledged"),
        ("--chip TPS61163A --uart /dev/ttyAMA0 --pwm-enable D23", "code 383, 14.97 mA"),
        ("--chip TPS61163A --uart /dev/ttyAMA0 --ack --gate D23", "14.97 mA, acknowledged"),
        ("--chip TPS61165 --r-set 10 --uart /dev/ttyAMA5 --ack", "15.20 mA, acknowledged"),
        ("--chip TPS61158 --r-set 1000 --uart /dev/ttyAMA3", "code 27, 0.15 mA"),
        ("--chip TPS61162A --pin D17 --pwm D18", "duty 75.0% at 25000 Hz"),
        ("--chip TPS61165 --r-set 1 --bit-rate 10k", "code 27, 152.00 mA"),
        ("--chip TPS61158 --r-set 10 --pwm D18 --frequency 40k", "duty 75.0% at 40000 Hz"),
        ("--chip TPS61195 --address 0x2C", "code 191, 15.04 mA"),
        ("--chip TPS61195 --pin D17 --pwm D18", "duty 75.0% at 1000 Hz"),
    ],
)
def test_virtual_chip_prints_what_it_latches(serve, ctl, options, line):
    service = serve("--virtual", *options.split())
    assert ctl("set", "75%")[0] == 0
    assert line in service.read("out")
    ctl("set", "0%", "--fade", "0.1")
    eventually(lambda: service.client.get()["code"] == 0)
    assert "violation" not in service.read("out")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--chip TPS61163A", "--pin"),
        ("--chip TPS61164 --pin D18", "TPS61163A, TPS61165"),
        ("--chip TPS61163A --pin D18 --min 5", "such as 5%"),
        ("--chip TPS61163A --pin D18 --min 101%", "over 100%"),
        ("--chip TPS61163A --pin D18 --max 70", "such as 5%"),
        ("--chip TPS61163A --pin D18 --min 40% --max 39%", "--min 40% is over --max 39%"),
        ("--chip TPS61165 --r-set 10 --virtual --max 5%", "give 5.5% or more"),
        ("--chip TPS61163A --pin D18 --restore-off", "needs --state"),
        ("--chip TPS61163A --pin D99", "not a pin"),
        ("--chip TPS61163A --pin I2C", "not a pin"),
        ("--chip TPS61163A --pin D18 --ack", "needs --sense"),
        ("--chip TPS61163A --pin D18 --sense D18", "taken by --pin D18"),
        ("--chip TPS61163A --pin D18 --address 0x2C", "TPS61195"),
        ("--chip TPS61163A --pin D18 --r-iset 1k", "30 mA at most"),
        ("--chip TPS61163A --pin D18 --state /no/such/state", "cannot keep the state"),
        ("--chip TPS61163A --uart /dev/ttyAMA0 --pin D18", "leave one of them out"),
        ("--chip TPS61163A --uart /dev/ttyAMA0 --ack --sense D23", "RX reads the acknowledge"),
        ("--chip TPS61163A --pin D18 --gate D23", "goes with --uart"),
        ("--chip TPS61163A --pwm D18 --gate D23", "for EasyScale"),
        ("--chip TPS61163A --uart /dev/ttyAMA0 --ack --bit-rate 20k --virtual", "to see the"),
        ("--chip TPS61163A --uart /dev/ttyAMA0 --pwm D18", "for EasyScale"),
        ("--chip TPS61195 --uart /dev/ttyAMA0", "for EasyScale"),
        ("--chip TPS61163A --uart /dev/null", "not known to hold a whole frame"),
        ("--chip TPS61163A --uart /dev/ttyS0 --virtual", "mini UART"),
        ("--chip TPS61165 --pin D18", "--r-set"),
        ("--chip TPS61165 --r-set 10 --pin D17 --pwm D18", "CTRL does both"),
        ("--chip TPS61195 --bit-rate 5k", "for EasyScale"),
    ],
)
def test_senseless_options_exit_2_with_one_line_and_leave_nothing(serve, options, cause):
    service = serve(*options.split())
    assert (service.process.wait(), service.read("err").count("\n")) == (2, 1)
    assert cause in service.read("err")
    assert (service.socket.exists(), service.chip) == (False, [])


def test_on_a_pc_it_says_to_try_virtual(folder):
    pc = {"BLINKA_FORCEBOARD": "GENERIC_LINUX_PC", "BLINKA_FORCECHIP": "GENERIC_X86"}
    command = [*COMMAND, "serve", *PI, "--socket", folder / "socket"]
    done = subprocess.run(command, env=os.environ | pc, capture_output=True, text=True, check=False)
    assert (done.returncode > 0, done.stderr.count("\n"), "--virtual" in done.stderr) == (
        True,
        1,
        True,
    )


def test_every_chip_can_be_served():
    assert set(CHIPS) == set(SPECS)


@pytest.mark.parametrize("chip", CHIPS)
def test_the_table_of_abilities_agrees_with_the_chips_class(chip):
    features, takes = CHIPS[chip], inspect.signature(getattr(adafruit_tps6116x, chip)).parameters
    assert features.pin_argument in takes
    assert features.needs_resistor == ("r_set" in takes)
    assert features.resistor_argument in takes
    assert (features.has_easyscale, features.has_smbus) == ("ack" in takes, "i2c" in takes)
    assert features.has_pwm_pin == ("en" in takes)


def wiring_from(*words):
    return settings_from(cli._parse(["serve", *words])).wiring


@pytest.mark.parametrize(
    ("typed", "ohms"),
    [(".57", 0.57), ("0R57", 0.57), ("63k4", 63_400), ("0,57", 0.57), ("10Ω", 10), ("570m", 0.57)]
    + [(text, 63_400) for text in ("63400", "63.4k", "63.4 kOhms", "63_400", "63400.")],
)
def test_both_commands_read_a_resistor_the_same_way(typed, ohms):
    in_the_bench = bench.parser().parse_args(["run", "code.py", "--r-set", typed]).ohms
    assert wiring_from(*PI, "--r-set", typed).ohms == in_the_bench == pytest.approx(ohms)


def test_a_chip_a_rate_and_a_frequency_are_read_as_the_bench_reads_them():
    wiring = wiring_from("--chip", "tps61163ayffr", "--pwm", "D18", "--frequency", "0.04MHz")
    assert (wiring.chip, wiring.frequency) == ("TPS61163A", 40_000)
    for typed in ("2k5", "2.5kHz", "2.5 kbit/s"):
        assert wiring_from(*PI, "--bit-rate", typed).bit_rate == 2_500


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ("TPS61163A --pwm D12", "dtoverlay=pwm"),
        ("TPS61195", "do_i2c"),
        ("TPS61163A --uart /dev/no-such-port", "config.txt"),
    ],
)
def test_hardware_that_may_yet_come_exits_1_so_that_systemd_tries_again(serve, options, cure):
    service = serve("--chip", *options.split())
    assert (service.process.wait(), cure in service.read("err").splitlines()[-1]) == (1, True)


@pytest.mark.parametrize("typed", ["D18", "p9_13", "GPIO18", "?"])
def test_an_unknown_pin_gets_names_that_this_board_has(typed):
    pins = {name: SimpleNamespace(id=name) for name in ("P8_7", "P9_12", "P9_14", "USR0")}
    board = SimpleNamespace(**pins, I2C=print)
    with pytest.raises(ValueError, match="not a pin") as refusal:
        hardware.find_pin(lambda _: board, typed)
    suggested = str(refusal.value).partition("include ")[2].split(", ")
    assert (len(suggested), set(suggested) <= set(pins)) == (3, True)
    assert typed != "p9_13" or set(suggested[:2]) == {"P9_12", "P9_14"}


def test_address_reaches_the_driver(serve):
    service = serve("--virtual", "--chip", "TPS61195", "--address", "0x2D")  # the chip is at 0x2C
    assert "No answer from a TPS61195 at 0x2D" in service.read("err")
    assert service.process.wait() == 1


@pytest.mark.parametrize(("typed", "rate"), [("5k", 5_000), ("3200", 3_200)])
def test_bit_rate_reaches_the_wire(typed, rate):
    rig = Rig(board="pi", wiring={"pin": 18})
    hardware.make_light(wiring_from(*PI, "--bit-rate", typed), rig.host)
    (frame,) = rig.log.frames
    assert 0.9 * rate < 24 * SECOND / (frame.time - frame.began) <= rate


@pytest.mark.parametrize(
    ("options", "warnings"),
    [
        ("TPS61163A", 1),
        ("TPS61165 --r-set 10", 1),
        ("TPS61163A --pwm-enable D23", 0),
        ("TPS61165 --r-set 10 --gate D9", 0),
        ("TPS61165 --r-set 10 --gate D8", 1),
        ("TPS61163A --gate SDA", 1),
        ("TPS61163A --pwm-enable D0", 1),
        ("TPS61163A --gate D4 --pwm-enable D23", 0),
    ],
)
def test_a_uart_that_is_lit_during_a_boot_is_one_warning(serve, ctl, options, warnings):
    service = serve("--virtual", "--uart", "/dev/ttyAMA0", "--chip", *options.split())
    assert [ctl(word)[0] for word in ("off", "on")] == [0, 0]
    said = service.read("err")
    assert (said.count("full scale"), said.count("\n"), "by uart" in said) == (
        warnings,
        warnings + 1,
        True,
    )
