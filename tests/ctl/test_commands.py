# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116xctl`: each command, against the real service."""

import json
import os
import shutil
import subprocess
import sys
from importlib.resources import files
from types import SimpleNamespace

import pytest
from rig import Rig
from service import COMMAND, PI, eventually

from tps6116x_bench import SECOND
from tps6116x_bench.shared.chips import SPECS
from tps6116x_ctl import cli, hardware


def test_commands_reach_the_chip_with_no_restart(serve, ctl):
    service = serve(*PI)
    commands = {"25%": 128, "307": 307, "+10%": 358, "20%-": 256, "+4": 260, "60-": 200, "0,5%": 3}
    commands |= {"2.%": 10, ".5%": 3, "+.5%": 5, ",25%-": 4}
    for value, code in commands.items():
        assert (ctl("set", value), service.codes[-1]) == ((0, "", ""), code), value
    assert service.chip == ["start", *(f"code {code}" for code in (256, *commands.values()))]


def test_the_command_as_a_process_imports_no_blinka_and_no_driver(serve):
    service = serve(*PI)
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "get", "--json", "--socket"]
    done = subprocess.run([*command, service.socket], capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "tps6116x_ctl.client" in imported
    assert not imported & {"board", "micropython", "adafruit_blinka", "adafruit_tps6116x"}
    assert json.loads(done.stdout) == {
        "brightness": 0.5,
        "code": 256,
        "current": pytest.approx(10, abs=0.01),
        "enabled": True,
        "restarts": 0,
    }


def test_get_is_readable(serve, ctl):
    serve(*PI, "--r-iset", "126.8k")
    lines = ["brightness 50%", "code 256", "current 5.00 mA", "enabled yes", "restarts 0"]
    assert [" ".join(line.split()) for line in ctl("get")[1].splitlines()] == lines


def test_get_percent_is_a_whole_number_and_0_only_when_dark(serve, ctl):
    serve(*PI)
    shown = {"set 29%": 29, "off": 0, "set 1": 1, "set 0%": 0, "set 511": 100, "dim 7.6%": 8}
    for words, number in shown.items():
        ctl(*words.split())
        assert ctl("get", "--percent") == (0, f"{number}\n", ""), words
    assert ctl("get", "--percent", "--json")[0] == 2


def test_relative_steps_stop_at_the_dimmest_and_at_full(serve, ctl):
    service = serve(*PI)
    for words, code in (
        ("set 90%-", 1),
        ("down", 1),
        ("set +150%", 511),
        ("up", 511),
        ("set 999-", 1),
    ):
        assert (ctl(*words.split())[0], service.codes[-1]) == (0, code), words


def test_up_and_down_are_even_to_the_eye(serve, ctl):
    service = serve(*PI)
    for word in ("up", "up", "down", "down", "down"):
        ctl(word)
    seen = [(code / 511) ** (1 / 2.2) - 0.5 ** (1 / 2.2) for code in service.codes]
    assert seen == pytest.approx([0, 0.05, 0.1, 0.05, 0, -0.05], abs=0.002)


@pytest.mark.parametrize("dark", ["off", "set 0", "set 0%"])
def test_from_dark_down_stays_dark_and_on_up_and_set_light(serve, ctl, dark):
    service = serve(*PI)

    def lit_after(words):
        assert (ctl(*dark.split())[0], ctl(*words.split())[0]) == (0, 0)
        state = service.client.get()
        return state["enabled"] and state["code"]

    assert (lit_after("down"), lit_after("set 10%-"), lit_after("on")) == (0, 0, 256)
    assert (lit_after("set 25%"), lit_after("up") > 0) == (128, True)
    assert not [line for line in service.chip if line.startswith("violation")]


@pytest.mark.parametrize("value", ["100%", "511"])
def test_fade_returns_at_once_moves_one_way_and_arrives(serve, ctl, value):
    service = serve(*PI)
    assert ctl("set", value, "--fade", "600")[0] == 0
    assert service.client.get()["code"] < 300
    ctl("set", value, "--fade", "500ms")
    eventually(lambda: service.codes[-1] == 511)
    assert service.codes == sorted(service.codes)
    assert len(set(service.codes)) > 2


def test_each_command_takes_a_fade(serve, ctl):
    service = serve(*PI)
    ctl("set", "25%")
    ends = {"up": 156, "down": 128, "off": 0, "on": 128, "toggle": 0}
    for word, code in (*ends.items(), ("toggle", 128)):
        seen = len(service.codes)
        assert ctl(word, "--fade", "0.3") == (0, "", "")
        eventually(
            lambda code=code: (state := service.client.get())["code"] * state["enabled"] == code
        )
        assert len(set(service.codes[seen:])) > 2, word


def test_dim_takes_a_level_or_a_code_and_no_amount(serve, ctl):
    service = serve(*PI)
    assert ctl("dim", "10%", "--fade", "0.1") == (0, "", "")
    eventually(lambda: service.codes[-1] == 51)
    assert (ctl("dim", "20")[0], service.codes[-1]) == (0, 20)
    for wrong in ("+5%", "5%-", "0.1", "101%", "512"):
        status, _, err = ctl("dim", wrong)
        assert (status, err.count("\n"), service.codes[-1]) == (2, 1, 20), wrong
    assert (ctl("on")[0], service.codes[-1]) == (0, 256)


def test_a_new_change_takes_over_from_a_fade(serve, ctl):
    service = serve(*PI)
    ctl("set", "100%", "--fade", "20")
    eventually(lambda: service.codes[-1] > 256)
    ctl("set", "7")
    assert [service.client.get()["code"] for _ in range(200)] == [7] * 200
    assert service.codes[-1] == 7


@pytest.mark.parametrize(
    "words",
    [
        "101%",
        "512",
        "0.5",
        "half",
        "+10%-",
        "-10%",
        "nan%",
        "5 --fade -1",
        "5 --fade 99999",
        "512 --fade 1",
    ],
)
def test_bad_value_exits_2_and_changes_nothing(serve, ctl, words):
    service = serve(*PI)
    ctl("off")
    before = (service.client.get(), service.chip)
    status, out, err = ctl("set", *words.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert (service.client.get(), service.chip) == before


def test_with_no_service_one_line_says_how_to_start_it(ctl):
    status, out, err = ctl("up")
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert "tps6116xctl serve" in err


def test_failed_link_is_reported_and_the_service_lives_on(serve, ctl, folder):
    service = serve(*PI, "--ack", "--sense", "D23")
    (folder / "deaf").touch()
    for words in (["9"], ["9", "--fade", "1"]):
        status, _, err = ctl("set", *words)
        assert (status, "No acknowledge" in err) == (1, True)
    (folder / "deaf").unlink()
    assert ctl("on")[0] == 0
    state = service.client.get()
    assert (state["code"], service.codes[-1], state["restarts"] > 0) == (256, 256, True)


@pytest.mark.parametrize(
    ("options", "line"),
    [
        ("--chip TPS61163A", "code 383, 14.97 mA"),
        ("--chip tps61163a --pin D5 --sense D6 --pwm-enable D7", "14.97 mA, acknowledged"),
        ("--chip TPS61163A --uart /dev/ttyAMA0 --pwm-enable D23", "code 383, 14.97 mA"),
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


def test_unsafe_code_of_a_5_bit_chip_is_refused_with_or_without_a_fade(serve, ctl):
    service = serve("--virtual", "--chip", "TPS61165", "--r-set", 10)
    assert [ctl("set", "2", *fade)[0] for fade in ([], ["--fade", 1])] == [2, 2]
    assert (ctl("set", "30-")[0], service.client.get()["code"]) == (0, 3)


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
        ("--chip TPS61163A --pin D18 --sense D18", "different pins"),
        ("--chip TPS61163A --pin D18 --address 0x2C", "TPS61195"),
        ("--chip TPS61163A --pin D18 --r-iset 1k", "30 mA at most"),
        ("--chip TPS61163A --pin D18 --state /no/such/state", "cannot keep the state"),
        ("--chip TPS61163A --uart /dev/ttyAMA0 --pin D18", "leave one of them out"),
        ("--chip TPS61163A --uart /dev/ttyAMA0 --ack --sense D23", "use --pin instead"),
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
    assert set(hardware.CHIPS) == set(SPECS)


@pytest.mark.skipif(
    not (shutil.which("systemd-analyze") or os.environ.get("CI")), reason="there is no systemd"
)
def test_systemd_unit_verifies_and_its_command_parses():
    unit = files("tps6116x_ctl") / "tps6116x.service"
    done = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (0, b"")
    lines = unit.read_text("utf-8").splitlines()
    assert {"DynamicUser=yes", "Group=video", "LimitRTPRIO=1"} <= set(lines)
    options = next(line for line in lines if "OPTIONS=" in line).split("=")[-1].strip('"')
    start = next(line for line in lines if line.startswith("ExecStart"))
    args = cli._parser().parse_args(start.replace("$OPTIONS", options).split()[2:])
    assert (args.command, args.socket.replace("%t", "/run")) == ("serve", "/run/tps6116x/socket")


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
    args = cli._parse(["serve", *PI, "--bit-rate", typed])
    hardware.make_light(args, rig.host)
    (frame,) = rig.log.frames
    assert 0.9 * rate < 24 * SECOND / (frame.time - frame.began) <= rate


@pytest.mark.parametrize(
    ("typed", "seconds"), [("500ms", 0.5), ("20 ms", 0.02), ("2s", 2), ("1,5", 1.5), ("500", 500)]
)
def test_a_fades_time_is_sent_in_seconds(monkeypatch, typed, seconds):
    sent = []
    monkeypatch.setattr(cli.Client, "on", lambda _, fade: sent.append(fade))
    assert (cli.main(["on", "--fade", typed]), sent) == (0, [seconds])


def test_a_code_is_sent_again_and_the_same_percentage_is_not(serve, ctl):
    service = serve(*PI)
    for value in ("50%", "256", "256", "+0"):
        ctl("set", value)
    assert service.codes == [256] * 4


@pytest.mark.parametrize(
    ("options", "warnings"),
    [("TPS61163A", 1), ("TPS61165 --r-set 10", 1), ("TPS61163A --pwm-enable D23", 0)],
)
def test_a_uart_without_pwm_enable_is_one_warning(serve, ctl, options, warnings):
    service = serve("--virtual", "--uart", "/dev/ttyAMA0", "--chip", *options.split())
    assert [ctl(word)[0] for word in ("off", "on")] == [0, 0]
    said = service.read("err")
    assert (said.count("full scale"), said.count("\n"), "by uart" in said) == (
        warnings,
        warnings + 1,
        True,
    )
