# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""EasyScale from a Raspberry Pi's PL011 UART, which times each frame in hardware.

With 8N1, a byte is ten slots that begin low and end high. So a byte holds two EasyScale bits of
five slots each: a 1 is one slot low and four high, and a 0 is four low and one high. A whole frame
fits in the FIFO, so nothing can interrupt it. A break holds the line low, for a shutdown and for
the detection pulse. Times are in nanoseconds.
"""

import time
from contextlib import suppress
from itertools import product
from typing import TYPE_CHECKING

from tps6116x_linux.echo import Echo, listen
from tps6116x_linux.hardware_types import DigitalPin
from tps6116x_linux.interpreter import Undisturbed
from tps6116x_linux.protocol import Chip, Outcome
from tps6116x_linux.scheduling import RealTime, TimeSlice
from tps6116x_linux.timing import SECOND, US, check_clock, send_detection, spin_until
from tps6116x_linux.tty import Facts, Tty, describe_device

if TYPE_CHECKING:
    from serial import Serial

# For each pair of bits. The index has the first on the wire in its bit 0.
_BYTE_FOR_PAIR = (0x08, 0x0F, 0xE8, 0xEF)
_BYTES_FOR_EIGHT = [bytes(pairs[::-1]) for pairs in product(_BYTE_FOR_PAIR, repeat=4)]
_END_OF_STREAM = b"\xff"  # one slot low for t_EOS, and nine high for the next t_start
_SLOTS_IN_A_BIT, _SLOTS_IN_A_BYTE = 5, 10
# At the last of these, four slots are 347 us, which is just within the longest phase.
_BAUD_RATES = (460_800, 230_400, 115_200, 57_600, 38_400, 19_200, 11_520)
# A break must last two characters, and the line may rise a character after it. On a slow port, a
# detection pulse cannot allow for both within t_es_win. So breaks are never made under this baud
# rate, and a slower frame's rate is set afterwards, while the line is high.
_SLOWEST_FOR_BREAKS = 115_200
# A pull-up takes this long to raise an open-drain line, which shortens each high phase. The baud
# rate then gives a short high of 2.17 us, and is still quick enough for t_es_win.
_RISE, _OPEN_DRAIN_BAUD = US // 2, 375_000
# RX takes its first sample up to 1.5625 slots after the last fall. At this rate that is 9.8 us.
_SLOWEST_FOR_ACK = 160_000
_BAUD_TOLERANCE = 0.02
_FIFO_NEEDED = 16  # bytes; the longest frame has 13

_OUTCOMES = {
    Echo.ACKNOWLEDGED: Outcome.SENT,
    Echo.UNANSWERED: Outcome.MISSED,
    Echo.CHANGED: Outcome.MISSED,
    Echo.SILENT: Outcome.STUCK,
}

_SWITCH_INTERVAL = 0.01  # seconds before another thread can demand the GIL, during a start
_LONGEST_SPIN = 1_000 * US  # a longer wait sleeps
_STUCK_AFTER = SECOND // 3  # a suspended port's frame waits for a kernel worker, which can be late
_TIME_TO_WAKE = 0.001  # seconds, for that worker to resume the port before a start
_INSTEAD = "a PL011 (/dev/ttyAMA0, or on a Pi 4 the one from dtoverlay=uart5), or a GPIO pin"


def encode(frame: int, chip: Chip) -> bytes:
    """The bytes that put a frame on the wire. The frame's bit 0 goes first."""
    data = b""
    for _ in range(chip.streams):
        for _ in range(chip.bits // 8):
            data += _BYTES_FOR_EIGHT[frame & 0xFF]
            frame >>= 8
        data += _END_OF_STREAM
    return data


def check_device(path: str) -> None:
    """Refuse a port as `UartSender` would, before it is opened with pyserial."""
    _refuse_if_unfit(describe_device(path))


def _refuse_if_unfit(port: Facts) -> None:
    if port.other_user:
        raise ValueError(
            f"{port.name} carries {port.other_user}, whose bytes would reach the chip. Free the"
            f" port (raspi-config turns the serial console off), or use {_INSTEAD}"
        )
    if not port.is_pl011 or port.fifo_size < _FIFO_NEEDED:
        raise ValueError(
            f"{port.name} is not known to hold a whole frame. On the mini UART or a USB adapter, a"
            f" frame can run dry and latch a wrong code. Use a serial.Serial on {_INSTEAD}"
        )


def check_bit_rate(bit_rate: float | None, ack: bool = False) -> None:
    least = (_SLOWEST_FOR_ACK if ack else _BAUD_RATES[-1]) // _SLOTS_IN_A_BIT
    if bit_rate and bit_rate < least:
        purpose = " to see the acknowledge" if ack else ""
        raise ValueError(
            f"On a UART, bit_rate must be {least} or more{purpose}: for less, use a GPIO pin"
        )


def _choose_baud_rate(chip: Chip, bit_rate: int | None, ack: bool, is_open_drain: bool) -> int:
    """The fastest that keeps to the chip's limits and to the ceiling."""
    check_bit_rate(bit_rate, ack)
    ceiling = _SLOTS_IN_A_BIT * (bit_rate or chip.protocol.max_rate)
    shortest_slot = chip.protocol.shortest_us * US + _RISE * is_open_drain
    rates = (_OPEN_DRAIN_BAUD, *_BAUD_RATES[1:]) if is_open_drain else _BAUD_RATES
    baud = next(it for it in rates if it <= min(ceiling, SECOND / shortest_slot))
    return max(baud, _SLOWEST_FOR_ACK) if ack else baud


class UartSender:
    """Sends frames through a pyserial port, which it leaves open.

    With ``ack``, RX reads the line back. ``gate`` is the other input of an AND gate after TX.
    Either means that the line is open drain.
    """

    advice = "allow real-time priority (as chrt does)"

    def __init__(
        self,
        port: "Serial",
        chip: Chip,
        bit_rate: int | None,
        ack: bool = False,
        gate: DigitalPin | None = None,
    ) -> None:
        check_clock()
        self._tty, self._chip, self._ack, self._gate = Tty(port), chip, ack, gate
        self.echo = Echo.ACKNOWLEDGED  # of the last frame
        self._frame_baud = _choose_baud_rate(chip, bit_rate, ack, ack or gate is not None)
        self._break_baud = max(self._frame_baud, _SLOWEST_FOR_BREAKS)
        self._time_on_wire = len(encode(0, chip)) * _SLOTS_IN_A_BYTE * SECOND // self._frame_baud
        self.frame_time = (self._time_on_wire + ack * chip.protocol.t_ACKN_us * US) / SECOND
        self._time_slice = TimeSlice()
        try:
            self._configure()
        except OSError as error:
            raise self._failure(error) from error

    def send(self, frame: int, detect: bool) -> Outcome:
        """Make one attempt at a frame, and return when it is out.

        With ``detect``, the chip is started first. That must follow ``hold_low``.
        """
        data, tty = encode(frame, self._chip), self._tty
        try:
            if self._ack:
                tty.discard_input()
            if not detect:
                self._wait_until_empty()  # a frame behind other bytes might not fit in the FIFO
                if not tty.is_as_configured():
                    self._configure()
                tty.write(data)
            # If the settings have changed, the break has ended and the chip has started by itself.
            elif not (tty.is_as_configured() and self._start_and_write(data)):
                return Outcome.LOST
            self._wait_for_the_wire()
            return self._hear_the_answer(data) if self._ack else Outcome.SENT
        except OSError as error:
            raise self._failure(error) from error

    def hold_low(self) -> None:
        """Begin a break, which shuts the chip down, even if the last one should still hold."""
        tty = self._tty
        try:
            if not tty.is_as_configured():
                self._configure()
            self._set_baud_rate(self._break_baud)
            tty.discard()
            tty.start_break()
        except OSError as error:
            raise self._failure(error) from error

    def _configure(self) -> None:
        _refuse_if_unfit(self._tty.describe())
        self._tty.set_format()
        self._set_baud_rate(self._frame_baud)

    def _set_baud_rate(self, baud: int) -> None:
        if abs(self._tty.set_baud_rate(baud) - baud) > _BAUD_TOLERANCE * baud:
            raise ValueError(
                f"{self._tty.describe().name} cannot run at {baud} baud: pass a lower bit_rate, or"
                " use a GPIO pin"
            )

    def _start_and_write(self, data: bytes) -> bool:
        """Software times detection, so it can be late. If it was, nothing is written."""
        tty = self._tty
        tty.discard()
        tty.wake()  # or the first frame could be late, and the panel would flash
        time.sleep(_TIME_TO_WAKE)
        with Undisturbed(_SWITCH_INTERVAL):
            self._time_slice.renew()
            with RealTime():
                if self._gate:
                    self._gate.value = True  # the break still holds the line low
                in_time = self._detect()
                if in_time:
                    if self._frame_baud != self._break_baud:
                        self._set_baud_rate(self._frame_baud)
                    tty.write(data)
        self._time_slice.mark()
        return in_time

    def _detect(self) -> bool:
        """Send the detection pulse, and wait for t_start. Return whether the pulse was in time."""
        tty, limits = self._tty, self._chip.protocol
        character = _SLOTS_IN_A_BYTE * SECOND // self._break_baud
        in_time = send_detection(tty.start_break, tty.end_break, limits, character)
        spin_until(time.perf_counter_ns() + character + int(limits.shortest_us * US))
        return in_time

    def _hear_the_answer(self, data: bytes) -> Outcome:
        # RX does not show when the chip lets go, so nothing may follow for the whole of t_ACKN.
        released = time.perf_counter_ns() + int(self._chip.protocol.t_ACKN_us * US)
        self.echo = listen(self._tty, data)
        spin_until(released)
        return _OUTCOMES[self.echo]

    def _wait_for_the_wire(self) -> None:
        """The kernel's own tcdrain sleeps for whole ticks, and has no time limit."""
        if self._time_on_wire > _LONGEST_SPIN:
            time.sleep(self.frame_time)
        else:
            spin_until(time.perf_counter_ns() + self._time_on_wire)
        self._wait_until_empty()

    def _wait_until_empty(self) -> None:
        began = time.perf_counter_ns()
        while True:
            waited = time.perf_counter_ns() - began  # first, so a pause cannot look like a fault
            if self._tty.is_empty():
                return
            if waited > _STUCK_AFTER:
                raise OSError("it is stuck, and does not send")
            if waited > _LONGEST_SPIN:
                time.sleep(_LONGEST_SPIN / SECOND)

    def _failure(self, error: OSError) -> RuntimeError:
        with suppress(OSError):
            self._tty.discard()  # or a stale frame could go out later
        return RuntimeError(
            f"Cannot use the serial port: {error.strerror or error}. Check that it is open, and"
            " that no other program uses it"
        )
