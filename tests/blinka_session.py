# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The driver on Blinka's real `board` and `digitalio` for a Pi 4, with only gpiod replaced.

It runs in a process of its own, because Blinka picks its board once, on import.
"""

import enum
import os
import sys
import time
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

sys.path.insert(0, str(Path(__file__).parent.parent))
os.environ.update(BLINKA_FORCEBOARD="RASPBERRY_PI_4B", BLINKA_FORCECHIP="BCM2XXX")

from tps6116x_bench.chips import make_chip

Value = enum.Enum("Value", "INACTIVE ACTIVE")
Direction = enum.Enum("Direction", "INPUT OUTPUT")
chip = make_chip("TPS61163A")
state = SimpleNamespace(now=0, level=False, requests=0)


def spend(nanos):
    state.now += int(nanos)
    return state.now


class Request:
    def __init__(self, config, consumer):
        assert list(config) == [18]
        state.requests += 1

    def reconfigure_lines(self, config):
        if config[18].direction is Direction.OUTPUT:
            self.set_value(18, config[18].output_value)

    def set_value(self, line, value):
        spend(3_000)
        if state.level != (value is Value.ACTIVE):
            state.level = not state.level
            chip.en(state.now, state.level)

    def release(self):
        state.requests -= 1


controller = SimpleNamespace(
    get_info=lambda: SimpleNamespace(label="pinctrl-bcm2711", num_lines=58),
    request_lines=Request,
    close=lambda: None,
)
sys.modules["gpiod"] = SimpleNamespace(
    __version__="2.2.0",
    Chip=lambda path: controller,
    LineSettings=SimpleNamespace,
    line=SimpleNamespace(Value=Value, Direction=Direction, Bias=mock.Mock()),
)


def main():
    import board

    from adafruit_tps6116x import TPS61163A

    clocks = {"perf_counter_ns": lambda: spend(300), "monotonic_ns": lambda: spend(300)}
    with (
        mock.patch.object(Path, "glob", lambda *_: [Path("/dev/gpiochip0")]),
        mock.patch.multiple(time, sleep=lambda seconds: spend(seconds * 1e9), **clocks),
        TPS61163A(board.D18, brightness=0.25) as light,
    ):
        light.code = 300
        light.code = 301
        interface = light.interface
    print(interface, chip.log.codes, chip.log.violations, "held" if state.requests else "released")


if __name__ == "__main__":
    main()
