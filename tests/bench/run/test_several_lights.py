# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x run` gives every light a virtual chip, and reports each under its pin."""

import json
import re

import pytest
from rig import ROOT

HEAD = "import board, busio, digitalio, pwmio, time\nfrom adafruit_tps6116x import *\n"
TWO = HEAD + (
    "first = TPS61163A(board.GP6, brightness=1, ack=True)\n"
    "second = TPS61165(board.GP7, r_set=5, brightness=1, ack=True)\n"
)
# Pulses on a light's pin behind the driver's back, which are no frame.
MEDDLE = "for high in (False, True) * 3:\n {0}.value = high\ntime.sleep(0.01)\n"


def reports(out):
    """Each light's part of the report, by its chip and wiring."""
    parts = re.split(r"\ncode.py on .*?: virtual (.*)\n", out)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def test_each_way_to_pass_a_pin_gets_its_own_chip(run, where):
    source = """
class Wrapped:
    def __init__(self, pin): self.pin = digitalio.DigitalInOut(pin)
    def switch_to_output(self, high): self.pin.switch_to_output(high)
    value = property(None, lambda self, high: setattr(self.pin, "value", high))
class Lamp(TPS61162A):
    def __init__(self, number):
        super().__init__(getattr(board, "GP%d" % number), r_iset=126_800, brightness=1, ack=True)
lights = [Lamp(number) for number in (0, 1)]
TPS61161(digitalio.DigitalInOut(board.GP2), r_set=20, brightness=1)
TPS61158(ctrl=Wrapped(board.GP3), r_set=10.0, brightness=1)
TPS61195(busio.I2C(board.GP5, board.GP4), brightness=0.2)
TPS61195(busio.I2C(board.GP7, board.GP6), brightness=0.4)
TPS61163(pwm=pwmio.PWMOut(board.GP8, frequency=10_000), brightness=0.5)
time.sleep(0.003)
"""
    status, out, err = run(HEAD + source, *where)
    buses = ("SMBus on I2C0", "SMBus on I2C1") if where else ("SCL on GP5", "SCL on GP7")
    expected = {
        "TPS61162A, EN on GP0": "code 511, 9.98 mA, acknowledged",
        "TPS61162A, EN on GP1": "code 511, 9.98 mA, acknowledged",
        "TPS61161, CTRL on GP2": "code 31, 10.00 mA",
        "TPS61158, CTRL on GP3": "code 31, 20.00 mA",
        f"TPS61195, EN on VIN, {buses[0]}": "code 51,",
        f"TPS61195, EN on VIN, {buses[1]}": "code 102,",
        "TPS61163, EN on VIN, PWM on GP8": "duty 50.0%",
    }
    found = reports(out)
    assert (status, err, list(found)) == (0, "", list(expected))
    assert [name for name, text in expected.items() if text not in found[name]] == []
    assert out.endswith("\n7 lights, 8 frames, no violations\n")


@pytest.mark.parametrize("culprit", [0, 1, 2])
def test_a_violation_on_any_light_fails_the_run_and_stands_under_its_pin(run, culprit):
    source = "pins = [digitalio.DigitalInOut(getattr(board, f'GP{n}')) for n in range(3)]\n"
    source += "lights = [TPS61163A(pin, brightness=0.5) for pin in pins]\n"
    status, out, _ = run(HEAD + source + MEDDLE.format(f"pins[{culprit}]"))
    blamed = [name for name, text in reports(out).items() if "Violations" in text]
    assert (status, blamed) == (1, [f"TPS61163A, EN on GP{culprit}"])


def test_a_chip_has_seen_what_its_pin_did_before_the_light_was_made(run):
    source = "pin = digitalio.DigitalInOut(board.GP3)\npin.switch_to_output(True)\n"
    status, out, _ = run(HEAD + source + MEDDLE.format("pin") + "TPS61163A(pin, brightness=0.5)")
    assert (status, "missed detection" in out, "code 256" in out) == (1, True, True)


def test_a_light_that_is_made_again_is_the_same_chip(run):
    source = "TPS61163A(board.GP3).deinit()\npwm = pwmio.PWMOut(board.GP4, frequency=20_000)\n"
    status, out, _ = run(
        HEAD + source + "TPS61163A(board.GP3, pwm=pwm, brightness=0.5)\ntime.sleep(0.01)"
    )
    assert (status, list(reports(out)), out.count("starts")) == (0, ["TPS61163A, EN on GP3"], 2)


def test_a_buzzer_and_a_button_on_the_default_pin_are_not_taken_for_a_lights_wires(run):
    source = """
pwmio.PWMOut(board.GP0, frequency=440, duty_cycle=0x8000)
button = digitalio.DigitalInOut(board.GP15)
light = TPS61163A(board.GP3, brightness=0.5)
time.sleep(0.1)
print(button.value)
"""
    status, out, _ = run(HEAD + source, "--press", "GP15@0.15:1")
    assert (status, out.split()[0], "code 256, 10.00 mA" in out) == (0, "False", True)
    assert run(HEAD + source, "--press", "GP3@1")[0] == 2


def test_a_tps61195_answers_and_keeps_its_registers_before_the_light_is_made(run):
    source = """
i2c = busio.I2C(board.GP5, board.GP4)
i2c.try_lock()
print(i2c.scan())
i2c.writeto(0x2C, bytes([0, 77]))
i2c.unlock()
TPS61163A(board.GP3)
print(TPS61195(i2c, brightness=None).code)
"""
    status, out, _ = run(HEAD + source)
    assert (status, out.split()[:2], len(reports(out))) == (0, ["[44]", "77"], 2)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--pin", "GP6"], {"TPS61163A, EN on GP6": "19.97 mA"}),
        (["--pin", "GP7"], {"TPS61165, CTRL on GP7": "40.00 mA"}),
        (["--pin", "GP7", "--r-set", 10], {"TPS61165, CTRL on GP7": "20.00 mA"}),
        (["--pin", "GP9"], {"TPS61163A, EN on GP9": "never started"}),
        (
            ["--chip", "TPS61165", "--r-set", 10],
            {"TPS61163A, EN on GP6": "19.97 mA", "TPS61165, CTRL on GP7": "20.00 mA"},
        ),
        (
            ["--chip", "TPS61162A", "--r-iset", "126.8k"],
            {"TPS61162A, EN on GP6": "9.98 mA", "TPS61165, CTRL on GP7": "40.00 mA"},
        ),
        (
            ["--lose-frame", 1],
            {"TPS61163A, EN on GP6": "loses the frame", "TPS61165, CTRL on GP7": "loses the frame"},
        ),
    ],
)
def test_pin_picks_one_light_and_a_flag_overrides_the_script(run, options, expected):
    status, out, _ = run(TWO, *options)
    found = reports(out)
    assert (status, list(found)) == (2 * ("GP9" in options), list(expected))
    assert [name for name, text in expected.items() if text not in found[name]] == []
    assert ("2 lights" in out) == (len(expected) == 2)


def test_the_plot_and_the_vcd_show_every_light(run, command, tmp_path):
    vcd, plot = tmp_path / "out.vcd", tmp_path / "out.svg"
    assert run(TWO, "--vcd", vcd, "--plot", plot)[0] == 0
    for channel, code in (("EN", 511), ("CTRL", 31)):
        frames = json.loads(command("decode", vcd, "--channel", channel, "--json")[1])["frames"]
        assert [frame["code"] for frame in frames] == [code, code]
    drawn = plot.read_text("utf-8")
    assert all(text in drawn for text in ("EN on GP6", "code 511", "CTRL on GP7", "code 31"))
    assert re.findall(r"scope module (\w+)", vcd.read_text()) == ["TPS61163A_GP6", "TPS61165_GP7"]


@pytest.mark.parametrize("follows_the_clock", [True, False])
def test_an_overclock_passes_only_with_a_driver_that_follows_the_clock(run, follows_the_clock):
    driver = (ROOT / "adafruit_tps6116x.py").read_text("utf-8")
    driver += "" if follows_the_clock else "_PIO.follow_cpu_clock = lambda self: None\n"
    source = """
import microcontroller
light = TPS61163A(board.GP9, brightness=0.1)
microcontroller.cpu.frequency = 200_000_000
light.code, light.enabled, light.enabled = 300, False, True
"""
    status, out, _ = run(HEAD + source, files={"lib/adafruit_tps6116x.py": driver})
    assert (status, out.count("code 300,")) == ((0, 3) if follows_the_clock else (1, 0))


@pytest.mark.firmware
def test_the_watched_driver_imports_in_every_way_and_leaves_no_trace_in_an_error(run, uf2):
    source = """
import adafruit_tps6116x as driver, board, sys
from adafruit_tps6116x import TPS61163A, Backlight
print(driver.TPS61163A is TPS61163A, driver.__version__ > "0", "bench" in str(sys.path))
TPS61163A(board.GP3, r_iset=1)
"""
    status, out, err = run(source, "--firmware", uf2)
    assert (status, out.splitlines()[0], "bench" in err) == (1, "True True False", False)
    assert 'File "code.py", line 5' in err and "r_iset=1 is too small" in err
