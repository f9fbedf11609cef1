# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Compares what a light needs with what other lights, the kernel and ``config.txt`` have."""

from collections.abc import Iterator

from tps6116x_ctl.client import service_name
from tps6116x_ctl.hardware.claims import Claim, claims_of, describe_clash
from tps6116x_ctl.hardware.raspberry_pi import gpio_number
from tps6116x_ctl.install.pins.from_config import claims_in
from tps6116x_ctl.install.pins.from_kernel import claims_now, pwm_owner
from tps6116x_ctl.install.system import System
from tps6116x_ctl.install.unit import InstalledUnit
from tps6116x_ctl.options.settings import Settings

_PREFERRED = (1, 0, 3, 2)  # GPIO 18, the usual pin for PWM, has channel 0, or 2 on a Pi 5
_USUAL_ADDRESS = 0x2C


class Survey:
    """Who has each pin and PWM channel, apart from one light and its last install."""

    def __init__(self, system: System, settings: Settings, holds_its_gpios: bool = True) -> None:
        self._system, self._settings, name = system, settings, service_name(settings.name)
        self._before = system.units.get(name)
        self._others = [unit for unit in system.units.values() if unit.name != name]
        self.needs = [] if settings.virtual else list(claims_of(settings.wiring, system.model))
        last = list(self._claims_of(self._before)) if self._before else []
        # A program that holds a GPIO is ours only if the last install had that pin.
        self._own = [it for it in self.needs if it.function != "gpio"]
        self._own += [it for it in last if holds_its_gpios or it.function != "gpio"]
        self._of_lights = [claim for unit in self._others for claim in self._claims_of(unit)]
        self._of_config = [claim for config in system.configs for claim in claims_in(config)]
        self._of_kernel = list(claims_now(system.root, system.model))
        if self._changes_the_pwm_line():  # after the reboot, only the pins in that line have PWM
            self._of_kernel = [it for it in self._of_kernel if it.function != "pwm" or not it.pin]

    @property
    def taken(self) -> list[Claim]:
        return [*self._of_lights, *self._foreign([*self._of_config, *self._of_kernel])]

    @property
    def pwm_pins(self) -> set[int]:
        """The GPIOs that must have hardware PWM, for this light and for others."""
        claims = (*self.needs, *self._of_lights, *self._foreign(self._of_config))
        pins = self._system.model.pwm_channels
        return {it.pin for it in claims if it.function == "pwm" and it.pin in pins}

    def refusals(self) -> Iterator[str]:
        """The clashes that are certain."""
        channels = [it for it in self._foreign(self._of_config) if it.channel is not None]
        certain = [*self._of_lights, *self._foreign(self._of_kernel)]
        for need in self.needs:
            holders = certain + [it for it in channels if it.channel == need.channel]
            if holder := next(filter(need.clashes_with, holders), None):
                yield self._describe(need, holder)
        for unit in () if self._settings.virtual else self._others:
            if unit.settings and (shared := _shared_device(self._settings, unit.settings)):
                yield f"{shared} is taken by {unit.name}: uninstall that light, or use another"

    def warnings(self) -> Iterator[str]:
        """The clashes with a line of config.txt, whose overlay may not be as it is listed here."""
        for need in self.needs:
            for holder in dict.fromkeys(self._foreign(self._of_config)):
                if need.pin == holder.pin and need.clashes_with(holder):
                    yield self._describe(need, holder)
                    break

    def channel_for_the_device(self) -> int:
        """The device keeps the channel that it had if it can, which saves a reboot."""
        holders = {it.channel: it.owner for it in reversed([*self.needs, *self.taken])}
        routed = {it.channel for it in self._of_config}  # by a line that the last install needed
        last = self._before.channel if self._before else None
        choices = _PREFERRED if last is None else (last, *_PREFERRED)
        for channel in sorted(choices, key=routed.__contains__):
            if channel in self._system.model.pwm_channels.values() and channel not in holders:
                return channel
        numbers = sorted(number for number in holders if number is not None)
        taken = ", and ".join(f"channel {number} by {holders[number]}" for number in numbers)
        raise ValueError(
            f"--backlight needs a free PWM channel, and all are taken: {taken}. Free one of them,"
            " or leave out --backlight"
        )

    def _claims_of(self, unit: InstalledUnit) -> Iterator[Claim]:
        if unit.settings and not unit.settings.virtual:
            for claim in claims_of(unit.settings.wiring, self._system.model):
                yield claim._replace(owner=f"{claim.owner} of {unit.name}")
        if unit.channel is not None:
            yield Claim(f"the backlight {unit.backlight} of {unit.name}", channel=unit.channel)

    def _foreign(self, claims: list[Claim]) -> list[Claim]:
        names = (self._settings.backlight, self._before and self._before.backlight)
        devices = [pwm_owner(name) for name in names if name]
        own = {(it.function, it.pin, it.channel) for it in self._own if it.function}
        own |= {("pwm", None, channel) for function, _, channel in own if function == "pwm"}
        return [
            it
            for it in claims
            if it.owner not in devices and (it.function, it.pin, it.channel) not in own
        ]

    def _changes_the_pwm_line(self) -> bool:
        routed = {it.pin for it in self._of_config if it.function == "pwm"}
        return any(it.function == "pwm" and it.pin not in routed for it in self.needs)

    def _describe(self, need: Claim, holder: Claim) -> str:
        taken = [*self.taken, *(it for it in self.needs if it != need)]
        return describe_clash(need, holder, taken, self._system.model)


def _shared_device(first: Settings, second: Settings) -> str | None:
    """What two lights have in common that no pin shows: a port, or a chip on a bus."""

    def device(settings: Settings) -> str | None:
        wiring = settings.wiring
        if wiring.uses_smbus:
            sda = gpio_number(wiring.sda or "SDA")
            return f"the address 0x{wiring.address or _USUAL_ADDRESS:X} on the bus of GPIO {sda}"
        return wiring.uart

    return device(first) if device(first) == device(second) and not second.virtual else None
