# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Finds what would stop the service, before anything is written."""

import os
import re
import stat
import sys
import sysconfig
from dataclasses import replace
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

import tps6116x_ctl
from tps6116x_ctl.hardware.computer import RealPi
from tps6116x_ctl.hardware.make_light import find_pin, make_light
from tps6116x_ctl.hardware.pwm import SOFTWARE_UP_TO
from tps6116x_ctl.hardware.raspberry_pi import PWM_FUNCTIONS, gpio_number
from tps6116x_ctl.light.requested import Bounds
from tps6116x_ctl.options.settings import Settings, Wiring

_PRIVATE_TO_A_SERVICE = (Path("/tmp"), Path("/var/tmp"))
_CURE = "Install the project in a virtual environment under /opt, such as /opt/tps6116x"


def check_pins(wiring: Wiring, can_ask_blinka: bool) -> None:
    for name in filter(None, (*wiring.gpios, wiring.scl, wiring.sda)):
        if can_ask_blinka:
            find_pin(RealPi().load, name)
        elif gpio_number(name) is None:
            raise ValueError(f"{name!r} is not a pin of a Raspberry Pi, such as D18")
    if wiring.uart and re.fullmatch(r"/dev/tty(S|USB|ACM)\d+", wiring.uart):
        raise ValueError(
            f"{wiring.uart} is the mini UART or a USB adapter, where a frame can run dry and latch"
            " a wrong code. Use a PL011, such as /dev/ttyAMA0, or a GPIO"
        )
    pin = gpio_number(wiring.pwm)
    if pin is not None and pin not in PWM_FUNCTIONS and wiring.pwm_frequency > SOFTWARE_UP_TO:
        raise ValueError(
            f"{wiring.pwm_frequency} Hz needs hardware PWM: use --pwm D18, D12, D13 or D19"
        )


def check_values(settings: Settings) -> None:
    """Let the driver judge the numbers, on a light that is connected to nothing."""
    wiring = settings.wiring
    if wiring.uart:
        from tps6116x_linux.uart import check_bit_rate

        check_bit_rate(wiring.bit_rate, wiring.ack)
        wiring = replace(wiring, uart=None, ack=False, gate=None, pin="unconnected")
    with make_light(wiring, _NoHardware(), enabled=False) as light:
        Bounds(light, settings.minimum, settings.maximum)


def _succeed(*_: object, **__: object) -> bool:
    return True


class _UnconnectedPin:
    id, value = 0, False
    switch_to_output = switch_to_input = _succeed


class _UnconnectedBus:
    try_lock = unlock = writeto = _succeed

    def writeto_then_readfrom(self, _: int, __: object, answer: bytearray, **___: object) -> None:
        answer[-1] = 0xA0  # a TPS61195's identity


class _NoHardware(RealPi):
    def load(self, name: str) -> ModuleType:
        module = ModuleType(name)
        if name == "board":
            vars(module)["__getattr__"] = lambda _: _UnconnectedPin()
        elif name == "busio":
            vars(module)["I2C"] = lambda *_: _UnconnectedBus()
        else:
            return super().load(name)
        return module

    def open_pwm(self, pin: object, frequency: int) -> Any:
        return SimpleNamespace(frequency=frequency, duty_cycle=0)


def python_for_the_unit(root: Path) -> Path:
    """The Python that runs this, by its path on the system that is being set up.

    The service's user owns nothing, so it can read only what everybody can.
    """
    python, package = Path(sys.executable), Path(tps6116x_ctl.__file__)
    if set(str(python)) & set("\"'\\$") or not str(python).isprintable():
        raise ValueError(f"systemd cannot run {str(python)!r}, because of its name. {_CURE}")
    is_live = root == Path("/")
    needed = [python.parent, package]
    if is_live:  # in an image, the virtual environment's links lead to the image's own Python
        needed += [python.resolve(), Path(sysconfig.get_path("stdlib"), "os.py")]
    for path in needed:
        _check_readable(path, root)
        if is_live and any(map(path.is_relative_to, _PRIVATE_TO_A_SERVICE)):
            raise ValueError(f"the service gets a /tmp of its own, without {path}. {_CURE}")
    return Path("/", python.relative_to(root)) if python.is_relative_to(root) else python


def _check_readable(path: Path, root: Path) -> None:
    in_the_image = path if path.is_relative_to(root) else root / path.relative_to("/")
    path, top = (in_the_image, root) if in_the_image.exists() else (path, Path("/"))
    for part in (*reversed(path.parents), path):
        bit = stat.S_IXOTH if part.is_dir() else stat.S_IROTH
        if not (top.is_relative_to(part) or os.stat(part).st_mode & bit):
            raise ValueError(
                f"the service's user cannot read {path}, because {part} is private. {_CURE}"
            )
