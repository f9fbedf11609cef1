# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x run` on programs as their owners port them: its advice leads somewhere."""

import signal
from importlib.metadata import distribution

import pytest

START = "import board, digitalio, time\nfrom adafruit_tps6116x import *\n"
PI = START + "light = TPS61163A(board.D18, brightness=0.5)\n"
PICO = START + "light = TPS61163A(board.GP15, brightness=0.5)\n"
LIBRARY = """
try:
    from typing import Optional, Union
    from circuitpython_typing import ReadableBuffer
    from circuitpython_typing.device_drivers import I2CDeviceDriver
    from circuitpython_typing.io import ROValueIO
    from busio import I2C, SPI, UART
    from microcontroller import Pin
    from pulseio import PulseIn
except ImportError:
    pass

def read(bus: Union[I2C, SPI, UART], data: ReadableBuffer, pin: Optional[Pin] = None,
         more: Union[I2CDeviceDriver, ROValueIO] = None, pulses: PulseIn | None = None):
    return 7
"""


@pytest.mark.parametrize("start", [PI, PICO], ids=["pi", "pico"])
def test_a_stock_librarys_guarded_imports_leave_it_working(run, start):
    source = start + "import adafruit_thing\nprint(adafruit_thing.read(0, 0))"
    status, out, err = run(source, files={"lib/adafruit_thing.py": LIBRARY})
    assert (status, out.splitlines()[0], err) == (0, "7", "")


def test_all_that_blinka_installs_imports_on_the_pi(run):
    names = distribution("adafruit-blinka").read_text("top_level.txt").split()
    names += [f"circuitpython_typing.{part}" for part in ("http", "led", "pwmio", "socket")]
    source = PI + f"import {', '.join(names)}, adafruit_blinka.agnostic\n"
    status, out, err = run(source + "print(rainbowio.colorwheel(0))", "--board", "pi")
    assert (status, err, out.splitlines()[0]) == (0, "", str(0xFF0000))


@pytest.mark.parametrize(
    "use",
    [
        "board.SPI()",
        "import busio; busio.UART(board.TX, board.RX)",
        "import pulseio; pulseio.PulseIn(board.D4)",
        "from neopixel_write import neopixel_write; neopixel_write(0, b'')",
        "import displayio",
        "import compiled",
        "import RPi.GPIO as GPIO",
        "from gpiozero import Button",
        "import smbus2",
        "import signal; signal.alarm(1)",
    ],
)
def test_a_pis_script_is_never_sent_to_the_firmware(run, use):
    status, _, err = run(PI + use, files={"lib/compiled.mpy": ""})
    assert (status, err.count("\n"), "firmware" in err, "Pi" in err) == (2, 1, False, True)


@pytest.mark.parametrize(
    "rest",
    [
        "signal.pause()",
        "while not stop.wait(0.25): light.brightness = 0.25",
        "stop.wait()",
        "async def main():\n"
        "    asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stop.set)\n"
        "    await asyncio.sleep(60)\n"
        "asyncio.run(main())",
    ],
)
def test_a_script_that_handles_signals_runs_in_virtual_time(run, rest):
    source = PI + "import asyncio, signal, threading\nstop = threading.Event()\n"
    source += "print(signal.signal(signal.SIGTERM, lambda *_: stop.set()) is signal.SIG_DFL)\n"
    ours = signal.getsignal(signal.SIGTERM)
    status, out, err = run(source + rest, "--seconds", 1)
    assert (status, err, out.split()[0], "stopped at 1 s" in out) == (0, "", "True", True)
    assert signal.getsignal(signal.SIGTERM) is ours


@pytest.mark.parametrize(
    ("start", "named"),
    [
        ("threading.Thread(target=dim).start()", "which runs dim"),
        ("threading.Thread(target=dim, name='idle', daemon=True).start()", "Thread 'idle'"),
        ("threading.Timer(0.5, dim).start()", "the Timer"),
        ("class Fader(threading.Thread): run = dim\nFader().start()", "the Fader"),
        ("import _thread; _thread.start_new_thread(dim, ())", "which runs dim"),
        ("import concurrent.futures as f; f.ThreadPoolExecutor().submit(dim)", "ThreadPool"),
        ("import asyncio; asyncio.run(asyncio.to_thread(dim))", "asyncio"),
        ("import multiprocessing; multiprocessing.Process(target=dim).start()", "the Process"),
        ("try: threading.Timer(0.5, dim).start()\nexcept BaseException: pass", "which runs dim"),
    ],
)
def test_a_script_that_starts_a_thread_gets_no_verdict(run, start, named):
    source = f"{PI}import threading\ndef dim(*_): light.brightness = 0.1\n{start}\ntime.sleep(1)"
    status, out, err = run(source)
    assert (status, out, err.count("\n"), named in err) == (2, "", 1, True), err


@pytest.mark.parametrize("line", ["from tps6116x_ctl import Client", "import tps6116x_ctl.client"])
def test_a_script_for_the_service_is_sent_to_the_virtual_one(run, line):
    status, out, err = run(line)
    assert (status, out, err.count("\n"), "serve" in err, "--virtual" in err) == (
        2,
        "",
        1,
        True,
        True,
    )


def test_another_boards_script_is_told_which_pins_to_change_first(run):
    err = run(START + "TPS61163A(board.D9)\nimport rotaryio")[2]
    assert "change board.D9 to what a Pico has, and run the script on CircuitPython" in err


@pytest.mark.parametrize("name", ["D18", "D9", "IO4", "GP29", "SCL", "NEOPIXEL", "I2C"])
def test_a_pin_that_a_pico_lacks_is_named_before_the_firmware_is_opened(run, name):
    files = {"helper.py": f"from board import {name} as PIN\nprint(PIN)"}
    status, _, err = run(PICO + "import helper", "--firmware", "missing.uf2", files=files)
    assert (status, f"has no board.{name}:" in err) == (2, True)


@pytest.mark.parametrize(
    "use", ["board.GP28, board.A3, board.LED", "hasattr(board, 'D9') and board.D9"]
)
def test_a_picos_pins_and_those_that_are_asked_for_first_are_let_through(run, use):
    assert "cannot read missing.uf2" in run(PICO + use, "--firmware", "missing.uf2")[2]


def test_a_button_with_an_outside_pull_up_and_a_missing_i2c_device(run, where):
    source = """
import board, busio, digitalio, time
from adafruit_bus_device.i2c_device import I2CDevice
button = digitalio.DigitalInOut(board.GP2)
for _ in range(3):
    print(button.value)
    time.sleep(0.5)
I2CDevice(busio.I2C(board.GP5, board.GP4), 0x23)
"""
    status, out, _ = run(source, *where, "--press", "GP2@0.45:0.4")
    assert (status, out.split()[:3]) == (1, ["True", "False", "True"])
    assert "answers at 0x23: the bench has only the backlight" in out


def test_a_tps61195_that_is_absent_is_not_another_device(run):
    assert "only the backlight" not in run(START + "TPS61195(board.I2C())", "--absent")[1]


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("light.brigthness = 0.5", "`brightness`?"),
        ("light.enable = False", "`enabled`?"),
        ("light.Current = 5", "`current`?"),
        ("light.fade = 0.5", "Call `fade(...)`"),
    ],
)
def test_an_attribute_that_the_light_does_not_have_is_noted_once(run, line, advice):
    status, out, _ = run(f"{PICO}for _ in range(3): {line}")
    assert (status, out.count("code.py, line 4 sets"), advice in out) == (1, 1, True)


def test_a_subclasss_own_attributes_are_not_noted(run):
    source = """
class Lamp(TPS61163A):
    shade = None
    def __init__(self, pin):
        super().__init__(pin)
        self.target = 0
lamp = Lamp(board.GP15)
lamp.target, lamp.shade, lamp.brightness, lamp.targte = 1, 2, 0.5, 3
"""
    out = run(START + source)[1]
    assert (out.count(" sets `"), "sets `targte`" in out) == (1, True)


@pytest.mark.parametrize(
    ("call", "noted"),
    [
        ("TPS61165(board.GP15, r_set=63400)", True),
        ("TPS61165(board.GP15, r_set=max(4700, 1))", True),
        ("TPS61163A(board.GP15, r_iset=6_340_000)", True),
        ("TPS61165(board.GP15, r_set=100)", False),
        ("TPS61163A(board.GP15, r_iset=200_000)", False),
    ],
)
def test_a_resistor_that_gives_an_absurd_current_is_noted(run, call, noted):
    assert ("too little to see" in run(START + call)[1]) == noted


@pytest.mark.parametrize("call", ["TPS61163A(board.GP15", "TPS61165(board.GP15, r_set=10"])
@pytest.mark.parametrize("pause", [0.0005, 0.05])
def test_a_brown_out_is_blamed_and_not_the_detection_pulse(run, call, pause):
    loop = f"while True:\n    light.code = 20\n    time.sleep({pause})"
    for moment in (0.2, 0.2001, 0.2002, 0.2003):
        source = f"{START}light = {call}, ack=False)\n{loop}"
        status, out, _ = run(source, "--brown-out", moment, "--seconds", 0.3)
        violations = out.partition("Violations")[2]
        assert (status, "brown-out" in violations, "acknowledge" in violations) == (1, True, True)
        assert "missed detection" not in out and "FAILS" not in out


def test_a_brown_out_with_no_frame_after_it_is_still_explained(run):
    assert "after the brown-out" in run(PICO + "time.sleep(1)", "--brown-out", 0.5)[1]


@pytest.mark.parametrize(("pin", "noted"), [("LED", True), ("GP25", True), ("GP15", False)])
def test_en_on_the_status_led_is_noted(run, pin, noted):
    assert ("CircuitPython itself blinks" in run(f"{START}TPS61163A(board.{pin})")[1]) == noted


@pytest.mark.firmware
def test_the_firmwares_blinks_on_the_status_led_are_not_blamed_on_the_driver(run, uf2):
    out = run(f"{START}TPS61163A(board.LED, brightness=0.5)", "--firmware", uf2)[1]
    assert ("CircuitPython itself blinks" in out, "code 256" in out) == (True, True)
    assert "missed detection" not in out and "FAILS" not in out
