# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The files that make a backlight device: its overlay, its udev rule, and a mask for systemd."""

import re
import subprocess
from contextlib import suppress
from importlib.resources import files

from tps6116x_ctl.install.config_txt import Config
from tps6116x_ctl.install.pins.from_config import DPI_PANEL
from tps6116x_ctl.install.system import System
from tps6116x_ctl.install.unit import FOLDER

# Nodes at the top of a Pi's device tree. An overlay with one of these names would change that node.
_TAKEN = re.compile(
    "aliases|arm-pmu|axi|chosen|clocks|cpus|emmc2bus|gpu|leds|memory|phy|psci|reserved-memory|scb"
    "|soc|thermal-zones|timer|v3dbus"
)
_OF_A_DPI_PANEL = ("panel", "backlight", "backlight_pwm")
_BEGIN_NODE = b"\0\0\0\1"  # the token before a node's name, in a compiled overlay
_RULE = """\
# Written by `tps6116xctl install`. The group video may set the backlight "{name}".
ACTION=="add", SUBSYSTEM=="backlight", KERNEL=="{name}", \\
  RUN+="/bin/chgrp video /sys%p/brightness /sys%p/bl_power", \\
  RUN+="/bin/chmod g+w /sys%p/brightness /sys%p/bl_power"
"""


def check_name(name: str, system: System, unit: str) -> None:
    """Refuse a name that is not free for the light whose service is `unit`."""
    if not re.fullmatch(r"[A-Za-z][\w-]{0,39}", name, re.ASCII):
        raise ValueError(
            f"--backlight {name}: the name must be a letter, and then up to 39 letters, digits,"
            " - and _"
        )
    if owner := _owner_of(name, system, unit):
        names = (f"{unit[:36]}{suffix}" for suffix in ("", *range(2, 100)))
        free = next(it for it in names if not _owner_of(it, system, unit))
        raise ValueError(f"the name {name} belongs to {owner}: use --backlight {free}")


def _owner_of(name: str, system: System, unit: str) -> str | None:
    for other in system.units.values():
        if other.backlight == name and other.name != unit:
            return other.name
    for config in system.configs:
        for overlay in config.overlays:
            if overlay.name != overlay_name(name) and _has_node(config, overlay.name, name):
                return f"`{overlay.line}` in config.txt"
    node = system.root / "proc/device-tree" / name
    # A node of ours stays until the next boot, even after an uninstall.
    is_like_ours = (node / "num-interpolated-steps").exists()
    return (
        "the device tree"
        if _TAKEN.fullmatch(name) or (node.exists() and not is_like_ours)
        else None
    )


def _has_node(config: Config, overlay: str, name: str) -> bool:
    if DPI_PANEL.fullmatch(overlay) and name in _OF_A_DPI_PANEL:
        return True
    with suppress(OSError):
        return _BEGIN_NODE + name.encode() + b"\0" in config.overlay_file(overlay).read_bytes()
    return False


def can_be_heard(overlay: bytes) -> bool:
    """Whether a compiled overlay runs its channel at 1 kHz, which a Pi 2 or 3 puts on its jack."""
    return (1_000_000).to_bytes(4, "big") in overlay


def overlay_name(name: str) -> str:
    """As ``dtoverlay=`` takes it."""
    return f"tps6116x-{name}"


def compile_overlay(name: str, channel: int) -> bytes:
    source = (files("tps6116x_ctl.install") / "backlight-overlay.dts").read_text("utf-8")
    source = source.replace("\ttps6116x {", f"\t{name} {{").replace("<&pwm 1 ", f"<&pwm {channel} ")
    command = ["dtc", "--quiet", "--in-format=dts", "--out-format=dtb"]
    try:
        done = subprocess.run(command, input=source.encode(), capture_output=True, check=False)
    except FileNotFoundError:
        raise RuntimeError("--backlight needs dtc: sudo apt install device-tree-compiler") from None
    if done.returncode:
        raise RuntimeError(f"dtc cannot compile the overlay: {done.stderr.decode().strip()}")
    return done.stdout


def udev_rule(name: str) -> tuple[str, bytes]:
    """Its path, and its content."""
    return f"etc/udev/rules.d/90-tps6116x-{name}.rules", _RULE.format(name=name).encode()


def masked_unit(name: str) -> str:
    """The unit that would write the level of the last shutdown, as if a user had asked for it."""
    return f"{FOLDER}/systemd-backlight@backlight:{name}.service"
