# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Opens a Pi's PWM output, and takes back the channel that the last service left running."""

from __future__ import annotations

import logging
import re
import socket
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from tps6116x_ctl.hardware.raspberry_pi import PWM_FUNCTIONS

if TYPE_CHECKING:
    from pwmio import PWMOut

    from tps6116x_linux.hardware_types import BlinkaPin

SOFTWARE_UP_TO = 10_000  # Hz
_OVERLAY = "add dtoverlay=pwm to /boot/firmware/config.txt and reboot, which puts it on D18"
_EXPORTED = re.compile(r"pre-existing PWM export: (/.*/pwm\d+)$")  # in the PWM package's error
_CHANNELS = Path("/sys/class/pwm")
_DEVICES = Path("/sys/bus/platform/devices")

_log = logging.getLogger(__name__)
_reservations: list[socket.socket] = []


class Output(NamedTuple):
    pwm: PWMOut
    is_software: bool  # a thread toggles the line, which stays where it is when the process ends


def open_pwm(pwmio: ModuleType, pin: BlinkaPin, frequency: int) -> Output:
    """A ``PWMOut`` that begins low."""
    _reserve(pin)
    if frequency <= SOFTWARE_UP_TO and pin.id in PWM_FUNCTIONS and _lacks_its_driver():
        raise RuntimeError(  # or software PWM would take the pin, and keep it from the driver
            "the PWM controller's driver has not loaded yet. If it never does, move from GPIO"
            f" {pin.id} to a pin such as D17, which dims by software PWM"
        )
    others = _exports()
    try:
        output = pwmio.PWMOut(pin, frequency=frequency)
    except RuntimeError as error:
        if not (match := _EXPORTED.search(str(error))):
            raise
        _release(Path(match[1]))
        _log.info("took back the PWM channel of GPIO %s, which was left running", pin.id)
        return Output(pwmio.PWMOut(pin, frequency=frequency), is_software=False)
    except ValueError as error:
        if str(SOFTWARE_UP_TO) not in str(error).split():
            raise
        raise RuntimeError(  # and not a bad value: at boot, the driver may be still to load
            f"{frequency} Hz needs hardware PWM on GPIO {pin.id}: {_OVERLAY}"
        ) from error
    is_software = _exports() <= others
    if is_software:
        _log.warning("this is software PWM, which can flicker. For hardware PWM, %s", _OVERLAY)
    return Output(output, is_software)


def _lacks_its_driver() -> bool:
    """Whether the device tree has a PWM controller that no driver has taken."""
    return any(not (device / "driver").exists() for device in _DEVICES.glob("*.pwm"))


def _exports() -> set[Path]:
    return set(_CHANNELS.glob("pwmchip*/pwm[0-9]*"))


def _reserve(pin: BlinkaPin) -> None:
    """Keep a second service off this PWM pin, by binding a socket name for it.

    A sysfs export does not show whether its owner is alive, but the kernel frees the name when the
    process ends.
    """
    name = socket.socket(socket.AF_UNIX)
    try:
        name.bind(f"\0tps6116xctl PWM {pin.id}")
    except OSError:
        name.close()
        raise ValueError(f"another service dims by PWM on GPIO {pin.id}: stop that one") from None
    _reservations.append(name)


def _release(channel: Path) -> None:
    """Take the output low first, as a controller may hold the level at which it is stopped."""
    if int((channel / "enable").read_text()):
        if (channel / "polarity").read_text().strip() == "normal":
            (channel / "duty_cycle").write_text("0")
        (channel / "enable").write_text("0")
    (channel.parent / "unexport").write_text(channel.name.removeprefix("pwm"))
