# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""exits.py KIND. A daemon thread is in a call at exit, and a finalizer releases the light."""

import os
import sys
import threading

from hardware import make_light


class Screen:
    def __init__(self):
        self.part, self.light = make_light(sys.argv[1])

    def __del__(self, write=os.write):
        self.light.deinit()
        write(1, b"dark" if self.part.is_dark() else b"lit")


screen = Screen()
screen.part.stop_next = True
threading.Thread(target=screen.light.fade, args=(1, 2), daemon=True).start()
screen.part.reached.wait()
