# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""On the Pi, as root: ports that must be refused, and then a port that fails in each way."""

import fcntl
import os
import subprocess
import termios
import time

import serial

from adafruit_tps6116x import TPS61165

PORT, CONSOLES = "/dev/ttyAMA0", "/sys/class/tty/console/active"
TIOCVHANGUP = 0x5437


def attempt(name, action):
    try:
        action()
        print(f"{name}: done")
    except (ValueError, RuntimeError) as error:
        print(f"{name}: {type(error).__name__}: {error}")


def make(path=PORT):
    with serial.Serial(path, 115_200) as port:
        TPS61165(port, r_set=10)


def set_code(code):
    return lambda: setattr(light, "code", code)


def pretend_that_the_consoles_are(names):
    with open("/tmp/consoles", "w") as file:
        print(names, file=file)


subprocess.run(["touch", "/tmp/consoles"], check=True)
subprocess.run(["mount", "--bind", "/tmp/consoles", CONSOLES], check=True)
pretend_that_the_consoles_are("tty0 ttyAMA0")
attempt("console", make)
pretend_that_the_consoles_are("tty0")
attempt("mini UART", lambda: make("/dev/ttyS1"))
subprocess.run(["umount", CONSOLES], check=True)
terminal = os.open(PORT, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
login = subprocess.Popen(["setsid", "--ctty", "sleep", "30"], stdin=terminal)
time.sleep(0.2)
attempt("login", make)
login.kill()
login.wait()
os.close(terminal)

port = serial.Serial(PORT)
light = TPS61165(port, r_set=10, brightness=1)
termios.tcflow(port.fd, termios.TCOOFF)
attempt("stuck", set_code(4))
termios.tcflow(port.fd, termios.TCOON)
attempt("unstuck", set_code(5))
port.close()
attempt("closed", set_code(6))
port.open()
attempt("reopened", set_code(7))
light.enabled = False
port.close()
port.open()
time.sleep(0.01)
attempt("reopened while off", lambda: setattr(light, "enabled", True))
fcntl.ioctl(port.fd, TIOCVHANGUP)
attempt("gone", set_code(8))
