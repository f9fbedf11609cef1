# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Values as people type them, in all three commands."""

import pytest

import adafruit_tps6116x
from tps6116x_bench.cli import parser

COMMANDS = {
    "run": ["run", "code.py"],
    "decode": ["decode", "capture"],
    "design": "design --chip TPS61163A --leds 7 --vf 3 --current 20 --vin 3".split(),  # noqa: SIM905
}


@pytest.mark.parametrize(
    ("name", "flag", "value", "spellings"),
    [
        ("design", "current", 20, "20|20mA|20 ma|20MA|0.02A|0,02 A|20000uA|2e1"),
        ("design", "vin", (3.3, None), "3.3|3,3|3.3V|3,3 v|3V3|3300mV"),
        ("design", "inductor", 4.7, "4.7|4.7uH|4,7 µH|4.7μH|4u7|4700nH|4.7u"),
        ("design", "cout", 2.2, "2.2|2.2uF|2200nF|2.2UF"),
        ("design", "efficiency", 0.85, "0.85|85%|0,85"),
        ("design", "fsw", 1e6, "1e6|1MHz|1mhz|1000kHz|1M|1,000,000"),
        ("design", "chip", "TPS61163A", "tps61163a|tps61163ayffr|TPS61163AYFFT|61163A|TPS-61163A"),
        ("design", "chip", "TPS61163", "TPS61163YFFR"),
        ("design", "chip", "TPS61165", "TPS61165DRVR|tps61165dbvt|TPS61165TDRVRQ1|TPS61165-Q1"),
        ("design", "chip", "TPS61161A", "TPS61161ADRVR"),
        ("design", "chip", "TPS61195", "TPS61195RUYR"),
        ("decode", "sample-rate", 24e6, "24000000|24MHz|24M|24 MS/s|24MSa/s|24_000_000"),
        ("decode", "r-iset", 63_400, "63400|63.4k|63k4|63,4K|63.4 kΩ|63.4kohm|0.0634M"),
        ("run", "r-set", 0.57, "0.57|0R57|570m|0,57 ohms|0.57R"),
        ("run", "seconds", 0.5, "0.5|500ms|0,5s"),
        ("run", "rise-time", 2.5, "2.5|2.5us|2500ns"),
        ("run", "board", "pico", "Pico|PICO|Pico W|raspberry_pi_pico"),
        ("run", "board", "pi", "Pi|rpi|Raspberry Pi 4"),
        ("run", "press", [("GP2", 1.5, 0.25)], "GP2@1.5:0.25|GP2@1,5s:250ms"),
    ],
)
def test_spellings_of_one_value(name, flag, value, spellings):
    dest = "ohms" if flag.startswith("r-") else flag.replace("-", "_")
    for text in spellings.split("|"):
        assert getattr(parser().parse_args([*COMMANDS[name], f"--{flag}", text]), dest) == value, (
            text
        )


@pytest.mark.parametrize(
    ("name", "flag", "text", "cause"),
    [
        ("design", "--current", "20V", "is a voltage, and a current is wanted"),
        ("design", "--inductor", "4.7uF", "is a capacitance, and an inductance is wanted"),
        ("design", "--vf", "3 apples", "'apples' in '3 apples' is not a unit for a voltage"),
        ("design", "--vf", "3.2.1", "not a number"),
        ("design", "--leds", "7.5", "not a whole number"),
        ("run", "--chip", "TPS61161ADRVR", "invalid choice"),  # another part, with no EasyScale
        ("decode", "--sample-rate", "24ms", "is a time, and a frequency is wanted"),
        ("decode", "--r-iset", "63,400", "could be 63400 or 63.400"),
        ("run", "--seconds", "5Hz", "is a frequency, and a time is wanted"),
        ("run", "--press", "GP2", "PIN@SECONDS"),
    ],
)
def test_a_wrong_unit_is_named(command, name, flag, text, cause):
    status, out, err = command(*COMMANDS[name], flag, text)
    assert (status, out, err.count("\n"), cause in err) == (2, "", 1, True)


def test_version(command):
    assert command("--version") == (0, f"tps6116x {adafruit_tps6116x.__version__}\n", "")
