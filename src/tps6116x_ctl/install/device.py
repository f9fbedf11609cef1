# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The files that make a backlight device: its overlay, its udev rule, and a mask for systemd."""

import re
import subprocess
from importlib.resources import files
from pathlib import Path

# Nodes at the top of a Pi's device tree. An overlay with one of these names would change that node.
_TAKEN = re.compile(
    "aliases|arm-pmu|axi|chosen|clocks|cpus|emmc2bus|gpu|leds|memory|phy|psci|reserved-memory|scb"
    "|soc|thermal-zones|timer|v3dbus"
)
_RULE = """\
# Written by `tps6116xctl install`. The group video may set the backlight "{name}".
ACTION=="add", SUBSYSTEM=="backlight", KERNEL=="{name}", \\
  RUN+="/bin/chgrp video /sys%p/brightness /sys%p/bl_power", \\
  RUN+="/bin/chmod g+w /sys%p/brightness /sys%p/bl_power"
"""


def check_name(name: str, root: Path, is_ours_already: bool) -> None:
    if not re.fullmatch(r"[A-Za-z][\w-]{0,30}", name, re.ASCII):
        raise ValueError(
            f"--backlight {name}: the name must be a letter, and then up to 30 letters, digits,"
            " - and _"
        )
    node = root / "proc/device-tree" / name
    # After an uninstall, our own node stays until the next boot.
    is_like_ours = (node / "num-interpolated-steps").exists()
    if _TAKEN.fullmatch(name) or (node.exists() and not (is_ours_already or is_like_ours)):
        raise ValueError(f"--backlight {name}: the device tree has that name already. Try panel")


def overlay_name(name: str) -> str:
    """As ``dtoverlay=`` takes it."""
    return f"tps6116x-{name}"


def compile_overlay(name: str, channel: int) -> bytes:
    source = (files("tps6116x_ctl.install") / "backlight-overlay.dts").read_text("utf-8")
    source = source.replace("\tpanel {", f"\t{name} {{").replace("<&pwm 1 ", f"<&pwm {channel} ")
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
    return f"etc/systemd/system/systemd-backlight@backlight:{name}.service"
