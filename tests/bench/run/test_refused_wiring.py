# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116x run` gives no pass to wiring that the real board refuses."""

import firmware
import pytest

START = """import board, busio, pwmio
from adafruit_tps6116x import TPS61163A, TPS61195
"""


@pytest.mark.firmware
def test_the_desktop_takes_the_pin_pairs_that_the_firmware_takes(uf2):
    def rows(image):
        circuits = [firmware.wire("TPS61195", None)]
        _, lines = firmware.run(firmware.SCRIPTS / "pin_pairs.py", circuits, image)
        return [text for _, text in lines]

    on_firmware = rows(uf2)
    assert len(on_firmware) > 150
    assert rows(None) == on_firmware


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("TPS61195(busio.I2C(board.GP16, board.GP17))", "Invalid pins"),
        ("TPS61195(busio.I2C(board.GP17, board.GP18))", "Invalid pins"),
        ("a = busio.I2C(board.GP3, board.GP2)\nbusio.I2C(board.GP7, board.GP6)", "ipheral in use"),
        ("a = board.STEMMA_I2C()\nTPS61195(a, en=board.GP4)", "GP4 in use"),
    ],
)
def test_a_picos_i2c_fails_with_the_firmwares_error(run, where, source, error):
    status, _, err = run(START + source, *where)
    assert (status, err.splitlines()[-1].endswith(error)) == (1, True)


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("TPS61195(busio.I2C(board.SDA, board.SCL))", "No Hardware I2C on (scl,sda)=(2, 3)"),
        ("TPS61163A(pwm=pwmio.PWMOut(board.D22, frequency=10_001))", "between 1 and 10000"),
        ("pwmio.PWMOut(board.D22).frequency = 20_000", "between 1 and 10000"),
        ("a = pwmio.PWMOut(board.D18)\npwmio.PWMOut(board.D12, frequency=20_000)", "and 10000"),
        ("TPS61163A(pwm=pwmio.PWMOut(board.D22, frequency=10_000))", ""),
        ("[pwmio.PWMOut(pin, frequency=50_000) for pin in (board.D12, board.D19)]", ""),
        ("a = board.I2C()\nTPS61195(busio.I2C(board.SCL, board.SDA))", ""),
    ],
)
def test_a_pi_fails_with_blinkas_error(run, source, error):
    status, _, err = run(START + source, "--board", "pi")
    assert (status == 1, error in err) == (bool(error), True)


def test_another_boards_pins_are_not_held_to_a_picos_blocks(run):
    assert run(START + "TPS61195(busio.I2C(board.D4, board.D9))")[0] == 0


@pytest.mark.parametrize(
    ("between", "bus", "clashes"),
    [
        ("", "i2c", True),
        ("first.enabled = False", "i2c", False),
        ("", "busio.I2C(board.GP19, board.GP18)", False),
    ],
)
def test_two_chips_that_answer_at_one_address_are_a_violation(run, where, between, bus, clashes):
    source = f"""
i2c = busio.I2C(board.GP1, board.GP0)
first = TPS61195(i2c, en=board.GP6, brightness=0.3)
{between}
second = TPS61195({bus}, en=board.GP7, brightness=0.6)
"""
    status, out, _ = run(START + source, *where)
    assert (status, "2 chips answer at 0x2C" in out) == (clashes, clashes)


@pytest.mark.parametrize("first_has_ack", [True, False])
def test_a_second_light_with_ack_starts_on_a_pin_that_pio_has_used(run, where, first_has_ack):
    source = f"""
TPS61163A(board.GP9, brightness=0.2, ack={first_has_ack}).deinit()
light = TPS61163A(board.GP9, brightness=0.6, ack=True)
"""
    status, out, _ = run(START + source, *where)
    assert (status, "code 102" in out, "code 307" in out) == (0, True, True)
