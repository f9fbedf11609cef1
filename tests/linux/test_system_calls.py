# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The real system calls under the UART sender, on a pseudo-terminal."""

import os
import pty
import signal
import termios

import pytest
import serial

from tps6116x_linux import system_calls
from tps6116x_linux.tty import Tty


@pytest.fixture
def terminal():
    master, slave = pty.openpty()
    with serial.Serial(os.ttyname(slave)) as port:
        yield master, port
    os.close(master)
    os.close(slave)


def test_a_change_of_speed_and_a_reopening_are_both_noticed(terminal):
    _, port = terminal
    tty = Tty(port)
    for meddle in (lambda: setattr(port, "baudrate", 300), lambda: (port.close(), port.open())):
        tty.set_format()
        assert (tty.set_baud_rate(11_520), tty.is_as_configured()) == (11_520, True)
        meddle()
        assert not tty.is_as_configured()


def test_waking_a_port_sends_nothing_and_leaves_it_running(terminal):
    master, port = terminal
    termios.tcflow(port.fd, termios.TCOOFF)
    Tty(port).wake()
    Tty(port).write(b"\x08\xef")
    assert os.read(master, 10) == b"\x08\xef"


def test_a_signal_that_was_blocked_arrives_afterwards():
    seen = []
    before = signal.signal(signal.SIGUSR1, lambda *_: seen.append("signal"))
    try:
        with system_calls.signals_blocked():
            signal.raise_signal(signal.SIGUSR1)
            seen.append("call")
    finally:
        signal.signal(signal.SIGUSR1, before)
    assert seen == ["call", "signal"]


def test_no_write_fails_under_a_quick_timer(terminal):
    master, port = terminal
    tty, before = Tty(port), signal.signal(signal.SIGALRM, lambda *_: None)
    signal.setitimer(signal.ITIMER_REAL, 50e-6, 50e-6)
    try:
        for _ in range(5_000):
            tty.write(b"\x08")
            assert os.read(master, 10) == b"\x08"
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
