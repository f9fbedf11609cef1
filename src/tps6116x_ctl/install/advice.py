# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Tells the user what ``install`` leaves for them to do."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from tps6116x_ctl.hardware.make_light import warning_about_the_wiring
from tps6116x_ctl.hardware.raspberry_pi import FAMILIES, Model
from tps6116x_ctl.install.config_txt import Config, boot_folder, missing_lines, uses_a_pwm_channel
from tps6116x_ctl.install.device import overlay_name
from tps6116x_ctl.install.unit import InstalledUnit
from tps6116x_ctl.options.settings import Settings


def _possible(model: Model | None) -> tuple[Model, ...]:
    """An image whose model is not known may run on any."""
    return (model,) if model else FAMILIES


def lines_for_config_txt(settings: Settings, root: Path, model: Model | None) -> list[str]:
    """With no model, a line that only some models need goes in a section for each of them."""
    overlay = settings.backlight and overlay_name(settings.backlight)
    configs = [Config(root, it) for it in _possible(model)]
    needs = {it.model: missing_lines(it, settings.wiring, overlay) for it in configs}
    first = needs[configs[0].model]
    lines = [line for line in first if all(line in others for others in needs.values())]
    sections = [
        line
        for family, own in needs.items()
        if (extra := [line for line in own if line not in lines])
        for line in (f"[{family.filters[0]}]", *extra)
    ]
    if lines and not all(config.applies_at_its_end for config in configs):
        lines.insert(0, "[all]")
    return [*lines, *sections, "[all]"] if sections else lines


def notes(
    settings: Settings, root: Path, model: Model | None, before: InstalledUnit | None
) -> Iterator[str]:
    wiring = settings.wiring
    if any(
        it.has_audio_jack and uses_a_pwm_channel(it, wiring, settings.backlight)
        for it in _possible(model)
    ):
        yield "On a Pi 1 to 4, a PWM channel costs the audio jack. HDMI and USB audio still work."
    with suppress(OSError):
        command_line = (boot_folder(root) / "cmdline.txt").read_text("ascii", "replace")
        consoles = {f"/dev/{name}" for name in re.findall(r"console=(\w+)", command_line)}
        if "/dev/serial0" in consoles and not (model and model.generation == 5):
            consoles.add("/dev/ttyAMA0")
        if wiring.uart in consoles:
            yield "Turn the serial console off: sudo raspi-config nonint do_serial_cons 1"
    if warning := warning_about_the_wiring(wiring):
        yield f"{warning}."
    for path, text in before.overrides.items() if before else ():
        if re.search(r"^ExecStart=", text, re.MULTILINE):
            yield f"{path} replaces the command that was installed: delete its ExecStart lines."


def lines_to_delete(root: Path, model: Model | None, backlight: str) -> Iterator[str]:
    overlay = overlay_name(backlight)
    if any(Config(root, it).has_overlay(overlay) for it in _possible(model)):
        yield f"Delete dtoverlay={overlay} from {boot_folder(root) / 'config.txt'}."
