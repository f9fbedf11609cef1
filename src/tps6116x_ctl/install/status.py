# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116xctl status``: why a panel is dark, from the checks that ``install`` makes."""

import os
import sys
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from tps6116x_ctl import wording
from tps6116x_ctl.client import Client, NoServiceError
from tps6116x_ctl.hardware.claims import refuse_a_pin_used_twice
from tps6116x_ctl.hardware.make_light import warning_about_the_wiring
from tps6116x_ctl.hardware.raspberry_pi import read_model_name
from tps6116x_ctl.install import advice, checks, device, systemd
from tps6116x_ctl.install.config_lines import lines_to_add
from tps6116x_ctl.install.config_txt import boot_is_not_mounted
from tps6116x_ctl.install.pins.clashes import Survey
from tps6116x_ctl.install.pins.from_kernel import can_read_debugfs
from tps6116x_ctl.install.system import System
from tps6116x_ctl.install.unit import InstalledUnit
from tps6116x_ctl.options.settings import Settings

_INSTALL_AGAIN = "run `sudo tps6116xctl install` again"


class _Line(NamedTuple):
    label: str
    text: str
    is_wrong: bool = False


def print_status(system: System, only: str | None) -> None:
    """Raises `RuntimeError`, after it has printed all, if something is wrong."""
    model = read_model_name(system.root) or "an unknown model"
    print(f"tps6116xctl {version('adafruit-circuitpython-tps6116x')}, on {model}")
    units = [unit for unit in system.units.values() if only in (None, unit.name)]
    if not units:
        raise RuntimeError(
            f"{only or 'a light'} is not installed: see `tps6116xctl install --help`"
        )
    faults = 0
    for unit in units:
        print(f"\n{unit.name}")
        for line in _lines_for(system, unit):
            print(f"{'!' if line.is_wrong else ' '} {line.label:11} {line.text}")
            faults += line.is_wrong
    if not system.is_live:
        print("\nWith --root, nothing that runs was looked at: no service, light or device.")
    elif not can_read_debugfs(system.root):
        cause = "without root" if os.geteuid() else "as debugfs is not mounted"
        print(f"\nNot seen {cause}: the pins and PWM channels that the kernel's drivers hold.")
    if faults:
        sys.stdout.flush()
        raise RuntimeError("something is wrong: see each line that begins with !")


def _lines_for(system: System, unit: InstalledUnit) -> Iterator[_Line]:
    settings = unit.settings
    yield _Line("options", " ".join(unit.words))
    is_running, socket = False, (settings and settings.socket) or f"/run/{unit.name}/socket"
    if system.is_live:
        state = systemd.state_of(unit.name)
        # Without root, systemctl needs D-Bus, which a small system may lack.
        is_running = state == "active" or (state == "unknown" and os.path.exists(socket))
        cure = "" if state == "activating" else f": run `sudo systemctl start {unit.name}`"
        text = "running" if is_running else f"not running ({state}){cure}"
        yield _Line("service", text, not is_running)
        error = systemd.last_error(unit.name)
        yield _Line("last error", "not seen without root" if error is None else error or "none")
    if not settings:
        yield _Line("options", f"the service cannot use these: {_INSTALL_AGAIN}", True)
        return
    if is_running:
        yield _about_the_light(settings, socket)
    if settings.backlight and system.is_live:
        folder = Path("/sys/class/backlight", settings.backlight)
        cure = "is missing: it needs its line in config.txt, and a reboot"
        yield _Line(
            "device", f"{folder} {'is there' if folder.exists() else cure}", not folder.exists()
        )
    if warning := warning_about_the_wiring(settings.wiring):
        yield _Line("wiring", warning)
    if boot_is_not_mounted(system.root):
        yield _Line("config.txt", "not seen, as the boot partition is not mounted")
        return
    try:
        yield from _about_the_files(system, unit)
        yield from _about_the_set_up(system, unit, settings, is_running)
    except ValueError as refusal:
        yield _Line("set-up", str(refusal), True)
    except PermissionError as error:
        yield _Line("set-up", f"{error.filename} was not seen without root")


def _about_the_light(settings: Settings, socket: Path | str) -> _Line:
    try:
        state = Client(socket, timeout=3).get()
    except NoServiceError as error:
        is_private = isinstance(error.__cause__, PermissionError)
        return _Line("light", f"not seen: {error}", not is_private)
    text = wording.format_level(state["brightness"]) if state["enabled"] else "0%"
    if reasons := wording.reasons(state):
        text += f" ({reasons}; the level is {wording.format_level(state['level'])})"
    if state["max"] < 1:
        text += f", with --max {wording.format_level(state['max'])}"
    if not settings.wiring.is_confirmed:
        text += ", as sent: on this wiring the chip cannot answer"
    return _Line("light", text, bool(state["link_error"]))


def _about_the_files(system: System, unit: InstalledUnit) -> Iterator[_Line]:
    has_pwm_on_its_jack = any(
        it.model.has_audio_jack and it.model.generation < 4 for it in system.configs
    )
    for path in (system.root / it for it in unit.wrote):
        if not (path.is_symlink() or path.exists()):
            yield _Line("files", f"{path} is missing: {_INSTALL_AGAIN}", True)
        elif path.suffix == ".dtbo":
            if path not in (
                config.overlay_file(device.overlay_name(unit.backlight or ""))
                for config in system.configs
            ):
                yield _Line(
                    "files", f"the firmware does not look for {path}: {_INSTALL_AGAIN}", True
                )
            if has_pwm_on_its_jack and device.can_be_heard(path.read_bytes()):
                text = "its period of 1 ms puts a 1 kHz tone on the audio jack of a Pi 2 or 3"
                yield _Line("device", f"{text}: {_INSTALL_AGAIN}, and reboot", True)


def _about_the_set_up(
    system: System, unit: InstalledUnit, settings: Settings, is_running: bool
) -> Iterator[_Line]:
    survey = Survey(system, settings, holds_its_gpios=is_running)
    if system.has_config_txt and (lines := lines_to_add(system.configs, settings, survey.pwm_pins)):
        yield _Line("config.txt", "\n                ".join(["lacks these lines:", *lines]), True)
    for note in advice.about_the_console(system, settings):
        yield _Line("console", note, True)
    for clash in dict.fromkeys([*survey.refusals(), *survey.warnings()]):
        yield _Line("pins", clash, True)
    for holder in survey.taken if unit.channel is not None else ():
        if holder.channel == unit.channel:
            text = f"its PWM channel is taken by {holder.owner}: {_INSTALL_AGAIN}"
            yield _Line("device", text, True)
            break
    if unit.backlight:
        device.check_name(unit.backlight, system, unit.name)
    refuse_a_pin_used_twice(settings.wiring, system.model, survey.taken)
    checks.check_pins(settings.wiring, can_ask_blinka=False)
