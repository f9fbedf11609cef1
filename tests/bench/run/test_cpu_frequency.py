# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x run` follows the CPU's clock, on the desktop and on the firmware."""

import re

import pytest

# A detection pulse and one frame for code 5, in cycles of 2.5 us, from a state machine whose
# divider is worked out once. Each word is a level for the pin, and its length.
FIXED_DIVIDER = """
import array, board, microcontroller, rp2pio, time
from adafruit_pioasm import assemble
{early}
program = assemble("top:\\npull\\nout pins 1\\nout x 31\\nhold:\\njmp x-- hold")
machine = rp2pio.StateMachine(program, 4_000_000, first_out_pin=board.GP15)
{late}
phases = [(1, 50), (0, 120), (1, 10)]
for bit in range(24):
    one = 0x8F0005 >> bit & 1
    phases += [(0, 4 if one else 12), (1, 12 if one else 4)]
phases += [(0, 4), (1, 10)]
machine.write(array.array("I", [(10 * length - 4) << 1 | high for high, length in phases]))
time.sleep(0.005)
"""


def set_clock(megahertz):
    return f"microcontroller.cpu.frequency = {megahertz}_000_000"


@pytest.mark.parametrize(
    ("early", "late", "status", "detection_us"),
    [(200, None, 0, 300), (None, 200, 1, 187.5), (None, 100, 0, 375)],
)
def test_a_state_machine_changes_speed_with_a_later_change_of_clock(
    run, where, early, late, status, detection_us
):
    changes = {
        name: set_clock(megahertz) if megahertz else ""
        for name, megahertz in (("early", early), ("late", late))
    }
    result, out, err = run(FIXED_DIVIDER.format(**changes), *where)
    measured = float(re.search(r"\n  detection pulse +([\d.]+) us", out)[1])
    assert (result, err, "code 5," in out) == (status, "", status == 0)
    assert measured == pytest.approx(detection_us, rel=0.005)


def test_pwm_changes_speed_with_the_clock_and_time_does_not(run, where):
    source = f"""
import board, digitalio, microcontroller, pwmio, time
pwm = pwmio.PWMOut(board.GP14, frequency=80_000, duty_cycle=0x8000)
digitalio.DigitalInOut(board.GP15).switch_to_output(True)
{set_clock(200)}
time.sleep(0.1)
print(pwm.frequency // 1000, microcontroller.cpu.frequency)
try:
    microcontroller.cpu.frequency = 199_999_000
except ValueError as error:
    print(error)
"""
    status, out, _ = run(source, *where)
    assert (status, out.splitlines()[:2]) == (1, ["80 200000000", "Invalid frequency"])
    assert re.search(r"PWM at 128\d{3} Hz is out of range", out)
    assert 108 < float(re.search(r"([\d.]+) ms  the script ends", out)[1]) < 125
