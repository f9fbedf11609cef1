# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The two commands. ``install`` checks everything, then writes, and then starts the service."""

import os
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from tps6116x_ctl.client import Client, service_name, system_socket
from tps6116x_ctl.hardware.raspberry_pi import PI_4, read_model
from tps6116x_ctl.install import advice, checks, device, systemd
from tps6116x_ctl.install.changes import Content, remove_files, write_files
from tps6116x_ctl.install.channels import channel_for_the_device
from tps6116x_ctl.install.config_txt import Config, boot_folder
from tps6116x_ctl.install.unit import FOLDER, InstalledUnit, installed_units, unit_text
from tps6116x_ctl.options.arguments import settings_from
from tps6116x_ctl.options.settings import Settings

_GROUPS = ("gpio", "i2c", "dialout")


def main(args: Namespace) -> None:
    is_live = args.root is None
    if not (is_live or os.path.isdir(args.root)):
        raise ValueError(f"--root {args.root!r} is not a folder")
    root = Path(args.root or "/").resolve()
    try:
        if args.command == "uninstall":
            uninstall(service_name(args.name), root, is_live)
        else:
            state = f"/var/lib/{service_name(args.name)}/state.json"
            install(settings_from(args, state), root, is_live)
    except OSError as error:
        cure = ": run it with sudo" if isinstance(error, PermissionError) else ""
        raise RuntimeError(f"{error}{cure}") from error


def install(settings: Settings, root: Path, is_live: bool) -> None:
    unit, model = service_name(settings.name), read_model(root)
    socket, state = settings.socket or Path(system_socket(settings.name)), settings.state
    settings = replace(settings, socket=socket.absolute(), state=state and state.absolute())
    checks.check_pins(settings.wiring, can_ask_blinka=is_live and not settings.virtual)
    checks.check_values(settings)
    others = installed_units(root)
    before = others.pop(unit, None)
    if before and not before.is_from_install:
        raise ValueError(
            f"{before.path} was not written by install. Remove it with `sudo systemctl disable"
            f" --now {unit}` and `sudo rm {before.path}`, and try again. The level is kept"
        )
    contents = _files_for(settings, root, before, list(others.values()))
    if is_live:
        _check_the_system()
    write_files(root, contents)
    remove_files(root, set(before.wrote if before else ()) - set(contents))
    print(f"Installed {root / FOLDER / unit}.service")

    # A running computer that is no Pi has no config.txt.
    lines = advice.lines_for_config_txt(settings, root, model) if model or not is_live else []
    if lines:
        print(f"Add these lines to the end of {boot_folder(root) / 'config.txt'}, and reboot:")
        print("", *lines, "", sep="\n")
    for note in advice.notes(settings, root, model, before):
        print(note)
    if before and before.backlight and before.backlight != settings.backlight:
        for line in advice.lines_to_delete(root, model, before.backlight):
            print(line)
    if is_live:
        _start(settings, needs_a_reboot=bool(lines))


def _files_for(
    settings: Settings, root: Path, before: InstalledUnit | None, others: list[InstalledUnit]
) -> dict[str, Content]:
    """Each file to write, by its path under the root."""
    unit, name = f"{service_name(settings.name)}.service", settings.backlight
    python = checks.python_for_the_unit(root)
    config = Config(root, read_model(root) or PI_4)
    channel = channel_for_the_device(settings, others, config, before.channel if before else None)
    contents: dict[str, Content] = {
        f"{FOLDER}/multi-user.target.wants/{unit}": Path("/", FOLDER, unit)
    }
    if name and channel is not None:
        if owners := [other.name for other in others if other.backlight == name]:
            raise ValueError(f"--backlight {name} belongs to {owners[0]}: choose another name")
        device.check_name(name, root, is_ours_already=bool(before and before.backlight == name))
        overlay = boot_folder(root).relative_to(root) / f"overlays/{device.overlay_name(name)}.dtbo"
        contents[str(overlay)] = device.compile_overlay(name, channel)
        contents.update([device.udev_rule(name), (device.masked_unit(name), Path(os.devnull))])
    if settings.wiring.uses_smbus:  # config.txt turns the bus on, but gives it no file in /dev
        contents[f"etc/modules-load.d/{service_name(settings.name)}.conf"] = b"i2c-dev\n"
    text = unit_text(settings, python, _groups_of(root), channel, list(contents))
    return contents | {f"{FOLDER}/{unit}": text.encode()}


def _groups_of(root: Path) -> list[str]:
    """systemd refuses to start a service if one of its groups does not exist."""
    with suppress(FileNotFoundError):
        lines = (root / "etc/group").read_text("utf-8", "replace").splitlines()
        return [name for name in _GROUPS if any(it.startswith(f"{name}:") for it in lines)]
    return list(_GROUPS)


def _check_the_system() -> None:
    if os.geteuid():
        raise RuntimeError("this changes the system: run it with sudo")
    systemd.check_running()


def _start(settings: Settings, needs_a_reboot: bool) -> None:
    unit, name = service_name(settings.name), settings.backlight
    systemd.reload(name)
    if cause := systemd.restart(unit):
        what_next = "It should after the reboot" if needs_a_reboot else f"See journalctl -u {unit}"
        raise RuntimeError(f"the light did not come up: {cause}. {what_next}")
    state = Client(settings.socket).get()
    if state["enabled"]:
        print(f"The light is on, at {100 * state['brightness']:.3g}%.")
    else:
        print("The service is running. The light is off, as it was left.")
    if name and not Path("/sys/class/backlight", name).exists():
        print(f"/sys/class/backlight/{name} appears after the next reboot.")


def uninstall(unit: str, root: Path, is_live: bool) -> None:
    installed = installed_units(root).get(unit)
    if not installed:
        print(f"{unit} is not installed.")
        return
    if not installed.is_from_install:
        raise RuntimeError(f"{installed.path} was set up by hand, so it is left for you to remove")
    if is_live:
        _check_the_system()
        systemd.stop(unit)
    remove_files(root, [*installed.wrote, f"{FOLDER}/{unit}.service"])
    if is_live:
        systemd.reload()
    print(f"Removed {unit}. Its state file is kept.")
    if installed.backlight:
        for line in advice.lines_to_delete(root, read_model(root), installed.backlight):
            print(line)
