# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Each error names one mistake and what to do, in the same words on the firmware."""

import pytest
from firmware import SCRIPTS, run, wire

LEVEL = "ValueError: brightness must be a number from 0.0 to 1.0, not"
OHMS = "is too small: for 30 mA at most, use 42195.7 ohms or more"
EXPECTED = [
    "TypeError: Pass r_set=, the resistor that sets the current, in ohms",
    "ValueError: r_set=0.1 is too small: for 1200 mA at most, use 0.17 ohms or more",
    f"ValueError: r_iset=63.4 {OHMS}. Did you mean 63400?",
    f"ValueError: r_iset=100 {OHMS}. Did you mean 100000?",
    f"ValueError: r_iset=10000 {OHMS}",
    "TypeError: Pass r_iset=, the resistor that sets the current, in ohms",
    "ValueError: Pass the I2C bus that the chip is on, or pwm=",
    "ValueError: Without PIO, ack=True needs sense=: a second pin wired straight to the chip,"
    " with 6.8k in series with the first",
    "ValueError: sense= is for the acknowledge: add ack=True, or leave it out",
    "ValueError: PIO reads the acknowledge on the same pin: leave out sense=",
    f"{LEVEL} 1.5",
    "RuntimeError: All state machines in use: pass ack=False for a smaller program, or a"
    " DigitalInOut, which bit-bangs",
    f"{LEVEL} 1.1. To stop at an end, use step()",
    f"{LEVEL} -0.05. To stop at an end, use step()",
    f"{LEVEL} 50. For 50%, write 0.5",
    f"{LEVEL} 12.5. For 12.5%, write 0.125",
    f"{LEVEL} 128. For a scale of 0 to 255, divide by 255: 128 / 255",
    f"{LEVEL} 255. For a scale of 0 to 255, divide by 255: 255 / 255",
    f"{LEVEL} 256",
    f"{LEVEL} 100. For 100%, write 1",
]


@pytest.mark.parametrize("where", ["desktop", pytest.param("uf2", marks=pytest.mark.firmware)])
def test_messages_and_the_bit_bang_that_one_of_them_advises(request, where):
    uf2 = request.getfixturevalue("uf2") if where == "uf2" else None
    (log,), lines = run(SCRIPTS / "messages.py", [wire("TPS61163A", 0)], uf2)
    assert ([text for _, text in lines], log.codes) == (EXPECTED, [511])
