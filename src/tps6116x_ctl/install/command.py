# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The commands. ``install`` checks everything, then writes, and then starts the service."""

import os
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from tps6116x_ctl import wording
from tps6116x_ctl.client import Client, service_name, system_socket
from tps6116x_ctl.hardware.claims import refuse_a_pin_used_twice
from tps6116x_ctl.install import advice, checks, device, systemd
from tps6116x_ctl.install.changes import changing, keep_a_copy, write_files
from tps6116x_ctl.install.config_lines import lines_to_add
from tps6116x_ctl.install.config_txt import boot_folder, boot_is_not_mounted
from tps6116x_ctl.install.files import edited_files, files_for
from tps6116x_ctl.install.pins.clashes import Survey
from tps6116x_ctl.install.status import print_status
from tps6116x_ctl.install.system import System
from tps6116x_ctl.install.unit import FOLDER, InstalledUnit
from tps6116x_ctl.options.arguments import settings_from
from tps6116x_ctl.options.settings import Settings


def main(args: Namespace) -> None:
    unit = service_name(args.name)
    try:
        system = System(args.root)
        if args.command == "status":
            print_status(system, unit if args.name else None)
        elif args.command == "uninstall":
            uninstall(system, unit)
        else:
            install(system, settings_from(args, f"/var/lib/{unit}/state.json"))
    except OSError as error:
        cure = ": run it with sudo" if isinstance(error, PermissionError) else ""
        raise RuntimeError(f"{error}{cure}") from error


def install(system: System, settings: Settings) -> None:
    root, unit = system.root, service_name(settings.name)
    socket, state = settings.socket or Path(system_socket(settings.name)), settings.state
    settings = replace(settings, socket=socket.absolute(), state=state and state.absolute())
    before, survey = system.units.get(unit), _check(system, settings)
    channel = survey.channel_for_the_device() if settings.backlight else None
    lines = lines_to_add(system.configs, settings, survey.pwm_pins) if system.has_config_txt else []
    contents = files_for(system, settings, checks.python_for_the_unit(root), channel)
    if system.is_live:
        _check_the_system()
    changes_an_overlay = any(
        path.endswith(".dtbo") and (root / path).exists() and (root / path).read_bytes() != content
        for path, content in contents.items()
    )
    with changing(root, [*(before.wrote if before else ()), *list(contents)[:-1]]):
        if before:
            _keep_edits(root, before)
        write_files(root, contents)
    print(f"Installed {root / FOLDER / unit}.service")

    if lines:
        print(f"Add these lines to the end of {boot_folder(root) / 'config.txt'}, and reboot:")
        print("", *lines, "", sep="\n")
    elif changes_an_overlay:
        print("The device's overlay has changed, and takes effect at the next reboot.")
    old_backlight = before.backlight if before and before.backlight != settings.backlight else None
    for note in (
        *(f"Warning: {clash}." for clash in survey.warnings()),
        *advice.lines_to_delete(system, old_backlight, survey.pwm_pins, " ".join(lines)),
        *advice.about_the_wiring(system, settings),
        *advice.about_the_console(system, settings),
        *(advice.about_the_last_install(before, settings) if before else ()),
    ):
        print(note)
    if system.is_live:
        _start(settings, needs_a_reboot=bool(lines))


def _check(system: System, settings: Settings) -> Survey:
    unit = service_name(settings.name)
    checks.check_pins(settings.wiring, can_ask_blinka=system.is_live and not settings.virtual)
    if (before := system.units.get(unit)) and not before.is_from_install:
        raise ValueError(
            f"{before.path} was not written by install. Remove it with `sudo systemctl disable"
            f" --now {unit}` and `sudo rm {before.path}`, and try again. The level is kept"
        )
    survey = Survey(system, settings)
    refuse_a_pin_used_twice(settings.wiring, system.model, survey.taken)
    checks.check_values(settings)
    if settings.backlight:
        if boot_is_not_mounted(system.root):
            raise ValueError(
                "--backlight needs the boot partition, which is not mounted: mount it on"
                f" {boot_folder(system.root)}"
            )
        device.check_name(settings.backlight, system, unit)
    if refusals := list(survey.refusals()):
        raise ValueError(refusals[0])
    return survey


def _keep_edits(root: Path, unit: InstalledUnit) -> None:
    for path in edited_files(root, unit):
        print(f"{root / path} was edited, so a copy is in {keep_a_copy(root, path)}.")
        if root / path == unit.path:
            print(f"For a change that lasts, use `sudo systemctl edit {unit.name}`.")


def _check_the_system() -> None:
    if os.geteuid():
        raise RuntimeError("this changes the system: run it with sudo")
    systemd.check_running()


def _start(settings: Settings, needs_a_reboot: bool) -> None:
    unit, name, wiring = service_name(settings.name), settings.backlight, settings.wiring
    systemd.reload(name)
    if cause := systemd.restart(unit):
        what_next = "It should after the reboot" if needs_a_reboot else "See `tps6116xctl status`"
        raise RuntimeError(f"the light did not come up: {cause}. {what_next}")
    state = Client(settings.socket).get()
    level = wording.format_level(state["brightness"])
    if state["link_error"]:
        raise RuntimeError(f"the service is running, but: {state['link_error']}")
    if not state["enabled"]:
        print("The service is running. The light is off, as it was left.")
    elif wiring.is_confirmed:
        print(f"The light is on, at {level}.")
    else:
        print(f"The service sent {level}. The chip cannot answer on this wiring: check the panel.")
    if name and not Path("/sys/class/backlight", name).exists():
        print(f"/sys/class/backlight/{name} appears after the next reboot.")


def uninstall(system: System, unit: str) -> None:
    installed = system.units.get(unit)
    if installed and not installed.is_from_install:
        raise RuntimeError(f"{installed.path} was set up by hand, so it is left for you to remove")
    if installed and system.is_live:
        _check_the_system()
        systemd.stop(unit)
    with changing(system.root, installed.wrote if installed else ()):
        if not installed:
            print(f"{unit} is not installed.")
            return
        _keep_edits(system.root, installed)
        installed.path.unlink()
    if system.is_live:
        systemd.reload()
    print(f"Removed {unit}. Its state file is kept.")
    with suppress(ValueError):  # a config.txt that cannot be read must not fail an uninstall
        for line in advice.lines_to_delete(system, installed.backlight):
            print(line)
