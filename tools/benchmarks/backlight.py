# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""From a write to the backlight device to the chip's latching its code, on the emulated Pi."""

import json
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from tools.benchmarks.targets import at_most
from tools.emulated_pi import boot
from tps6116x_bench import MS
from tps6116x_ctl.install.device import compile_overlay

_WIRINGS = {"GPIO": "--pin D18", "UART": "--uart /dev/ttyAMA0 --pwm-enable D23"}


def run() -> Iterator[str]:
    script = Path(__file__).with_name("on_pi") / "write_brightness.py"
    steps = {"device": "backlight-driver"} | {
        name: f"tps6116xctl install --chip TPS61163A {options} --backlight panel > /dev/null\n"
        f"sleep 1; as-pi python {script.name}; systemctl stop tps6116x"
        for name, options in _WIRINGS.items()
    }
    files = {script.name: script.read_text("utf-8")}
    results = boot(steps, files, overlay=compile_overlay("panel", 1))
    yield "| Transport | Median | Worst | Over 3 ms | Lost |\n|---|---|---|---|---|"
    for name in _WIRINGS:
        result = results[name]
        if result.status:
            raise RuntimeError(result.output)
        trace, writes = result.trace, json.loads(result.output)
        chip = trace.play("TPS61163A", 18) if name == "GPIO" else trace.play_uart("TPS61163A", 23)
        delays = [
            (frame.time - began) / MS
            for began, value in writes
            for frame in [it for it in chip.log.frames if it.time > began][:1]
            if frame.code == int(value * 511 / 1000 + 0.5)
        ]
        late, lost = sum(delay > 3 for delay in delays), len(writes) - len(delays)
        yield f"| {name} | {median(delays):.2f} ms | {max(delays):.2f} ms | {late} | {lost} |"
        yield from at_most(f"the slowest write by the {name}", max(delays), 3, " ms")
        yield from at_most(f"lost writes by the {name}", lost, 0)
