# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Makes the backlight that a wiring describes."""

from __future__ import annotations

import errno
from collections.abc import Callable
from difflib import get_close_matches
from types import ModuleType
from typing import TYPE_CHECKING

from tps6116x_ctl.hardware.computer import Pi
from tps6116x_ctl.hardware.raspberry_pi import PULLED_UP, gpio_number
from tps6116x_ctl.options.settings import Wiring

if TYPE_CHECKING:
    from adafruit_tps6116x import Backlight
    from tps6116x_linux.hardware_types import I2C, BlinkaPin, SerialPort

Load = Callable[[str], ModuleType]  # imports a module, from Blinka or from the bench's virtual Pi


def find_pin(load: Load, name: str) -> BlinkaPin:
    board = load("board")
    name = name.removeprefix("board.")
    pin: BlinkaPin | None = getattr(board, name, None) or getattr(board, name.upper(), None)
    if pin is None or not hasattr(pin, "id"):
        names = [each for each, member in vars(board).items() if hasattr(member, "id")]
        alike = get_close_matches(name.upper(), names, n=3, cutoff=0) if names else []
        advice = f"its names include {', '.join(alike)}" if alike else "it has none: try --virtual"
        raise ValueError(f"{name!r} is not a pin in this computer's `board`; {advice}")
    return pin


def _open_bus(load: Load, scl: str, sda: str) -> I2C:
    pins = find_pin(load, scl), find_pin(load, sda)
    try:
        bus: I2C = load("busio").I2C(*pins)
    except ValueError as error:
        raise RuntimeError(  # and not a bad value: at boot, the driver may be still to load
            f"there is no I2C bus on {scl} and {sda}: turn I2C on with"
            " `sudo raspi-config nonint do_i2c 0`, or check --scl and --sda"
        ) from error
    return bus


def _open_uart(load: Load, path: str) -> SerialPort:
    try:
        load("tps6116x_linux.uart").check_device(path)  # first, as pyserial changes its speed
        port: SerialPort = load("serial").Serial(path, exclusive=True)
    except OSError as error:
        cure = {
            errno.EACCES: "join the group dialout",
            errno.EAGAIN: "another program has it",
        }.get(error.errno or 0, "turn the UART on in config.txt, or check --uart")
        # This is not a bad value: at boot, the port may be still to come.
        raise RuntimeError(f"cannot open {path} ({error.strerror or error}): {cure}") from error
    return port


def warning_about_the_wiring(wiring: Wiring) -> str | None:
    """Why the panel can be at full scale during a boot, if it can."""
    if wiring.uses_smbus:  # the chip starts dark
        return None
    options = {
        "--pin": wiring.pin,
        "--gate": wiring.gate,
        "--pwm": wiring.pwm,
        "--pwm-enable": wiring.pwm_enable,
    }
    guards = {f"{flag} {pin}": gpio_number(pin) for flag, pin in options.items() if pin}
    if any(number not in PULLED_UP for number in guards.values()):  # one low pin keeps it dark
        return None
    if guards:
        return (
            f"GPIO 0 to 8 are high from reset, so with {' and '.join(guards)} the panel is at full"
            " scale during a boot: use a GPIO from 9 up"
        )
    cure = "put an AND gate after TX, and pass its other input as --gate"
    if wiring.features.has_pwm_pin:
        cure += ", or wire the chip's PWM pin to a GPIO, and pass that as --pwm-enable"
    return f"TX idles high, so the panel can be at full scale while no service runs: {cure}"


def make_light(wiring: Wiring, pi: Pi, brightness: float = 0.0, enabled: bool = True) -> Backlight:
    load, features = pi.load, wiring.features
    pins = {
        features.pin_argument: wiring.pin,
        "sense": wiring.sense,
        "pwm_enable": wiring.pwm_enable,
        "gate": wiring.gate,
    }
    options: dict[str, object] = {
        argument: find_pin(load, name) for argument, name in pins.items() if name
    }
    if wiring.uart:
        options[features.pin_argument] = _open_uart(load, wiring.uart)
    elif wiring.pwm:
        options["pwm"] = pi.open_pwm(find_pin(load, wiring.pwm), wiring.pwm_frequency)
    elif wiring.uses_smbus:
        options["i2c"] = _open_bus(load, wiring.scl or "SCL", wiring.sda or "SDA")
    if wiring.ohms:
        options[features.resistor_argument] = wiring.ohms
    if wiring.address is not None:
        options["address"] = wiring.address
    if wiring.ack or wiring.sense:
        options["ack"] = True
    if wiring.bit_rate:
        options["bit_rate"] = round(wiring.bit_rate)
    chip_class: Callable[..., Backlight] = getattr(load("adafruit_tps6116x"), wiring.chip)
    return chip_class(brightness=brightness, enabled=enabled, **options)
