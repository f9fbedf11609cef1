# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x run` shares an RP2040's PWM slices on the desktop as the firmware does."""

SLICES = """
import board, pwmio
def attempt(first, second, **options):
    with pwmio.PWMOut(board.GP2, frequency=440, **first) as held:
        try:
            if second:
                pwmio.PWMOut(second, **options).deinit()
            else:
                held.frequency = 880
            print("made")
        except Exception as error:
            print(type(error).__name__, error)
variable = {"variable_frequency": True}
attempt({}, board.GP3, frequency=25_000)
attempt({}, board.GP19, frequency=25_000)
attempt({}, board.GP3, frequency=440)
attempt({}, board.GP4, frequency=25_000)
attempt({}, board.GP18, frequency=440)
attempt({}, board.GP3, frequency=440, **variable)
attempt(variable, board.GP3, frequency=440)
attempt({}, None)
attempt(variable, None)
pwmio.PWMOut(board.GP3, frequency=25_000)
"""


def test_two_outputs_on_one_slice_must_agree(run, where):
    status, out, _ = run(SLICES, *where)
    assert (status, out.splitlines()[:9]) == (
        2,  # as there is no light
        [
            "ValueError Invalid frequency",
            "ValueError Invalid frequency",
            "made",
            "made",
            "RuntimeError Internal resource(s) in use",
            "ValueError Invalid variable_frequency",
            "RuntimeError Internal resource(s) in use",
            "AttributeError Invalid variable_frequency",
            "made",
        ],
    )


def test_a_buzzer_on_the_lights_slice_fails_the_run(run, where):
    source = """
import board, pwmio
from adafruit_tps6116x import TPS61163A
beeper = pwmio.PWMOut(board.GP6, frequency=1_000)
TPS61163A(pwm=pwmio.PWMOut(board.GP7, frequency=20_000), brightness=0.5)
"""
    status, _, err = run(source, *where)
    assert (status, err.splitlines()[-1]) == (1, "ValueError: Invalid frequency")


def test_another_boards_pins_are_not_held_to_a_picos_slices(run):
    source = "import board, pwmio\npwmio.PWMOut(board.D4)\npwmio.PWMOut(board.D5, frequency=20_000)"
    assert "Error" not in run(source)[2]
