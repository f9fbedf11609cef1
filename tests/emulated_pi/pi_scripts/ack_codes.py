# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""On the Pi: ack_codes.py CHIP. It sends acknowledged codes beside a busy process and a timer."""

import signal
import subprocess
import sys
import termios

import board
import serial

import adafruit_tps6116x

chip = sys.argv[1]
options = {} if chip == "TPS61163A" else {"r_set": 10}
port = serial.Serial("/dev/ttyAMA0")
input_flags, *rest = termios.tcgetattr(port)
termios.tcsetattr(port, termios.TCSANOW, [input_flags | termios.BRKINT | termios.IGNPAR, *rest])
make = getattr(adafruit_tps6116x, chip)
with make(port, ack=True, gate=board.D23, brightness=1, **options) as light:
    load = subprocess.Popen(["sh", "-c", "while :; do :; done"])
    signal.signal(signal.SIGALRM, lambda *_: None)
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    for count in range(100):
        light.code = 3 + count % 29
    signal.setitimer(signal.ITIMER_REAL, 0)
    load.kill()
    print(light.restarts, termios.tcgetattr(port)[0] & (termios.BRKINT | termios.IGNPAR))
