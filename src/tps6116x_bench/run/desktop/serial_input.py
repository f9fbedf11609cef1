# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The way from a serial port's receive interrupt to a program's ``read``, as in Linux."""

from collections.abc import Callable

from tps6116x_bench import US
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.hardware.pl011 import Character

BRKINT, IGNPAR = 0b010, 0b100
_ROOM = 4095  # bytes that can wait to be read


class Input:
    """The interrupt leaves its characters for a kernel worker, which can be late."""

    worker_delay = 150 * US

    def __init__(self, host: Computer, flush_output: Callable[[], None]) -> None:
        self._host, self._flush_output = host, flush_output
        self.flags = BRKINT | IGNPAR  # as another program may have left them
        self.readable = b""
        self._for_the_worker: list[Character] = []
        self._worker = host.board.clock.create_alarm(self._work)
        self._worker_runs_at = 0.0

    def interrupt(self, characters: list[Character]) -> None:
        if not self._for_the_worker:
            self._worker_runs_at = self._host.board.now + self.worker_delay
            self._worker.schedule(self.worker_delay)
        self._for_the_worker += characters

    def read(self, most: int) -> bytes:
        """With nothing to give, it waits for the worker."""
        if self._for_the_worker and not self.readable:
            self._host.wait(self._worker_runs_at - self._host.board.now + 1)
        data, self.readable = self.readable[:most], self.readable[most:]
        return data

    def flush(self) -> None:
        self._worker.cancel()
        self.readable, self._for_the_worker = b"", []

    def _work(self) -> None:
        characters, self._for_the_worker = self._for_the_worker, []
        for character in characters:
            if character.is_break and self.flags & BRKINT:
                self.readable = b""
                self._flush_output()
            elif character.is_break or character.has_stop_bit or not self.flags & IGNPAR:
                self.readable = (self.readable + bytes([character.value]))[:_ROOM]
