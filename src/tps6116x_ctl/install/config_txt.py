# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Reads a Pi's ``config.txt`` as its firmware does."""

import re
from pathlib import Path
from typing import NamedTuple

from tps6116x_ctl.hardware.raspberry_pi import Model

_LARGEST = 1_000_000  # bytes in the file and all that it includes
_MOST_FILES = 100
_YES = ("", "on", "1", "yes", "true", "y")
# The parameters of the base tree that matter here, and the overlays that have one of those names.
_OF_THE_BASE = re.compile(r"audio|i2c(_arm|_vc|0|1)?|i2s|spi|uart0(_console)?|\w+_led_gpio")
_ALSO_OF_AN_OVERLAY = re.compile(r"vc4-kms-v3d.*,audio|i2c-(rtc|sensor|mux|fan),i2c0")


class Setting(NamedTuple):
    value: str
    line: str

    @property
    def is_on(self) -> bool:
        return self.value.lower() in _YES


class Overlay(NamedTuple):
    name: str
    line: str
    parameters: dict[str, Setting]

    def is_on(self, parameter: str) -> bool:
        return parameter in self.parameters and self.parameters[parameter].is_on


def boot_folder(root: Path) -> Path:
    """Before Debian 12, Raspberry Pi OS had its boot files in /boot itself."""
    new, old = root / "boot/firmware", root / "boot"
    is_old = (old / "config.txt").exists() and not (new / "config.txt").exists()
    return old if is_old and not boot_is_not_mounted(root) else new


def boot_is_not_mounted(root: Path) -> bool:
    """Whether the only config.txt is the note that says where the real one has gone."""
    note = root / "boot/config.txt"
    if (root / "boot/firmware/config.txt").exists() or not note.is_file():
        return False
    with note.open("rb") as file:
        return bool(re.search(rb"^[^#\n]*moved to\s+/boot/firmware", file.read(1000), re.MULTILINE))


class Config:
    """What ``config.txt`` says to one model."""

    def __init__(self, root: Path, model: Model) -> None:
        self.model = model
        self.folder = boot_folder(root)
        self.overlays: list[Overlay] = []
        self.settings: dict[str, Setting] = {}  # plain ones, and the base tree's parameters
        self.gpio_lines: list[str] = []
        # These two tell what would become of a line that is added to the end.
        self.applies = True
        self.open_overlay: Overlay | None = None
        self._bytes_left, self._files_left = _LARGEST, _MOST_FILES
        self._read(self.folder / "config.txt", ())

    def is_on(self, *names: str) -> bool:
        return any(self.settings[name].is_on for name in names if name in self.settings)

    def has_overlay(self, *names: str) -> bool:
        return any(overlay.name in names for overlay in self.overlays)

    def overlay_file(self, name: str) -> Path:
        """Where the firmware looks for an overlay."""
        prefix = self._value("overlay_prefix", "overlays/")
        if self._in_the_os_folder(f"{prefix}README").exists():
            return self._in_the_os_folder(f"{prefix}{name}.dtbo")
        return self._on_the_partition(f"{prefix}{name}.dtbo")

    @property
    def command_line_file(self) -> Path:
        name = self._value("cmdline", "cmdline.txt")
        path = self._in_the_os_folder(name)
        return path if path.exists() else self._on_the_partition(name)

    def _value(self, key: str, default: str) -> str:
        return self.settings[key].value if key in self.settings else default

    def _in_the_os_folder(self, name: str) -> Path:
        prefix = "" if name.startswith("/") else self._value("os_prefix", "")
        return self._on_the_partition(prefix + name)

    def _on_the_partition(self, name: str) -> Path:
        if ".." in Path(name).parts:
            raise ValueError(f"config.txt names {name}, which is outside the boot partition")
        return self.folder / name.lstrip("/")

    def _read(self, path: Path, includers: tuple[Path, ...]) -> None:
        if path in includers:
            raise ValueError(f"{path} includes itself: delete that line from {includers[-1]}")
        if not path.exists():
            return
        if not path.is_file():
            raise ValueError(f"{path} is not a file of plain text")
        with path.open("rb") as file:
            content = file.read(self._bytes_left + 1)
        self._bytes_left -= len(content)
        self._files_left -= 1
        if b"\0" in content:
            raise ValueError(
                f"{path} is not plain text, so the firmware cannot read it. It may be in UTF-16:"
                " save it as UTF-8"
            )
        if min(self._bytes_left, self._files_left) < 0:
            raise ValueError(
                f"config.txt, with its includes, is over {_LARGEST:,} bytes or {_MOST_FILES} files"
            )
        for text in content.decode("utf-8-sig", "replace").splitlines():
            line = text.partition("#")[0].strip()
            if section := re.fullmatch(r"\[(.*)\]", line):
                self.applies = section[1].lower() in ("all", *self.model.filters)
            elif self.applies and (included := re.fullmatch(r"include\s+(.+)", line)):
                self._read(self._on_the_partition(included[1]), (*includers, path))
            elif self.applies:
                self._take(line)

    def _take(self, line: str) -> None:
        key, _, value = line.partition("=")
        if key == "dtoverlay":
            name, *parameters = re.split("[,:]", value)
            self.open_overlay = Overlay(name, line, {}) if name else None
            self.overlays += [self.open_overlay] if self.open_overlay else []
            self._take_parameters(parameters, line)
        elif key == "dtparam":
            self._take_parameters(value.split(","), line)
        elif key == "gpio":
            self.gpio_lines.append(line)
        else:
            self.settings[key] = Setting(value, line)

    def _take_parameters(self, parameters: list[str], line: str) -> None:
        """Each goes to the open overlay if that has such a parameter, and else to the base tree."""
        overlay = self.open_overlay
        for key, _, value in (it.strip().partition("=") for it in parameters):
            if overlay and (
                not _OF_THE_BASE.fullmatch(key)
                or _ALSO_OF_AN_OVERLAY.fullmatch(f"{overlay.name},{key}")
            ):
                overlay.parameters[key] = Setting(value, line)
            else:
                self.settings[key] = Setting(value, line)
