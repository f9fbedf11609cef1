# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Finds a board's drive, and refuses a folder on which the driver could never run."""

from __future__ import annotations

import ctypes
import re
import string
import subprocess
import sys
from pathlib import Path

# A second board is CIRCUITPY1 on Linux, and "CIRCUITPY 1" on a Mac.
_BOARD = re.compile(r"CIRCUITPY ?\d*")
_BOOTLOADER = re.compile(r"(RPI-RP2|RP2350) ?\d*")
_MOUNT_POINT = re.compile(
    r"^.*? on (/.*?)(?: type \S+)?(?: \([^()]*\))?(?: \[.*\])?$", re.MULTILINE
)


class InstallError(Exception):
    """The message is one line, which tells the user what to do."""


def drive_root(text: str) -> str:
    """The folder that the user meant by `--path`.

    On Windows, ``E:`` is the current folder on that drive, and ``"E:\\"`` arrives as ``E:"``.
    """
    letter = re.fullmatch(r'([A-Za-z]:)[\\/]?"?', text)
    return f"{letter[1]}\\" if letter else text.removesuffix('"')


def find_drive(given: str | None) -> Path:
    if given is not None:
        if not (given and Path(drive_root(given)).is_dir()):
            raise InstallError(f"there is no drive at {given}. Plug in the board, or check --path.")
        _refuse_a_wrong_folder(Path(drive_root(given)).resolve())
        return Path(drive_root(given))
    found = _boards()
    if len(found) > 1:
        raise InstallError(
            f"there are {len(found)} boards: {_listed(found)}. Choose one with --path."
        )
    if not found:
        raise InstallError(
            "no CIRCUITPY drive was found. Plug in the board with a cable that carries data, or"
            " name its drive with --path."
        )
    return found[0]


def _refuse_a_wrong_folder(folder: Path) -> None:
    if (folder / "boot_out.txt").exists():
        return
    if (folder / "INFO_UF2.TXT").exists() or _BOOTLOADER.fullmatch(folder.name):
        found = _boards()
        raise InstallError(
            f"{folder} is the board's bootloader, which keeps no files. Copy CircuitPython's .uf2"
            " to it, and then install on the drive CIRCUITPY that appears."
            + f" These have CircuitPython now: {_listed(found)}."
            * bool(found)
        )
    for lib in (folder, *folder.parents):
        drive = lib.parent
        is_a_drive = (drive / "boot_out.txt").exists() or _BOARD.fullmatch(drive.name)
        if lib.name.lower() == "lib" and is_a_drive:
            raise InstallError(f'--path takes the drive, and not a folder on it: use "{drive}".')


def _listed(drives: list[Path]) -> str:
    return ", ".join(f'"{drive}"' for drive in drives)


def _boards() -> list[Path]:
    return sorted(drive for drive, label in _volumes().items() if _BOARD.fullmatch(label))


def _volumes() -> dict[Path, str]:
    """The label of each drive. Outside Windows, that is the name of the folder that it is on."""
    if sys.platform == "win32":
        kernel, label, labels = ctypes.windll.kernel32, ctypes.create_unicode_buffer(261), {}
        kernel.SetErrorMode(1)  # or an empty card reader would open a dialog
        for root in (f"{letter}:\\" for letter in string.ascii_uppercase):
            if kernel.GetVolumeInformationW(root, label, len(label), None, None, None, None, 0):
                labels[Path(root)] = label.value
        return labels
    return {Path(it): Path(it).name for it in _MOUNT_POINT.findall(_mount_table())}


def _mount_table() -> str:
    done = subprocess.run(["mount"], capture_output=True, check=False)
    return done.stdout.decode(sys.getfilesystemencoding(), "surrogateescape")
