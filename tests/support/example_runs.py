# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Each example, with the flags for a run of it and what its report must say."""

from rig import ROOT

EXAMPLES = {  # each with flags that only shorten the run or play the outside world
    "simpletest": ([], ["code 128, 5.00 mA", "code 384, 15.00 mA", "code 0, 0.00 mA"]),
    "background_fade": ([], ["Free for other work, at 22%", "at 53%", "code 51,"]),
    "acknowledge": ([], ["confirmed code 511", "code 341, 13.32 mA, acknowledged"]),
    "pwm": ([], ["PWM mode, duty 25.0%, 4.99 mA", "duty 1.3% at 40000 Hz"]),
    "raspberry_pi": ([], ["Using bitbang", "code 511, 19.97 mA"]),
    "uart_raspberry_pi": (
        [],
        ["Using uart", "EN on D14, RX on D15, the gate on D23", "acknowledged", "light stays off"],
    ),
    "light_sensor": (["--seconds", 2.3], ["code 10,", "stopped at 2.3 s"]),
    "knob": (["--seconds", 1.01], ["code 1", "stopped at 1.01 s"]),
    "tps61165": ([], ["code 3, 1.10 mA", "code 31, 20.00 mA"]),
    "tps61195_faults": (
        ["--open-string", 1, "--brown-out", 2.2],
        ["after a retry: 1", "has reset"],
    ),
    "buttons": (
        [f"--press=GP{pin}@{at}" for at, pin in enumerate("2233", 1)],
        ["37%\n50%\n37%\n25%"],
    ),
    "handheld": (
        ["--press=GP3@1", "--press=GP2@7", "--seconds=14"],
        ["Awake at 20%\nGoing to sleep\nAwake at 50%\nGoing to sleep"],
    ),
    "selftest": (["--seconds", 60], ["PASS: the chip acknowledged every change."]),
    "asyncio_fade": ([], ["Free for other work, at 13%", "Arrived at 50%", "code 256,"]),
}


def example(name):
    return ROOT / "examples" / f"tps6116x_{name}.py"


# The status and the error of a run that goes well, and starts no chip.
NO_CHIP = (2, "tps6116x: no chip started, so nothing was judged\n")
