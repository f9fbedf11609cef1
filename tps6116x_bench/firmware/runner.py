# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Boots the firmware and runs the emulator until the script ends."""

import codecs
from collections.abc import Callable, Sequence
from operator import attrgetter
from pathlib import Path
from typing import Any

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.memory_map import FLASH_START_ADDRESS
from rp2040py.peripherals.i2c import R_TX_EMPTY, I2CMode
from rp2040py.peripherals.peripheral import BasePeripheral

from tps6116x_bench import MS, SECOND, US, BenchError
from tps6116x_bench.circuit import Circuit
from tps6116x_bench.firmware import drive
from tps6116x_bench.rp2040 import Board
from tps6116x_bench.script import Outcome

_DRIVE_AT = 1 << 20  # in the Pico's flash
_BOOT_LIMIT = 120 * SECOND  # on the hurried clock
_I2C_BYTE = 90 * US  # at 100 kHz


class _Port(BasePeripheral):
    """The register that the launcher writes to."""

    def __init__(self, board: Board, output: Callable[[str], None]) -> None:
        super().__init__(board.mcu, "BENCH")
        self._board, self._output = board, output
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._line = ""
        self.began = self.ended = False
        self.traceback: str | None = None

    def write_uint32(self, offset: int, value: int) -> None:
        if value == drive.BEGAN:
            self.began = True
            self._board.begin()
        elif value == drive.FAILED:
            self.traceback = ""
        elif value == drive.ENDED:
            self.ended = True
        elif self.traceback is not None:
            self.traceback += self._decoder.decode(bytes([value & 0xFF]))
        else:
            self._line += self._decoder.decode(bytes([value & 0xFF]))
            if self._line.endswith("\n"):
                self.flush()

    def flush(self) -> None:
        if self._line:
            self._output(self._line)
        self._line = ""


class _Batch:
    """What ``execute_batch`` runs. It stops as soon as the core sleeps.

    Left to itself, it would jump to the next alarm and give the PIO blocks a single step.
    """

    stopped = property(attrgetter("core.waiting"))

    def __init__(self, mcu: Any) -> None:
        self.rp2040, self.clock, self.core = mcu, mcu.clock, mcu.core


def run_on_firmware(
    script: Path,
    firmware: Path,
    circuits: Sequence[Circuit],
    seconds: float,
    output: Callable[[str], None],
    progress: Callable[[float | None], None] = lambda _: None,
) -> Outcome:
    """Run a script. ``progress`` hears the script's time in seconds, or None during the boot."""
    image = drive.build_drive(script)
    board = Board(circuits)
    mcu = board.mcu
    mcu.load_bootrom(BOOTROM_B1)
    _load(firmware, mcu)
    mcu.flash[_DRIVE_AT : _DRIVE_AT + len(image)] = image
    port = mcu.peripherals[drive.PORT >> 12] = _Port(board, output)
    _wire_i2c(board)
    mcu.core.pc = FLASH_START_ADDRESS
    batch: Any = _Batch(mcu)
    while not port.ended and not (port.began and board.now >= seconds * SECOND):
        if not port.began and board.now > _BOOT_LIMIT:
            raise BenchError(f"{firmware} did not run code.py: use CircuitPython for the Pico")
        if mcu.core.waiting:
            board.idle(1 * MS, lambda: not mcu.core.waiting)
        else:
            execute_batch(batch, 1)
            if not port.began:
                board.clock.tick(10 * MS)  # the firmware spins for a second, offering safe mode
        mcu.adc.channel_values[:3] = [round(4095 * board.daylight())] * 3
        progress(board.now / SECOND if port.began else None)
    port.flush()
    board.finish()
    if port.traceback is None:
        return Outcome(timed_out=not port.ended)
    lines = port.traceback.splitlines()
    return Outcome("".join(f"{line}\n" for line in lines if not line.endswith(", in _run")))


def _load(firmware: Path, mcu: Any) -> None:
    try:
        image = firmware.read_bytes()
        load_uf2(firmware, mcu)
    except OSError as error:
        raise BenchError(f"cannot read {firmware}: {error.strerror}") from error
    except (ValueError, IndexError) as error:
        raise BenchError(f"{firmware} is not a UF2 file for the RP2040") from error
    flash = bytes(mcu.flash[:_DRIVE_AT])
    if not image or b"CircuitPython" not in flash or b"Pico with rp2040" not in flash:
        raise BenchError(f"{firmware} is not CircuitPython for the Raspberry Pi Pico")


def _wire_i2c(board: Board) -> None:
    """Put the bus on both I2C blocks, with pull-ups on every pin that no circuit uses."""
    for number, pin in enumerate(board.mcu.gpio):
        if number not in board.levels:
            pin.set_input_value(True)
    for block in board.mcu.i2c:
        _wire_block(board, block)


def _wire_block(board: Board, block: Any) -> None:
    bus = board.bus

    def after_a_byte(action: Callable[[], None]) -> None:
        board.clock.create_alarm(action).schedule(_I2C_BYTE)

    def stop() -> None:
        bus.stop()
        block.complete_stop()

    def connect(address: int, mode: I2CMode) -> None:
        answered = bus.connect(address, mode == I2CMode.READ)
        block.complete_connect(answered)
        if not answered:
            block.int_raw |= R_TX_EMPTY  # the real block says so after an abort, and the SDK waits

    block.on_connect = lambda address, mode: after_a_byte(lambda: connect(address, mode))
    block.on_write_byte = lambda byte: after_a_byte(lambda: block.complete_write(bus.write(byte)))
    block.on_read_byte = lambda _: after_a_byte(lambda: block.complete_read(bus.read()))
    block.on_stop = stop
