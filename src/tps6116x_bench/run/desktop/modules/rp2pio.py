# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``rp2pio`` as in CircuitPython 9.1, over the registers of rp2040py's PIO and DMA blocks.

It has what a program with OUT, SET, IN and JMP pins needs. Side-set needs ``--firmware``.
"""

from array import array
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from rp2040py.gpio_pin import FUNCTION_PIO0
from rp2040py.memory_map import FLASH_START_ADDRESS
from rp2040py.peripherals import pio_registers as reg

from tps6116x_bench import SECOND, US
from tps6116x_bench.run.desktop import lacking
from tps6116x_bench.run.desktop.computer import Computer
from tps6116x_bench.run.desktop.modules.peripheral import Peripheral

_PIO_BASE = (0x50200000, 0x50300000)
_DMA_ABORT = 0x444
_DMA_AREA = 1 << 20  # bytes of the emulator's flash, where each channel's words are staged
_PAD_INPUT, _PAD_PULL_UP = 0x40, 0x08
_CALL = 10 * US
_HANG = 60 * SECOND


class StateMachine(Peripheral):
    """One of the eight state machines."""

    _listed_as = "rp2pio.StateMachine"
    _users: ClassVar[dict[tuple[int, int], "StateMachine"]]  # by block and index

    @lacking.arguments(
        """
        pio_version out_pin_count initial_out_pin_state in_pin_count pull_in_pin_down set_pin_count
        initial_set_pin_state first_sideset_pin sideset_pin_count sideset_pindirs sideset_enable
        initial_sideset_pin_state initial_sideset_pin_direction jmp_pin_pull exclusive_pin_use
        auto_pull wait_for_txstall auto_push push_threshold wrap_target wrap offset fifo_type
        mov_status_type mov_status_n
        """
    )
    def __init__(
        self,
        program: Sequence[int],
        frequency: int,
        *,
        init: Sequence[int] = (),
        may_exec: Sequence[int] = (),
        first_out_pin: Any = None,
        first_set_pin: Any = None,
        first_in_pin: Any = None,
        jmp_pin: Any = None,
        initial_out_pin_direction: int = 1,
        initial_set_pin_direction: int = 1,
        pull_in_pin_up: int = 0,
        pull_threshold: int = 32,
        out_shift_right: bool = True,
        in_shift_right: bool = True,
        user_interruptible: bool = True,
    ) -> None:
        roles = (first_out_pin, first_set_pin, first_in_pin, jmp_pin)
        outputs = {
            pin
            for pin, direction in zip(
                roles[:2], (initial_out_pin_direction, initial_set_pin_direction), strict=True
            )
            if pin and direction & 1
        }
        if pull_in_pin_up and first_in_pin in outputs:
            raise ValueError("pull masks conflict with direction masks")
        board = self._host.board
        self._divider_for(frequency)  # refuses a wrong frequency before a pin is taken
        self._program = program
        block, self._index, self._offset = self._place()
        super().__init__(*{pin for pin in roles if pin is not None})
        self._key = (block, self._index)
        self._users[self._key] = self
        self._pio, self._channel = board.mcu.pio[block], 4 * block + self._index
        self._machine = self._pio.machines[self._index]
        self._machine.reset()
        for address, word in enumerate(program, self._offset):
            moved = word + self._offset if word < 0x2000 else word  # jumps are absolute
            self._pio.write_uint32(reg.INSTR_MEM0 + 4 * address, moved)
        self.frequency = frequency
        self._pads = {number: board.connect(number) for number in self._pins}
        out_pin, set_pin, in_pin, jump = (self._pads[pin._number] if pin else 0 for pin in roles)
        last = self._offset + len(program) - 1
        self._set(reg.SM0_EXECCTRL, jump << 24 | last << 12 | self._offset << 7)
        shifts = out_shift_right << 19 | in_shift_right << 18
        self._set(reg.SM0_SHIFTCTRL, (pull_threshold & 31) << 25 | shifts)
        for number, at in self._pads.items():
            self._set(reg.SM0_PINCTRL, 1 << 26 | at << 5)
            self.run((0xE000, 0xE080 | any(pin._number == number for pin in outputs)))
            pad = board.mcu.gpio[at]
            pad.ctrl = FUNCTION_PIO0 + block
            pad.pad_value = _PAD_INPUT | (_PAD_PULL_UP if pull_in_pin_up and at == in_pin else 0)
            pad.check_for_updates()
        self._set(reg.SM0_PINCTRL, 1 << 26 | 1 << 20 | in_pin << 15 | set_pin << 5 | out_pin)
        self.run((self._offset, *init))
        self._enable(True)

    @classmethod
    def _on(cls, host: Computer) -> type:
        return type(cls.__name__, (cls,), {"_host": host, "_users": {}})

    @property
    def frequency(self) -> int:
        """The frequency when it was set. It does not show a later change of the system clock."""
        return self._frequency

    @frequency.setter
    def frequency(self, frequency: int) -> None:
        divider = self._divider_for(frequency)
        self._frequency = self._host.board.frequency * 256 // divider
        self._set(reg.SM0_CLKDIV, divider << 8)

    def _divider_for(self, frequency: int) -> int:
        """The divider in 256ths, rounded up. A frequency of 0 asks for the system clock itself."""
        system = self._host.board.frequency
        if not system / 65536 <= (frequency or system) <= system:
            raise ValueError("frequency out of range")
        return -(-system * 256 // (frequency or system))

    def _place(self) -> tuple[int, int, int]:
        """Choose a block, a state machine and an offset. Users of one buffer share one copy."""
        choices = []
        for block in (1, 0):
            others = [user for (b, _), user in self._users.items() if b == block]
            free = [index for index in range(4) if (block, index) not in self._users]
            shared = [user._offset for user in others if user._program is self._program]
            taken = {user._offset + n for user in others for n in range(len(user._program))}
            size = len(self._program)
            room = [at for at in range(32 - size, -1, -1) if taken.isdisjoint(range(at, at + size))]
            if free and (shared or room):
                choices.append((not shared, block, free[0], (shared or room)[0]))
        if not choices:
            raise RuntimeError("All state machines in use")
        return min(choices, key=lambda choice: choice[0])[1:]

    def _set(self, register: int, value: int) -> None:
        stride = reg.SM1_CLKDIV - reg.SM0_CLKDIV
        self._pio.write_uint32(register + stride * self._index, value)

    def _enable(self, on: bool) -> None:
        mask = 1 << self._index
        self._pio.write_uint32(reg.CTRL, self._pio.read_uint32(reg.CTRL) & ~mask | mask * on)

    def _set_clock(self, is_running: bool) -> None:
        self._enable(is_running)

    def _enter(self) -> None:
        if self not in self._host.peripherals:
            _ = self._pin  # which raises
        self._host.wait(_CALL)

    def _await(self, done: Callable[[], bool]) -> None:
        self._host.wait(_HANG, done)
        if not done():
            raise RuntimeError("This call would hang a board: the state machine never finishes")

    def run(self, instructions: Sequence[int]) -> None:
        self._enter()
        for word in instructions:
            self._set(reg.SM0_INSTR, word)
        self._pio.check_changed_pins()

    @lacking.arguments("swap")
    def write(self, buffer: Sequence[int], *, start: int = 0, end: int | None = None) -> None:
        self._enter()
        fifo = self._machine.tx_fifo
        for word in buffer[start:end]:
            self._await(lambda: not fifo.full)
            self._pio.write_uint32(reg.TXF0 + 4 * self._index, word & 0xFFFFFFFF)
        self.clear_txstall()
        self._await(lambda: fifo.empty and self._machine.waiting and self.txstall)

    @lacking.arguments("swap")
    def readinto(self, buffer: "array[int]", *, start: int = 0, end: int | None = None) -> None:
        self._enter()
        bits = 8 * memoryview(buffer).itemsize
        shift = 32 - bits if self._machine.shift_ctrl & reg.SHIFTCTRL_IN_SHIFTDIR else 0
        for index in range(len(buffer))[start:end]:
            self._await(lambda: not self._machine.rx_fifo.empty)
            word = self._pio.read_uint32(reg.RXF0 + 4 * self._index)
            buffer[index] = word >> shift & (1 << bits) - 1

    @lacking.arguments("out_start out_end in_start in_end swap_out swap_in")
    def write_readinto(self, buffer_out: Sequence[int], buffer_in: "array[int]") -> None:
        self.write(buffer_out)
        self.readinto(buffer_in)

    @lacking.arguments("loop loop2 swap")
    def background_write(self, once: "array[int]") -> None:
        self._enter()
        mcu, data = self._host.board.mcu, array("I", (word & 0xFFFFFFFF for word in once)).tobytes()
        if len(data) > _DMA_AREA:
            raise MemoryError("memory allocation failed")
        channel, at = mcu.dma.channels[self._channel], self._channel * _DMA_AREA
        self._await(lambda: not channel.active)
        mcu.flash[at : at + len(data)] = data
        fifo = _PIO_BASE[self._key[0]] + reg.TXF0 + 4 * self._index
        # Enabled, 32 bits, reading onward, chained to nothing, paced by the FIFO, and quiet.
        control = 1 | 2 << 2 | 1 << 4 | self._channel << 11 | self._machine.dreq_tx << 15 | 1 << 21
        for index, value in enumerate((FLASH_START_ADDRESS + at, fifo, len(once), control)):
            channel.write_uint32(4 * index, value)
        self._enter()

    def stop_background_write(self) -> None:
        self._host.board.mcu.dma.write_uint32(_DMA_ABORT, 1 << self._channel)

    def clear_rxfifo(self) -> None:
        while not self._machine.rx_fifo.empty:
            self._pio.read_uint32(reg.RXF0 + 4 * self._index)

    def clear_txstall(self) -> None:
        self._enter()
        self._pio.write_uint32_atomic(reg.FDEBUG, reg.FDEBUG_TXSTALL << self._index, 0)

    @property
    def txstall(self) -> bool:
        return bool(self._pio.fdebug & reg.FDEBUG_TXSTALL << self._index)

    def deinit(self) -> None:
        if self in self._host.peripherals:
            self._enable(False)
            self.stop_background_write()
            del self._users[self._key]
            for number, at in self._pads.items():
                pad = self._host.board.mcu.gpio[at]
                pad.ctrl = 0x1F
                pad.check_for_updates()
                self._host.wait(0.5 * US)  # as on the board, the pull-up outlasts the drive
                pad.pad_value = 0
                pad.check_for_updates()
                self._host.board.disconnect(number)
        super().deinit()


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    return {} if host.platform.is_linux else {"rp2pio": {"StateMachine": StateMachine._on(host)}}
