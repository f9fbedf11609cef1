# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The files that make up one light's install."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from tps6116x_ctl.client import service_name
from tps6116x_ctl.install import device
from tps6116x_ctl.install.changes import Content
from tps6116x_ctl.install.system import System
from tps6116x_ctl.install.unit import FOLDER, InstalledUnit, unit_text
from tps6116x_ctl.options.settings import Settings

_GROUPS = ("gpio", "i2c", "dialout")


def files_for(
    system: System, settings: Settings, python: Path, channel: int | None
) -> dict[str, Content]:
    """Each file, by its path under the root. The unit is last, as it lists the others."""
    unit, name = f"{service_name(settings.name)}.service", settings.backlight
    contents: dict[str, Content] = {
        f"{FOLDER}/multi-user.target.wants/{unit}": Path("/", FOLDER, unit)
    }
    if name and channel is not None:
        overlay = device.compile_overlay(name, channel)
        for config in system.configs:
            path = config.overlay_file(device.overlay_name(name))
            contents[str(path.relative_to(system.root))] = overlay
        contents[device.masked_unit(name)] = Path(os.devnull)
    contents |= _small_texts(settings)
    text = unit_text(settings, python, _groups_of(system.root), channel, list(contents))
    return contents | {f"{FOLDER}/{unit}": text.encode()}


def edited_files(root: Path, unit: InstalledUnit) -> Iterator[str]:
    """Those that are not as ``install`` would have written them."""
    expected = {f"{FOLDER}/{unit.path.name}": b""}
    if settings := unit.settings:
        text = unit_text(settings, unit.python, _groups_of(root), unit.channel, unit.wrote)
        expected = dict.fromkeys(expected, text.encode()) | _small_texts(settings)
    for path, content in expected.items():
        if (root / path).is_file() and (root / path).read_bytes() != content:
            yield path


def _small_texts(settings: Settings) -> dict[str, bytes]:
    texts = dict([device.udev_rule(settings.backlight)] if settings.backlight else [])
    if settings.wiring.uses_smbus:  # config.txt turns the bus on, but gives it no file in /dev
        texts[f"etc/modules-load.d/{service_name(settings.name)}.conf"] = b"i2c-dev\n"
    return texts


def _groups_of(root: Path) -> list[str]:
    """systemd refuses to start a service if one of its groups does not exist."""
    with suppress(FileNotFoundError):
        lines = (root / "etc/group").read_text("utf-8", "replace").splitlines()
        return [name for name in _GROUPS if any(it.startswith(f"{name}:") for it in lines)]
    return list(_GROUPS)
