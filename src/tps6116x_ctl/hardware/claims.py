# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The pins and PWM channels that a wiring needs, and what to use when one is taken."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from tps6116x_ctl.hardware.raspberry_pi import PWM_FUNCTIONS, Model, gpio_number, uart_number
from tps6116x_ctl.options.settings import Wiring

Function = Literal["gpio", "pwm", "uart", "i2c"]

# Low from reset, and those with the fewest other uses first.
_GOOD_PINS = (17, *range(22, 28), 16, 18, 12, 13, 19, 20, 21, 9, 10, 11)


class Claim(NamedTuple):
    """Somebody's use of a GPIO, of a PWM channel, or of both."""

    owner: str  # as a message names it
    pin: int | None = None
    function: Function | None = None  # None for any use that no light could have of the pin
    channel: int | None = None

    def clashes_with(self, other: "Claim") -> bool:
        if self.function == other.function == "i2c":  # a bus is shared
            return False
        return (self.pin is not None and self.pin == other.pin) or (
            self.channel is not None and self.channel == other.channel
        )


def claims_of(wiring: Wiring, model: Model) -> Iterator[Claim]:
    """A bus or a port comes first, so that a clash is blamed on a pin that can move."""
    number = uart_number(wiring.uart)
    is_debug_port = model.generation == 5 and wiring.uart == "/dev/serial0"
    if number in model.uart_pins and not is_debug_port:
        for offset, line in enumerate(("TX", "RX")):
            pin = model.uart_pins[number] + offset
            yield Claim(f"the {line} of --uart {wiring.uart}", pin, "uart")
    if wiring.uses_smbus:
        for flag, name in (("--sda", wiring.sda or "SDA"), ("--scl", wiring.scl or "SCL")):
            yield Claim(f"{flag} {name}", gpio_number(name), "i2c")
    for field in ("pwm", "pin", "sense", "pwm_enable", "gate"):
        if name := getattr(wiring, field):
            owner, gpio = f"--{field.replace('_', '-')} {name}", gpio_number(name)
            if field == "pwm" and gpio in model.pwm_channels:
                yield Claim(owner, gpio, "pwm", model.pwm_channels[gpio])
            else:
                yield Claim(owner, gpio, "gpio")


def describe_clash(need: Claim, holder: Claim, taken: Sequence[Claim], model: Model) -> str:
    """Name the owner, and a pin that clashes with nothing that is `taken`."""
    what = f"GPIO {need.pin}" if need.pin == holder.pin else f"PWM channel {need.channel}"
    return (
        f"{need.owner} needs {what}, which is taken by {holder.owner}: {_cure(need, taken, model)}"
    )


def _cure(need: Claim, taken: Sequence[Claim], model: Model) -> str:
    def free(pins: Iterable[int], channels: dict[int, int]) -> list[str]:
        trials = (Claim("", pin, channel=channels.get(pin)) for pin in pins)
        return [f"D{it.pin}" for it in trials if not any(map(it.clashes_with, taken))]

    gpios = free(_GOOD_PINS, {})
    if need.function == "pwm" and (pins := free(PWM_FUNCTIONS, model.pwm_channels)):
        return f"use {' or '.join(pins)}"
    if need.function == "gpio" and gpios:
        return f"use a free pin, such as {gpios[0]}"
    if need.function == "uart" and gpios:
        return f"free it, or use a GPIO in place of the UART, such as --pin {gpios[0]}"
    return "free it, as no other pin would do"


def refuse_a_pin_used_twice(wiring: Wiring, model: Model, taken: Sequence[Claim] = ()) -> None:
    needs = list(claims_of(wiring, model))
    for index, need in enumerate(needs):
        for earlier in needs[:index]:
            if need.pin is not None and need.pin == earlier.pin:
                raise ValueError(describe_clash(need, earlier, [*needs, *taken], model))
