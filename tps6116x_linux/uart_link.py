# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The driver's transport for a UART. It is here, and not in the module, as no board can use it."""

from typing import TYPE_CHECKING, Any, cast

from tps6116x_linux.hardware_types import Releasable
from tps6116x_linux.protocol import Chip, Outcome, Wiring
from tps6116x_linux.uart import UartSender

if TYPE_CHECKING:
    from serial import Serial


def uart_link_class(easyscale: Any, wiring: Wiring) -> type:
    """Check wiring that has a serial port in it, and return the transport's class.

    ``easyscale`` is the driver's base class, which has the retries and the frame builder.
    """
    if wiring.ack or wiring.sense is not None:
        raise ValueError(
            "A UART's TX is push-pull, so it allows no ack or sense: leave them out, or use a GPIO"
            " pin"
        )
    is_misplaced = hasattr(wiring.pwm_enable, "baudrate")
    if is_misplaced or wiring.pwm is not None or wiring.i2c is not None:
        raise ValueError("A UART can only send EasyScale: for anything else, use a GPIO pin")

    class UartLink(easyscale):  # type: ignore[misc]
        name = "uart"

        def __init__(self, owned: list[Releasable], chip: Chip, wiring: Wiring) -> None:
            super().__init__(owned, chip, wiring)
            self.sender = UartSender(cast("Serial", wiring.pin), chip, self.rate)
            self.frame_time = self.sender.frame_time

        def transmit(self, code: int, detect: bool) -> Outcome:
            return self.sender.send(self.frame(self.address, code, False), detect)

        def turn_off(self) -> None:
            super().turn_off()  # pwm_enable first, which works even if the port has failed
            self.sender.hold_low()

        def close(self) -> None:
            self.stay_off()  # closing the port raises TX, so the chip must have had its time off

    return UartLink
