# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Proves the wiring in under a minute, with no instrument.

Set the constants below, save this file as code.py, and watch the light and the serial console.
"""

from __future__ import annotations

import sys
import time

import board
import digitalio
import microcontroller

import adafruit_tps6116x

TYPE_CHECKING = False  # a board has no typing
if TYPE_CHECKING:
    from typing import Any

CHIP = "TPS61163A"  # as it is marked
OHMS = 63_400  # the resistor on ISET, or on a one-string chip's FB
PIN = board.GP15  # to EN or CTRL. On a Pi, it may be a UART's name, such as "/dev/ttyAMA0".
PULL = None  # "up" for a resistor from that line to 3.3 V, or "down" for one to ground
WIRING: dict[str, Any] = {}  # other arguments for the class, such as {"pwm_enable": board.GP14}
BUS = ("GP5", "GP4")  # a TPS61195's SCL and SDA. Set PIN to None if its EN is tied high.

FAMILIES = (  # the chips that take the same frames
    ("TPS61163A", "TPS61162A", "TPS61163"),
    ("TPS61165", "TPS61160", "TPS61161"),
    ("TPS61158",),
)
# A two-string frame begins with its code, so 78 and 26 look like the one-string chips' addresses,
# and can damage one. The first code and the three levels are safe for every family.
FIRST_CODE = 8
LEVELS = (0.1, 0.25, 0.5)
CHANGES = 300
HOLD = 5  # seconds, for a meter
TIME_OFF = 0.11  # seconds that a two-string chip needs between a shutdown and a start
NO_ANSWER = """\
No family answers. With a meter, check what is left:
  VIN: the chip's supply, from its VIN to its GND, should read at least 2.7 V (TPS61165: 3 V).
  Ground: from the chip's GND to the board's should read 0 V, and 0 ohms with the power off.
  The wire: with the power off, from the board's pin to EN or CTRL should read 0 ohms.
  The PWM pin, on a two-string chip: it should read over 1.2 V. Tie it to VIN.
  The part: a TPS61160A, TPS61161A or TPS61169 has no EasyScale. Read its marking, and use pwm=.
  A buffer or a level shifter hides the answer. If there is one, put "ack": False in WIRING."""

results = []
is_on_a_uart = isinstance(PIN, str)
may_be_lit = PULL == "up"


class Failure(Exception):
    """The test cannot go on."""


def note(result: str) -> None:
    print(result)
    results.append(result)


def look_at_the_line() -> None:
    """Use only the pin's own weak pulls, which can harm nothing."""
    global may_be_lit
    line = digitalio.DigitalInOut(PIN)
    try:
        line.switch_to_input(digitalio.Pull.DOWN)
        time.sleep(TIME_OFF)
        if line.value and PULL != "up":
            may_be_lit = True
            raise Failure(
                "the line is high against the pin's own pull-down, so it may be tied to VIN."
                ' If it has a pull-up to 3.3 V on purpose, set PULL = "up".'
            )
        if PULL is None:
            deadline = time.monotonic_ns() + 5_000_000
            line.switch_to_input(digitalio.Pull.UP)
            while not (rises := line.value) and time.monotonic_ns() < deadline:
                pass
            line.switch_to_input(digitalio.Pull.DOWN)
            if not rises:
                raise Failure(
                    "the pin's own pull-up cannot raise the line, so it may be shorted to ground."
                    ' If it has a pull-down on purpose, set PULL = "down".'
                )
    finally:
        line.deinit()
    note(f"Line: has a pull-{PULL}, as you say" if PULL else "Line: free to go low and high")


def options_for(chip: str, ack: bool) -> dict[str, Any]:
    options: dict[str, Any] = dict(WIRING, enabled=False)
    if chip in FAMILIES[0]:
        options["r_iset"] = OHMS if chip == CHIP else None
    else:
        options["r_set"] = OHMS if chip == CHIP else 10
        options.pop("pwm_enable", None)
    if ack:
        options["ack"] = True
    else:
        options.pop("sense", None)
        options["ack"] = False if WIRING.get("ack") is False else None
    return options


def start(chip: str, line: object, ack: bool) -> Any:
    """Make a light, and start it at a code that no other family can take."""
    time.sleep(TIME_OFF)
    light = getattr(adafruit_tps6116x, chip)(line, **options_for(chip, ack))
    try:
        light.code = FIRST_CODE
        light.enabled = True
    except BaseException:
        light.deinit()
        raise
    return light


def find_out_why(line: object) -> Failure:
    for family in FAMILIES:
        if CHIP not in family:
            try:
                start(family[0], line, True).deinit()
            except RuntimeError:
                note(f"As a {family[0]}: no acknowledge")
            else:
                return Failure(f"the chip answers as a {' or '.join(family)}. Use that class.")
    print(NO_ANSWER)
    return Failure("no chip answers. Check VIN, the ground, the PWM pin and the part's marking.")


def start_and_listen(line: object) -> tuple[Any, str | None]:
    """Return the light, and why no acknowledge can be heard, or None if one was."""
    if PULL == "down":
        reason = "the pull-down holds the line low"
    elif WIRING.get("ack") is False:
        reason = "WIRING turns it off"
    else:
        try:
            return start(CHIP, line, True), None
        except (RuntimeError, ValueError) as error:
            text = str(error)
        if "No acknowledge" in text:
            note(f"As a {CHIP}: no acknowledge")
            raise find_out_why(line)
        if "stuck low" in text:
            reason = "the line rises too slowly. Shorten it, or remove its capacitor"
        elif "sense=" in text:
            reason = "a plain pin needs a second pin, sense=, to read the line"
        elif "Nothing came back" in text:
            reason = "the UART's RX does not see the line"
        else:
            raise Failure(text)
    return start(CHIP, line, False), reason


def send_many_codes(light: adafruit_tps6116x.Backlight) -> None:
    least, span = light.code_for(light.min_brightness), light.code_for(0.15)
    began = time.monotonic_ns()
    for count in range(CHANGES):
        light.code = least + count * 37 % span
    each = (time.monotonic_ns() - began) // CHANGES // 1000
    note(f"Acknowledged: {CHANGES} changes, {each} us each, with {light.restarts} restarts")


def show_levels(light: adafruit_tps6116x.Backlight) -> None:
    is_one_string = CHIP in FAMILIES[1] + FAMILIES[2]
    for level in LEVELS:
        light.brightness = level
        where = f", and {light.current * OHMS:.0f} mV at FB" if is_one_string else " in each string"
        note(f"Code {light.code}: expect {light.current:.2f} mA{where}")
        time.sleep(HOLD)
    print("Look at the light. It starts three times at its dimmest. Does a start flash?")
    for _ in range(3):
        light.enabled = False
        time.sleep(1)
        light.brightness = light.min_brightness
        light.enabled = True
        time.sleep(1)
    results.append("A start flashed (write yes or no):")
    if not is_one_string:  # on those, 0 is a shutdown
        print("Look again. The chip is now awake at code 0. Is the light dark?")
        light.code = 0
        time.sleep(HOLD)
        results.append("Code 0 was dark (write yes or no):")


def take_the_line() -> object:
    if is_on_a_uart:
        import serial

        return serial.Serial(str(PIN))
    look_at_the_line()
    return PIN


def test_easyscale(line: object) -> str:
    light, reason = start_and_listen(line)
    with light:
        note(f"Interface: {light.interface}")
        if not reason:
            send_many_codes(light)
        show_levels(light)
    if reason:
        return f"UNCONFIRMED: no acknowledge can be heard, as {reason}. Go by what the light did."
    return "PASS: the chip acknowledged every change."


def scan(bus: Any, enable: Any) -> None:
    if enable:
        enable.switch_to_output(True)
        time.sleep(0.01)
    if bus.try_lock():
        found = ", ".join(hex(address) for address in bus.scan())
        bus.unlock()
        note(f"Addresses that answer: {found or 'none'}")


def test_smbus() -> str:
    import busio

    bus = busio.I2C(*(getattr(board, name) for name in BUS))
    enable = PIN and digitalio.DigitalInOut(PIN)
    try:
        with getattr(adafruit_tps6116x, CHIP)(bus, en=enable, r_iset=OHMS, **WIRING) as light:
            note(f"Identity: a TPS61195, revision {light.revision}")
            show_levels(light)
            light.brightness = LEVELS[0]
            status = light.status
            note(str(status))
    finally:
        scan(bus, enable)
        if enable:
            enable.value = False
    if status.fault or status.failed_strings or not status.backlight_on:
        raise Failure("the chip answers, and its status shows a fault. Check the LEDs' strings.")
    return "PASS: the chip answers, and reports no fault."


print("The light may flash at full brightness during this test.")
time.sleep(2)
try:
    if CHIP not in sum(FAMILIES, ("TPS61195",)):
        raise Failure(f"the driver has no class {CHIP}.")
    if CHIP == "TPS61195":
        verdict = test_smbus()
    else:
        wire = take_the_line()
        # The first light assembles the PIO program, which leaves no room on the stack for nesting.
        getattr(adafruit_tps6116x, CHIP)(wire, **options_for(CHIP, False)).deinit()
        verdict = test_easyscale(wire)
except Exception as error:  # whatever it is, it belongs in the report
    verdict = f"FAIL: {error}"

rises_by_itself = is_on_a_uart or (sys.platform == "Espressif" and PULL != "down")
if may_be_lit or (rises_by_itself and not ("gate" in WIRING or "pwm_enable" in WIRING)):
    results.append("The line rises when it is released, so a pull-up can light the panel now.")
print("\n--- Report to paste ---")
print("Driver:", adafruit_tps6116x.__version__)
print("Python:", sys.implementation.name, sys.version)
print("Board:", board.board_id)
cpu = getattr(microcontroller, "cpu", None)  # which Blinka lacks
print("Clock in Hz:", getattr(cpu, "frequency", "unknown"))
print("Wiring:", CHIP, OHMS, PIN, PULL, WIRING)
for result in results:
    print(result)
print(verdict)
