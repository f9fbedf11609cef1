# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The driver's transport for a UART. It is here, and not in the module, as no board can use it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, cast

from tps6116x_linux.hardware_types import Releasable
from tps6116x_linux.protocol import Chip, Outcome, Wiring
from tps6116x_linux.uart import UartSender

if TYPE_CHECKING:
    from serial import Serial


def uart_transport_class(
    easyscale: Any, frame: Callable[[Chip, int, bool], int], wiring: Wiring
) -> type:
    """Check wiring that has a serial port in it, and return the transport's class.

    ``easyscale`` is the driver's base class, which has the retries, and ``frame`` is its frame
    builder.
    """
    if wiring.sense is not None:
        raise ValueError(
            "A UART reads the acknowledge on its RX: leave out sense=, or use a GPIO pin"
        )
    pins = (wiring.pwm_enable, wiring.gate)
    is_misplaced = any(hasattr(pin, "baudrate") for pin in pins)
    if is_misplaced or wiring.pwm is not None or wiring.i2c is not None:
        raise ValueError("A UART can only send EasyScale: for anything else, use a GPIO pin")
    for pin in pins:
        if isinstance(pin, int | float | str) or hasattr(pin, "duty_cycle"):
            raise TypeError(f"Pass a board pin or a DigitalInOut, not {pin!r}")

    class UartTransport(easyscale):  # type: ignore[misc]
        name = "uart"

        def __init__(self, owned: list[Releasable], chip: Chip, wiring: Wiring) -> None:
            super().__init__(owned, chip, wiring)
            self.gate = self.claim(wiring.gate)
            port = cast("Serial", wiring.pin)
            self.sender = UartSender(port, chip, self.rate, self.ack, self.gate)
            self.frame_time = self.sender.frame_time

        def transmit(self, code: int, detect: bool) -> Outcome:
            return self.sender.send(frame(self.chip, code, self.ack), detect)

        def explain(self, outcome: Outcome) -> str:
            if outcome not in (Outcome.MISSED, Outcome.STUCK):
                return str(super().explain(outcome))
            pin = self.chip.pin
            return self.sender.echo.value.format(pin=pin, pins="EN, PWM" if pin == "EN" else pin)

        def turn_off(self) -> None:
            # The pins go first, as they work even if the port has failed.
            if self.gate:
                self.gate.value = False
            super().turn_off()
            self.sender.hold_low()

    return UartTransport
