# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Tells the user what ``install`` leaves for them to do."""

import re
from collections.abc import Iterator
from contextlib import suppress

from tps6116x_ctl.hardware.make_light import warning_about_the_wiring
from tps6116x_ctl.hardware.raspberry_pi import uart_number
from tps6116x_ctl.install.config_lines import uses_a_pwm_channel
from tps6116x_ctl.install.config_txt import Config, boot_folder, boot_is_not_mounted
from tps6116x_ctl.install.device import overlay_name
from tps6116x_ctl.install.pins.from_config import routed_pins, routing_overlay
from tps6116x_ctl.install.system import System
from tps6116x_ctl.install.unit import FOLDER, InstalledUnit
from tps6116x_ctl.options.arguments import words_for
from tps6116x_ctl.options.settings import Settings


def about_the_wiring(system: System, settings: Settings) -> Iterator[str]:
    if boot_is_not_mounted(system.root):
        yield "The boot partition is not mounted, so its config.txt was not read."
    if any(
        it.model.has_audio_jack and uses_a_pwm_channel(it.model, settings) for it in system.configs
    ):
        yield "On a Pi 1 to 4, a PWM channel costs the audio jack. HDMI and USB audio still work."
    if warning := warning_about_the_wiring(settings.wiring):
        yield f"{warning}."
    if settings.wiring.uart == "/dev/serial0" and system.model.generation == 5:
        yield (
            "On a Pi 5, /dev/serial0 is the debug connector, unless dtparam=uart0_console or"
            " enable_uart=1 moves it. GPIO 14 is always /dev/ttyAMA0."
        )
    elif uart_number(settings.wiring.uart) == 0 and system.model.has_bluetooth:
        for _ in (system.root / FOLDER).glob("*.wants/hciuart.service"):
            yield "Keep Bluetooth off the port: sudo systemctl disable hciuart"


def about_the_console(system: System, settings: Settings) -> Iterator[str]:
    if any(settings.wiring.uart in _consoles(config) for config in system.configs):
        yield "Turn the serial console off: sudo raspi-config nonint do_serial_cons 1"


def _consoles(config: Config) -> set[str]:
    with suppress(OSError):
        command_line = config.command_line_file.read_text("ascii", "replace")
        ports = {f"/dev/{name}" for name in re.findall(r"console=(\w+)", command_line)}
        is_on_the_header = config.model.generation < 5 or config.is_on(
            "uart0_console", "enable_uart"
        )
        same = {"/dev/serial0", "/dev/ttyAMA0" if is_on_the_header else "/dev/ttyAMA10"}
        return ports | same if ports & same else ports
    return set()


def about_the_last_install(before: InstalledUnit, settings: Settings) -> Iterator[str]:
    old_words = words_for(before.settings) if before.settings else before.words
    if dropped := [word for word in old_words if word not in words_for(settings)]:
        yield f"These options of the last install no longer apply: {' '.join(dropped)}"
    for path, text in before.overrides.items():
        if re.search(r"^ExecStart=", text, re.MULTILINE):
            yield f"{path} replaces the command that was installed: delete its ExecStart lines."


def lines_to_delete(
    system: System, old_backlight: str | None, pwm_pins: set[int] | None = None, added: str = ""
) -> Iterator[str]:
    """Those that a device which is gone, or the lines to be `added`, make useless or wrong."""
    stale = []
    for config in system.configs:
        for overlay in config.overlays:
            if old_backlight and overlay.name == overlay_name(old_backlight):
                stale.append(overlay.line)
            audio = overlay.parameters.get("audio")
            if "audio=off" in added and audio and audio.line == "dtparam=audio=off":
                stale.append(f"the {audio.line} that follows {overlay.line}, and silences HDMI,")
        routed = routed_pins(config)
        is_unused = pwm_pins is not None and routed and not routed & pwm_pins
        if (routing := routing_overlay(config)) and ("dtoverlay=pwm" in added or is_unused):
            stale.append(routing.line)
    for line in dict.fromkeys(stale):
        yield f"Delete {line} from {boot_folder(system.root) / 'config.txt'}."
