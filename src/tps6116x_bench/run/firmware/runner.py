# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Boots the firmware and runs the emulator until the script ends."""

import codecs
import re
from math import inf
from operator import attrgetter
from pathlib import Path
from typing import Any

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.execute_batch import execute_batch
from rp2040py.memory_map import FLASH_START_ADDRESS
from rp2040py.peripherals.peripheral import BasePeripheral

from tps6116x_bench import MS, SECOND, BenchError
from tps6116x_bench.run.firmware import (
    clocks,
    constructors,
    dma,
    drive,
    interrupts,
    launcher,
    peripherals,
    pio,
    resets,
    uf2,
)
from tps6116x_bench.run.hardware.rp2040 import AFTERMATH, Board
from tps6116x_bench.run.job import Job
from tps6116x_bench.run.lights import Light, LightListener
from tps6116x_bench.run.script import Outcome, Restart, read_script

_DRIVE_AT = 1 << 20  # in the Pico's flash
_BOOT_HASTE = 40  # the firmware busy-waits for a second as it boots, to offer safe mode
_BOOT_LIMIT = 60 * SECOND  # on the hurried clock
_OUR_FRAME = re.compile(rf', in _run$|File "{re.escape(constructors.FOLDER)}/')  # in a traceback
_TIDYING = 20 * MS  # for the firmware to release the pins after a script


class _Port(BasePeripheral):
    """The register that the launcher writes to."""

    def __init__(self, board: Board, job: Job) -> None:
        super().__init__(board.mcu, "BENCH")
        self._board, self._job, self._listener = board, job, job.listener
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._line = self._light = self.traceback = ""
        self._text_is_for = launcher.RESUMES
        self._lights: dict[int, Light] = {}  # by their addresses on the board
        self.began = self.ended = self.was_reset = False
        self.restart: Restart | None = None
        self.stop_at = inf

    def write_uint32(self, offset: int, value: int) -> None:
        if self.ended:  # a reload has begun the script again
            self.stop_at = 0
        elif value == launcher.BEGAN and self.began:  # the same, before the script could say so
            self.restart = Restart.RELOAD
            self._end(0)
        elif value == launcher.BEGAN:
            self.began, self.stop_at = True, self._job.seconds * SECOND
            self._board.clock.hurry(1)
            self._board.begin(self._job.presses)
            if self._job.start_time is not None:
                peripherals.set_time_of_day(self._board.mcu, self._job.start_time)
            if self._listener:
                self._listener.begin(self._board)
            resets.ResetWatcher(self._board.mcu, self._reset)
        elif value == launcher.ENDED:
            self._end(self._board.now + _TIDYING + AFTERMATH)
        elif value in (launcher.RELOADS, launcher.SLEEPS):
            self.restart = Restart.RELOAD if value == launcher.RELOADS else Restart.DEEP_SLEEP
        elif value in (launcher.FAILS, launcher.MAKES, launcher.RELEASES, launcher.RESUMES):
            if self._listener and self._light:
                self._tell_of_a_light(self._listener)
            self._text_is_for, self._light = value, ""
        elif self._text_is_for in (launcher.MAKES, launcher.RELEASES):
            self._light += self._decoder.decode(bytes([value & 0xFF]))
        elif self._text_is_for == launcher.FAILS:
            self.traceback += self._decoder.decode(bytes([value & 0xFF]))
        else:
            self._line += self._decoder.decode(bytes([value & 0xFF]))
            if self._line.endswith("\n"):
                self.flush()

    def _tell_of_a_light(self, listener: LightListener) -> None:
        if self._text_is_for == launcher.MAKES:
            address, light = constructors.read_light(self._light, self._board.mcu)
            self._lights[address] = light
            listener.made(light)
        elif released := self._lights.pop(int(self._light), None):
            listener.released(released)

    def _end(self, stop_at: float) -> None:
        self.ended, self.stop_at = True, stop_at
        self._board.end()

    def _reset(self, cause: Restart) -> None:
        if not self.ended:
            self.restart = cause
            self._end(0)
        self.was_reset, self.stop_at = True, 0
        self._board.mcu.core.waiting = True  # which ends the batch of instructions

    def flush(self) -> None:
        if self._line:
            self._job.output(self._line)
        self._line = ""


class _Batch:
    """What ``execute_batch`` runs. It stops as soon as the core sleeps.

    Left to itself, it would jump to the next alarm and give the PIO blocks a single step.
    """

    stopped = property(attrgetter("core.waiting"))

    def __init__(self, mcu: Any) -> None:
        self.rp2040, self.clock, self.core = mcu, mcu.clock, mcu.core


def run_on_firmware(job: Job, firmware: Path) -> Outcome:
    read_script(job.script)
    board = Board(job.circuits, clock_for=clocks.follow_the_system_clock)
    mcu = board.mcu
    mcu.flash[:] = b"\xff" * len(mcu.flash)  # erased
    mcu.load_bootrom(BOOTROM_B1)
    uf2.load(firmware, mcu, _DRIVE_AT)
    image = drive.build_drive(job.script, job.arguments, watches_lights=bool(job.listener))
    mcu.flash[_DRIVE_AT : _DRIVE_AT + len(image)] = image
    port = _Port(board, job)
    mcu.peripherals[launcher.PORT >> 12] = port
    peripherals.add_to(board)
    dma.correct(mcu.dma)
    pio.correct(mcu)
    board.clock.hurry(_BOOT_HASTE)
    mcu.core.pc = FLASH_START_ADDRESS
    batch: Any = _Batch(mcu)
    while board.now < port.stop_at:
        if not port.began and board.now > _BOOT_LIMIT:
            raise BenchError(f"{firmware} did not run the script: use CircuitPython for the Pico")
        if interrupts.is_asleep(mcu.core):
            board.idle(1 * MS, lambda: not mcu.core.waiting)
        else:
            execute_batch(batch, 1)
        mcu.adc.channel_values[:3] = [round(4095 * board.daylight())] * 3
        job.progress(board.now / SECOND if port.began else None)
    port.flush()
    if port.was_reset:
        resets.release_pins(board)
        board.idle(AFTERMATH)
    board.finish()
    lines = [f"{line}\n" for line in port.traceback.splitlines() if not _OUR_FRAME.search(line)]
    return Outcome("".join(lines) or None, not port.ended, port.restart, board.bus.unanswered)
