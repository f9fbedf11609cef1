# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Works out the lines that a light needs in ``config.txt``."""

from collections.abc import Iterator

from tps6116x_ctl.hardware.raspberry_pi import PWM_FUNCTIONS, Model, gpio_number, uart_number
from tps6116x_ctl.install.config_txt import Config
from tps6116x_ctl.install.device import overlay_name
from tps6116x_ctl.install.pins.from_config import routed_pins
from tps6116x_ctl.options.settings import Settings


def lines_to_add(configs: list[Config], settings: Settings, pwm_pins: set[int]) -> list[str]:
    """A line that only some of the models need goes in a section for each of them."""
    needs = {config.model: list(_missing(config, settings, pwm_pins)) for config in configs}
    common = [it for it in needs[configs[0].model] if all(it in own for own in needs.values())]
    is_open = any(config.open_overlay for config in configs)
    lines = _block(common, is_open)
    if lines and not all(config.applies for config in configs):
        lines.insert(0, "[all]")
    is_open = is_open or any(line.startswith("dtoverlay") for line in lines)
    sections = [
        line
        for model, own in needs.items()
        if (extra := [line for line in own if line not in common])
        for line in (f"[{model.filters[0]}]", *_block(extra, is_open))
    ]
    return [*lines, *sections, "[all]"] if sections else lines


def uses_a_pwm_channel(model: Model, settings: Settings) -> bool:
    return bool(settings.backlight) or gpio_number(settings.wiring.pwm) in model.pwm_channels


def _block(lines: list[str], follows_an_overlay: bool) -> list[str]:
    """Keep each dtparam from an overlay, which would take it if it had such a parameter."""
    parameters = [line for line in lines if line.startswith("dtparam")]
    ending = ["dtoverlay="] if parameters and follows_an_overlay else []
    return [*ending, *parameters, *(line for line in lines if line not in parameters)]


def _missing(config: Config, settings: Settings, pwm_pins: set[int]) -> Iterator[str]:
    wiring, model = settings.wiring, config.model
    yield from _for_a_uart(config, wiring.uart)
    if gpio_number(wiring.pwm) in pwm_pins and not pwm_pins <= routed_pins(config):
        yield _pwm_line(sorted(pwm_pins, key=lambda pin: model.pwm_channels[pin]))
    if wiring.uses_smbus:
        names = ("i2c_vc", "i2c0") if gpio_number(wiring.sda) == 0 else ("i2c_arm", "i2c", "i2c1")
        if not config.is_on(*names):
            yield f"dtparam={names[0]}=on"
    if settings.backlight and not config.has_overlay(overlay_name(settings.backlight)):
        yield f"dtoverlay={overlay_name(settings.backlight)}"
    if uses_a_pwm_channel(model, settings) and model.has_audio_jack and config.is_on("audio"):
        yield "dtparam=audio=off"


def _for_a_uart(config: Config, port: str | None) -> Iterator[str]:
    model, number = config.model, uart_number(port)
    name = f"uart{number}"
    if number not in model.uart_pins:
        return
    if model.generation == 5:
        is_on = config.has_overlay(name, f"{name}-pi5") or config.is_on(name, f"{name}_console")
        if not (is_on or port == "/dev/serial0"):
            yield f"dtoverlay={name}-pi5"
    elif not number:
        if not config.is_on("enable_uart"):
            yield "enable_uart=1"
        if model.has_bluetooth and not config.has_overlay("disable-bt", "miniuart-bt"):
            yield "dtoverlay=disable-bt"
    elif not config.has_overlay(name):
        yield f"dtoverlay={name}"


def _pwm_line(pins: list[int]) -> str:
    """A second overlay replaces the pins of the first, so one line must name them all."""
    if len(pins) > 2:
        raise ValueError(
            "dtoverlay=pwm-2chan routes PWM to two pins at most, and this would need GPIO"
            f" {', '.join(map(str, pins))}"
        )
    if pins == [18]:
        return "dtoverlay=pwm"
    routes = (
        f"pin{suffix}={pin},func{suffix}={PWM_FUNCTIONS[pin]}"
        for suffix, pin in zip(("", "2"), pins, strict=False)
    )
    return f"dtoverlay={'pwm' if len(pins) == 1 else 'pwm-2chan'},{','.join(routes)}"
