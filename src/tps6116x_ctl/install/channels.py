# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Shares out a Pi's PWM channels. A backlight device takes one, and so does a ``--pwm`` light."""

from collections.abc import Sequence

from tps6116x_ctl.hardware.raspberry_pi import gpio_number
from tps6116x_ctl.install.config_txt import Config
from tps6116x_ctl.install.unit import InstalledUnit
from tps6116x_ctl.options.settings import Settings

_PREFERRED = (1, 0, 3, 2)  # GPIO 18, the usual pin for PWM, has channel 0, or 2 on a Pi 5


def channel_for_the_device(
    settings: Settings, others: Sequence[InstalledUnit], config: Config, before: int | None
) -> int | None:
    """Check that the wiring's own channel is free, and choose one for any backlight device.

    The device keeps the channel that it had ``before`` if it can, which saves a reboot.
    """
    channels, holders = config.model.pwm_channels, {}
    for unit in others:
        if unit.channel is not None:
            holders[unit.channel] = f"the backlight {unit.backlight} of {unit.name}"
        if (pin := gpio_number(unit.pwm_pin)) in channels:
            holders[channels[pin]] = f"--pwm {unit.pwm_pin} of {unit.name}"
    if (pin := gpio_number(settings.wiring.pwm)) in channels:
        if holder := holders.get(channels[pin]):
            raise ValueError(
                f"--pwm {settings.wiring.pwm} needs PWM channel {channels[pin]}, which is taken by"
                f" {holder}: use a pin of another channel, or uninstall that light"
            )
        holders[channels[pin]] = f"--pwm {settings.wiring.pwm}"
    if not settings.backlight:
        return None
    for pin, overlay in config.pwm_pins():  # the device would put its pulses on that pin
        if pin in channels:
            holders.setdefault(channels[pin], f"dtoverlay={overlay} in config.txt")
    for channel in (before, *_PREFERRED):
        if channel in channels.values() and channel not in holders:
            return channel
    taken = ", and ".join(f"channel {number} by {who}" for number, who in sorted(holders.items()))
    raise ValueError(
        f"--backlight needs a free PWM channel, and all are taken: {taken}. Free one of them, or"
        " leave out --backlight"
    )
