# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""forks.py KIND WHO. One thread forks while the other, which WHO names, is in a call."""

import gc
import os
import signal
import sys
import threading

from hardware import make_light

part, light = make_light(sys.argv[1])
handled = []
signal.signal(signal.SIGUSR1, lambda *_: handled.append(os.getpid()))


def as_the_program_made_it():
    handlers = [signal.getsignal(number) for number in (signal.SIGUSR1, signal.SIGINT)]
    return handlers, gc.isenabled(), round(sys.getswitchinterval(), 5)


def call():
    part.stop_next = True
    light.brightness = 0.25


def fork():
    part.reached.wait()
    if sys.argv[1] == "gpio":  # the fork waits for the frame
        threading.Timer(0.05, part.go.set).start()
    os.kill(os.getpid(), signal.SIGUSR1)
    if child := os.fork():
        part.go.set()
        os.waitpid(child, 0)
        return
    signal.alarm(30)
    print(light.brightness in (0.25, 0.5), as_the_program_made_it() == before, flush=True)
    print(os.getpid() in handled, flush=True)
    light.deinit()  # which needs the bus of a TPS61195
    print(part.is_dark(), flush=True)
    os._exit(0)


before = as_the_program_made_it()
in_main, in_thread = (call, fork) if sys.argv[2] == "main" else (fork, call)
thread = threading.Thread(target=in_thread)
thread.start()
in_main()
thread.join()
print(len(handled))
