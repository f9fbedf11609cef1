# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116xctl`: each command, against the real service."""

import json
import subprocess
import sys

import pytest
from service import COMMAND, PI, eventually

from tps6116x_ctl import cli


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
        "current": None,
        "enabled": True,
        "restarts": 0,
        "level": 0.5,
        "target": 0.5,
        "fading": False,
        "dimmed": False,
        "limit": 1,
        "min": 0,
        "max": 1,
        "max_code": 511,
        "chip": "TPS61163A",
        "link_error": None,
    }


def test_get_is_readable(serve, ctl):
    serve(*PI, "--r-iset", "126.8k")
    lines = ["brightness 50%", "code 256", "current 5.00 mA", "enabled yes", "restarts 0"]
    assert [" ".join(line.split()) for line in ctl("get")[1].splitlines()] == lines


@pytest.mark.parametrize("options", [[], ["--virtual"]])
def test_with_no_resistor_get_gives_no_current(serve, ctl, options):
    service = serve(*PI, *options)
    assert (service.client.get()["current"], "current" in ctl("get")[1]) == (None, False)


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


def test_the_command_that_it_suggests_has_the_callers_socket_and_name(ctl, folder):
    assert f"--pin D18 --socket {folder}/socket --name keys`" in ctl("up", "--name", "keys")[2]


def test_on_a_terminal_a_change_prints_the_level_that_results(serve, ctl, monkeypatch):
    serve("--virtual", "--chip", "TPS61165", "--r-set", 10)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert ctl("set", "30") == (0, "94%\n", "")


def test_failed_link_is_reported_and_the_service_lives_on(serve, ctl, folder):
    service = serve(*PI, "--ack", "--sense", "D23")
    (folder / "deaf").touch()
    for words in (["9"], ["9", "--fade", "1"]):
        status, _, err = ctl("set", *words)
        assert (status, "No acknowledge" in err) == (1, True)
    (folder / "deaf").unlink()
    assert ctl("on")[0] == 0
    state = service.client.get()
    assert (state["code"], service.codes[-1], state["restarts"] > 0) == (9, 9, True)


def test_unsafe_code_of_a_5_bit_chip_is_refused_with_or_without_a_fade(serve, ctl):
    service = serve("--virtual", "--chip", "TPS61165", "--r-set", 10)
    assert [ctl("set", "2", *fade)[0] for fade in ([], ["--fade", 1])] == [2, 2]
    assert (ctl("set", "30-")[0], service.client.get()["code"]) == (0, 3)


@pytest.mark.parametrize(
    ("typed", "seconds"),
    [("500ms", 0.5), ("20 ms", 0.02), ("2s", 2), ("1,5", 1.5), ("500", 500), ("1,500", 1.5)],
)
def test_a_fades_time_is_sent_in_seconds(monkeypatch, typed, seconds):
    sent = []
    monkeypatch.setattr(cli.Client, "on", lambda _, fade: sent.append(fade))
    assert (cli.main(["on", "--fade", typed]), sent) == (0, [seconds])


def test_a_level_that_the_chip_has_is_sent_again(serve, ctl):
    service = serve(*PI)
    for value in ("50%", "256", "256", "+0"):
        ctl("set", value)
    assert service.codes == [256] * 5


@pytest.mark.parametrize(
    ("chip", "command", "last"),
    [
        ("TPS61163A", "set 40%", "code 204"),
        ("TPS61163A", "off", "code 0"),
        ("TPS61165", "set 0%", "code 3"),
    ],
)
def test_a_service_that_exits_leaves_no_chip_for_a_closing_uart_to_start(
    serve, ctl, chip, command, last
):
    service = serve("--virtual", "--chip", chip, "--r-set", "63400", "--uart", "/dev/ttyAMA0")
    ctl(*command.split())
    assert service.stop() == 0
    lines = [line for line in service.read("out").splitlines() if "soft start" not in line]
    assert last in lines[-1]
