# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The virtual Pi's pyserial."""

import pytest
import serial
from rig import Rig

START = """import serial, time
from adafruit_tps6116x import TPS61165
"""


def test_it_has_the_members_that_programs_use():
    rare = """BAUDRATES BAUDRATE_CONSTANTS BYTESIZES PARITIES STOPBITS getCD getCTS getDSR getRI
        interCharTimeout iread_until isatty rs485_mode seek seekable setPort tell truncate
        writeTimeout"""
    real = {name for name in dir(serial.Serial) if not name.startswith("_")}
    assert real - set(dir(Rig(board="pi").serial())) == set(rare.split())


def test_a_program_that_tidies_its_port_runs(run):
    status, out, _ = run(
        START + "port = serial.Serial('/dev/ttyAMA0', 115200, timeout=0.1)\n"
        "port.reset_input_buffer(); port.reset_output_buffer(); port.flushInput()\n"
        "print(port.read_all(), port.read_until(b'x'), port.in_waiting, port.name)\n"
        "light = TPS61165(port, r_set=10, brightness=0.5)\n"
    )
    assert (status, "b'' b'' 0 /dev/ttyAMA0" in out, "code 22" in out) == (0, True, True)


@pytest.mark.parametrize("is_kept", [True, False])
def test_a_port_closes_with_its_last_reference_which_lights_the_panel(is_kept):
    rig = Rig("TPS61165", "pi", wiring={"pin": 14})
    ports = [rig.serial()]
    rig.make(ports[0] if is_kept else ports.pop(), brightness=0.5).enabled = False
    assert rig.settled_current() == (0 if is_kept else 20)


def test_a_break_lasts_until_the_last_of_two_openings_closes():
    rig = Rig("TPS61165", "pi", wiring={"pin": 14})
    first, second = rig.serial(), rig.serial("/dev/serial0")
    first.break_condition = True
    first.close()
    assert rig.settled_current() == 0
    second.close()
    assert rig.settled_current() == 20


def test_a_closed_port_raises_pyserials_error():
    rig = Rig(board="pi")
    port = rig.serial()
    port.close()
    with pytest.raises(rig.host.load("serial").SerialException, match="closed"):
        port.reset_input_buffer()
