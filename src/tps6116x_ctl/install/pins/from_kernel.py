# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The pins and PWM channels that are in use now, as the running kernel tells it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from tps6116x_ctl.hardware.claims import Claim, Function
from tps6116x_ctl.hardware.raspberry_pi import HEADER, Model

_DEBUGFS = "sys/kernel/debug"
# The owner of a pin's function follows "device" on a strict controller, and stands alone on others.
_MUXED = re.compile(r"^pin (\d+) \(.*?\): (?:device )?([^\s(]\S*) .*\bfunction ", re.MULTILINE)
_PWM_BLOCK = re.compile(r"\w+(20c000|98000)\.pwm")  # the one that reaches the header
_PWM_HOLDER = re.compile(r"^ pwm-(\d+) +\((.*?) *\): requested", re.MULTILINE)
_FUNCTIONS: dict[str, Function] = {"serial": "uart", "i2c": "i2c"}  # by the end of a device's name
_BLINKA = re.compile(r"adafruit.blinka.*|lg")  # the consumers that its back ends give


def can_read_debugfs(root: Path) -> bool:
    """It needs root."""
    with suppress(OSError):
        return (root / _DEBUGFS / "pinctrl").is_dir()
    return False


def pwm_owner(label: str) -> str:
    return f"the kernel's device {label}" if label != "sysfs" else "a program, through sysfs"


def claims_now(root: Path, model: Model) -> Iterator[Claim]:
    if can_read_debugfs(root):
        yield from _muxed_pins(root, model)
        yield from _held_channels(root)
    yield from _requested_lines(root)


def _muxed_pins(root: Path, model: Model) -> Iterator[Claim]:
    # A Pi 5's other pin controllers, whose names end in .pinctrl, do not reach the header.
    for path in (root / _DEBUGFS / "pinctrl").glob("*.gpio*/pinmux-pins"):
        for number, device in _MUXED.findall(path.read_text("ascii", "replace")):
            owner, pin = f"the kernel's device {device}", int(number)
            if _PWM_BLOCK.fullmatch(device):
                yield Claim(owner, pin, "pwm", model.pwm_channels.get(pin))
            else:
                yield Claim(owner, pin, _FUNCTIONS.get(device.rpartition(".")[2]))


def _held_channels(root: Path) -> Iterator[Claim]:
    with suppress(FileNotFoundError):
        for block in (root / _DEBUGFS / "pwm").read_text("ascii", "replace").split("\n\n"):
            if _PWM_BLOCK.search(block.partition("\n")[0]):
                for channel, label in _PWM_HOLDER.findall(block):
                    function: Function | None = "pwm" if label == "sysfs" else None
                    yield Claim(pwm_owner(label), None, function, int(channel))


def _requested_lines(root: Path) -> Iterator[Claim]:
    """Any member of the group gpio can ask for these."""
    for path in sorted((root / "dev").glob("gpiochip*")):
        with suppress(ImportError, OSError):
            import gpiod

            with gpiod.Chip(str(path)) as chip:
                if re.fullmatch("pinctrl-(bcm2835|bcm2711|rp1)", chip.get_info().label):
                    for pin in HEADER:
                        if consumer := chip.get_line_info(pin).consumer:
                            function: Function | None = (
                                "gpio" if _BLINKA.fullmatch(consumer) else None
                            )
                            yield Claim(f"the GPIO consumer {consumer}", pin, function)
