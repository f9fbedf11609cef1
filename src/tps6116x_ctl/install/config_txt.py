# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Reads a Pi's ``config.txt``, and works out the lines that a wiring needs in it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from tps6116x_ctl.hardware.raspberry_pi import Model, gpio_number
from tps6116x_ctl.options.settings import Wiring

AUDIO_OFF = "dtparam=audio=off"

_PWM_FUNCTIONS = {12: 4, 13: 4, 18: 2, 19: 2}  # the `func` of dtoverlay=pwm for each GPIO
# Raspberry Pi's overlays that put a PWM channel on a pin, with each pin's parameter and default.
_PWM_OVERLAYS = {
    "pwm": {"pin": 18},
    "pwm-2chan": {"pin": 18, "pin2": 19},
    "pwm-ir-tx": {"gpio_pin": 18},
    "audremap": {"left": 12, "right": 13},  # whichever pins it uses, it takes both channels
}
_YES = ("", "on", "1", "yes", "true", "y")
_DEEPEST_INCLUDE = 8


def boot_folder(root: Path) -> Path:
    """Before Debian 12, Raspberry Pi OS had its boot files in /boot itself."""
    new, old = root / "boot/firmware", root / "boot"
    return old if (old / "config.txt").exists() and not (new / "config.txt").exists() else new


class Config:
    """The settings of ``config.txt`` that apply to one model."""

    def __init__(self, root: Path, model: Model) -> None:
        self.model = model
        self.applies_at_its_end = True  # so a line that is added there would take effect
        self._overlays: list[tuple[str, dict[str, str]]] = []
        self._values: dict[str, str] = {}  # of plain settings, and of the parameters of dtparam
        self._read(boot_folder(root) / "config.txt")

    def _read(self, path: Path, depth: int = 0) -> None:
        with suppress(OSError):
            for line in path.read_text("utf-8-sig", "replace").splitlines():
                self._take(line.partition("#")[0].strip(), path.parent, depth)

    def _take(self, line: str, folder: Path, depth: int) -> None:
        key, _, value = line.partition("=")
        if section := re.fullmatch(r"\[(.*)\]", line):
            self.applies_at_its_end = section[1].lower() in ("all", *self.model.filters)
        elif not self.applies_at_its_end:
            pass
        elif line.startswith("include ") and depth < _DEEPEST_INCLUDE:
            self._read(folder / line.split(maxsplit=1)[1], depth + 1)
        elif key == "dtoverlay":
            name, *parameters = re.split("[,:]", value)
            self._overlays.append((name, dict(it.partition("=")[::2] for it in parameters)))
        elif key == "dtparam":
            self._values.update(it.partition("=")[::2] for it in value.split(","))
        else:
            self._values[key] = value

    def is_on(self, *names: str) -> bool:
        return any(self._values.get(name, "off").lower() in _YES for name in names)

    def has_overlay(self, *names: str) -> bool:
        return any(name in names for name, _ in self._overlays)

    def pwm_pins(self, *overlays: str) -> Iterator[tuple[int, str]]:
        """Each GPIO that an overlay gives to hardware PWM, with the name of that overlay."""
        for name, given in self._overlays:
            if name in (overlays or _PWM_OVERLAYS):
                for parameter, default in _PWM_OVERLAYS[name].items():
                    number = given.get(parameter, "")
                    yield int(number) if number.isdecimal() else default, name


def missing_lines(config: Config, wiring: Wiring, overlay: str | None) -> list[str]:
    """``overlay`` is the name of the one for a backlight device, if there is to be one."""
    lines = [*_for_a_uart(config, wiring.uart or ""), *_for_pwm(config, wiring)]
    if wiring.uses_smbus:
        names = ("i2c_vc", "i2c0") if gpio_number(wiring.sda) == 0 else ("i2c_arm", "i2c", "i2c1")
        lines += [] if config.is_on(*names) else [f"dtparam={names[0]}=on"]
    if overlay and not config.has_overlay(overlay):
        lines.append(f"dtoverlay={overlay}")
    if uses_a_pwm_channel(config.model, wiring, overlay) and config.model.has_audio_jack:
        lines += [AUDIO_OFF] if config.is_on("audio") else []
    return lines


def uses_a_pwm_channel(model: Model, wiring: Wiring, overlay: str | None) -> bool:
    return bool(overlay) or gpio_number(wiring.pwm) in model.pwm_channels


def _for_a_uart(config: Config, port: str) -> Iterator[str]:
    model, found = config.model, re.fullmatch(r"/dev/(?:ttyAMA|serial(?=0))([0-5])", port)
    if not found:
        return
    number = int(found[1])
    if model.generation == 5:
        name = f"uart{number}"
        is_on = config.has_overlay(name, f"{name}-pi5") or (not number and config.is_on(name))
        if number < 5 and not is_on:
            yield f"dtoverlay={name}-pi5"
    elif not number:
        if not config.is_on("enable_uart"):
            yield "enable_uart=1"
        if model.has_bluetooth and not config.has_overlay("disable-bt", "miniuart-bt"):
            yield "dtoverlay=disable-bt"
    elif model.generation == 4 and number > 1 and not config.has_overlay(f"uart{number}"):
        yield f"dtoverlay=uart{number}"


def _for_pwm(config: Config, wiring: Wiring) -> Iterator[str]:
    pin, routed = gpio_number(wiring.pwm), [pin for pin, _ in config.pwm_pins("pwm", "pwm-2chan")]
    if pin not in _PWM_FUNCTIONS or pin in routed:
        return
    channels = config.model.pwm_channels
    # A second overlay replaces the pins of the first, so one line must name both.
    others = [it for it in routed if it in _PWM_FUNCTIONS and channels[it] != channels[pin]]
    if others:
        first = f"pin={others[0]},func={_PWM_FUNCTIONS[others[0]]}"
        yield f"dtoverlay=pwm-2chan,{first},pin2={pin},func2={_PWM_FUNCTIONS[pin]}"
    elif pin == 18:
        yield "dtoverlay=pwm"
    else:
        yield f"dtoverlay=pwm,pin={pin},func={_PWM_FUNCTIONS[pin]}"
