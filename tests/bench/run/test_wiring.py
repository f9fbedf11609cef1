# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x run` takes the chip, the pins, the resistor and the board from the script."""

import pytest

HEAD = "import board, busio, digitalio, pwmio, time\nfrom adafruit_tps6116x import *\n"


def taken(out):
    lines = [line for line in out.splitlines() if line.startswith("Taken from the script: ")]
    return lines[0].partition(": ")[2] if lines else None


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("TPS61165(board.GP2, r_set=5)", "TPS61165, CTRL on GP2, 5 ohms"),
        ("TPS61158(ctrl=board.A0, r_set=10.0)", "TPS61158, CTRL on A0, 10 ohms"),
        (
            "from adafruit_tps6116x import TPS61162A as Light\nLight(board.GP3)",
            "TPS61162A, EN on GP3",
        ),
        (
            "import adafruit_tps6116x as t, board as b\nt.TPS61163(b.GP26_A0)",
            "TPS61163, EN on GP26_A0",
        ),
        ("from board import GP7 as EN\nTPS61163A(EN)", "TPS61163A, EN on GP7"),
        ("from board import *\nTPS61163A(D9)", "TPS61163A, EN on D9"),
        (
            "from micropython import const\nPIN, R = board.GP4, const(100 * 1000)\nEN = PIN\n"
            "def make():\n return TPS61163A(en=EN, r_iset=R)\nmake()",
            "TPS61163A, EN on GP4, 100000 ohms",
        ),
        (
            "en = digitalio.DigitalInOut(board.IO38)\nTPS61163A(en, ack=True, sense=board.SCK)",
            "TPS61163A, EN on IO38, sense on SCK",
        ),
        ("TPS61163A(board.IO38, ack=True)", "TPS61163A, EN on IO38"),
        ("TPS61163A(board.SCL, pwm_enable=board.D5)", "TPS61163A, EN on SCL, PWM on D5"),
        (
            "TPS61163A(pwm=pwmio.PWMOut(board.GP1, frequency=20000))",
            "TPS61163A, EN on VIN, PWM on GP1",
        ),
        (
            "pwm = pwmio.PWMOut(board.GP1, frequency=20000)\nTPS61161(pwm=pwm, r_set=10)",
            "TPS61161, CTRL on GP1, 10 ohms",
        ),
        ("digitalio.DigitalInOut(board.D5)\nTPS61195(board.I2C())", "TPS61195, EN on VIN"),
        ("TPS61195(busio.I2C(board.SCL, board.SDA), en=board.D6)", "TPS61195, EN on D6"),
        ("TPS61163A(board.D17)", "TPS61163A, EN on D17, a Raspberry Pi"),
        ("import signal\nTPS61163A(board.D4)", "TPS61163A, EN on D4, a Raspberry Pi"),
        ("import supervisor\nTPS61163A(board.D24)", "TPS61163A, EN on D24"),
        (
            "from config import EN\nimport config\nTPS61163A(EN, r_iset=config.OHMS)",
            "TPS61163A, EN on GP8, 50000 ohms",
        ),
        ("TPS61163A(board.D25).fade(1, 0, wait=False)", "TPS61163A, EN on D25"),
        ("from panel import light", "TPS61163, EN on GP9"),
    ],
)
def test_it_is_taken_said_and_works(run, source, words):
    files = {
        "config.py": "import board\nEN = board.GP8\nOHMS = 50_000",
        "lib/panel/__init__.py": "from .driver import light",
        "lib/panel/pins.py": "from board import GP9",
        "lib/panel/driver.py": "from . import pins\nimport adafruit_tps6116x\n"
        "light = adafruit_tps6116x.TPS61163(pins.GP9)",
    }
    lit = (
        "import adafruit_tps6116x as _t\n_made, _init = [], _t.Backlight.__init__\n"
        "_t.Backlight.__init__ = lambda self, *a: _made.append(self) or _init(self, *a)\n"
    )
    reading = "f'{light.current:.2f} mA'" if "ohms" in words else "' mA'"
    check = f"\nlight = _made[0]\nlight.brightness = 1\nprint({reading})\ntime.sleep(0.01)"
    status, out, err = run(HEAD + lit + source + check, files=files)
    assert (status, err, taken(out)) == (0, "", words)
    assert (
        out.splitlines()[0] in out.partition("Timeline")[2]
    )  # the chip gives what the driver says


@pytest.mark.parametrize(
    "source",
    [
        "pin = board.GP2\npin = board.GP7\nTPS61163A(pin)",
        "def make(pin): TPS61163A(pin)\npin = board.GP2\nmake(board.GP7)",
        "TPS61163A(**{'en': getattr(board, 'GP' + str(3 + 4))})",
        "if not board: TPS61165(board.GP2, r_set=5)\nTPS61163A(board.GP7)",
    ],
)
def test_it_is_taken_from_what_the_script_really_passes(run, source):
    status, out, _ = run(HEAD + source)
    assert (status, taken(out), "code 0," in out) == (0, "TPS61163A, EN on GP7", True)


def test_a_script_that_makes_no_light_gets_the_default_chip(run):
    status, out, _ = run(HEAD + "print('TPS61165(board.GP2)')")
    assert (status, taken(out), "virtual TPS61163A, EN on GP15" in out) == (2, None, True)


@pytest.mark.parametrize(
    ("options", "title", "words"),
    [
        (["--pin", "GP3"], "TPS61165, CTRL on GP3", "TPS61165, 5 ohms"),
        (["--chip", "TPS61161"], "TPS61161, CTRL on D20", "CTRL on D20, 5 ohms, a Raspberry Pi"),
        (["--chip", "TPS61163A"], "TPS61163A, EN on D20", "EN on D20, a Raspberry Pi"),
        (["--r-set", 10, "--board", "pico"], "TPS61165, CTRL on D20", "TPS61165, CTRL on D20"),
    ],
)
def test_flags_win(run, options, title, words):
    out = run(
        HEAD + "TPS61165(board.D20, r_set=5)", *options, *(["--board=pico"] * ("--pin" in options))
    )[1]
    assert (f"virtual {title}\n" in out, taken(out)) == (True, words)


def test_a_pin_that_the_bench_cannot_see_is_noted(run):
    source = "class Pin:\n def switch_to_output(self, high): pass\nTPS61195(board.I2C(), en=Pin())"
    status, out, _ = run(HEAD + source)
    assert (status, "cannot find one pin" in out) == (0, True)
