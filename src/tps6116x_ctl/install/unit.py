# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Writes a light's systemd unit, and reads back the units that are installed.

The unit also records what else ``install`` wrote, under keys that begin with ``X-``, which systemd
ignores.
"""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from importlib.resources import files
from pathlib import Path

from tps6116x_ctl.client import service_name
from tps6116x_ctl.options.arguments import settings_from_words, words_for
from tps6116x_ctl.options.settings import Settings

FOLDER = "etc/systemd/system"

_HEADING = "# Written by `tps6116xctl install`. To change the wiring, run that command again.\n"


@dataclass(frozen=True)
class InstalledUnit:
    path: Path
    text: str
    overrides: dict[Path, str]  # the text of each file that `systemctl edit` has made

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def is_from_install(self) -> bool:
        return self.text.startswith(_HEADING)

    @property
    def wrote(self) -> list[str]:
        """The other files that belong to it, relative to the root."""
        return self._values("X-Wrote")

    @property
    def backlight(self) -> str | None:
        return next(iter(self._values("X-Backlight")), None)

    @property
    def channel(self) -> int | None:
        return next((int(it) for it in self._values("X-PWMChannel") if it.isdecimal()), None)

    @property
    def words(self) -> list[str]:
        """The options that its service runs with. A unit may keep some in a variable."""
        text = "\n".join([self.text, *self.overrides.values()]).replace("\\\n", " ")
        command = ["", *re.findall(r"^ExecStart=.* serve (.*)", text, re.MULTILINE)][-1]
        for name, value in reversed(
            re.findall(r'^Environment="?(\w+)=([^"\n]*)', text, re.MULTILINE)
        ):
            command = re.sub(
                rf" ?(?<!\$)\$\{{?{name}\b\}}?", f" {value}".replace("\\", r"\\"), command
            )
        return [_unquoted(word) for word in re.findall(r'"[^"]*"|\S+', command)]

    @cached_property
    def settings(self) -> Settings | None:
        """None if the service would refuse its options."""
        with suppress(ValueError):
            return settings_from_words(self.words)
        return None

    @property
    def python(self) -> Path:
        return Path(_unquoted(["", *self._values("ExecStart")][-1].partition(" -m ")[0]))

    def _values(self, key: str) -> list[str]:
        return re.findall(rf"^{key}=(.+)", self.text, re.MULTILINE)


def installed_units(root: Path) -> dict[str, InstalledUnit]:
    def read(path: Path) -> str:
        return path.read_text("utf-8", "replace")

    return {
        path.stem: InstalledUnit(
            path, read(path), {it: read(it) for it in sorted(Path(f"{path}.d").glob("*.conf"))}
        )
        for path in sorted((root / FOLDER).glob("tps6116x*.service"))
        if path.is_file()
    }


def _plain_folder(path: Path) -> Path:
    """The nearest folder around a file that ReadWritePaths can name. It takes few escapes."""
    return next(it for it in path.parents if re.fullmatch(r"[\w./ +-]+", str(it), re.ASCII))


def quoted(text: str) -> str:
    """One word of a unit, which stays that word whatever it holds."""
    if re.fullmatch(r"[\w./=,:+-]+", text, re.ASCII):
        return text
    escapes = {ord("%"): "%%", ord("$"): "$$"}
    escapes |= {byte: f"\\x{byte:02x}" for byte in (*range(32), *b"\"'\\", *range(127, 256))}
    return '"' + "".join(escapes.get(byte, chr(byte)) for byte in os.fsencode(text)) + '"'


def _unquoted(word: str) -> str:
    text = word.strip('"').replace("%%", "%").replace("$$", "$").encode()
    return os.fsdecode(re.sub(rb"\\x([0-9a-f]{2})", lambda it: bytes([int(it[1], 16)]), text))


def unit_text(
    settings: Settings,
    python: Path,
    groups: Iterable[str],
    channel: int | None,
    wrote: Iterable[str],
) -> str:
    """The unit that comes with the package, with this light's command and folders."""
    name = service_name(settings.name)
    command = [str(python), "-m", "tps6116x_ctl", "serve", *words_for(settings)]
    record = [f"X-Backlight={settings.backlight}"] if settings.backlight else []
    record += [f"X-PWMChannel={channel}"] if channel is not None else []
    own_folders = (Path("/run", name), Path("/var/lib", name))
    folders = {_plain_folder(path) for path in (settings.socket, settings.state) if path} - {
        *own_folders
    }
    new_lines = {
        "Description": [
            f"Description=TPS6116x backlight {settings.name or ''}".strip(),
            *record,
            *(f"X-Wrote={path}" for path in wrote),
        ],
        "ExecStart": [
            f"ExecStart={' '.join(map(quoted, command))}",
            "SyslogIdentifier=tps6116xctl",
        ],
        "SupplementaryGroups": [f"SupplementaryGroups={' '.join(groups)}"],
        "RuntimeDirectory": [f"RuntimeDirectory={name}"],
        "StateDirectory": [
            f"StateDirectory={name}",
            *(f"ReadWritePaths={quoted(f'-{path}')}" for path in sorted(folders)),
        ],
    }
    template = (files("tps6116x_ctl.install") / "tps6116x.service").read_text("utf-8")
    lines = template[template.index("[Unit]") :].splitlines()
    return (
        _HEADING
        + "".join(
            f"\n{new}" for line in lines for new in new_lines.get(line.partition("=")[0], [line])
        )
        + "\n"
    )
