# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Threads and signal handlers that share a light, on the virtual Pi."""

import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest
from rig import Rig, connect

PATIENCE = 60  # real seconds, after which a thread counts as stuck
ON_A_PI = ["gpio", "pwm", "smbus"]


def light_on_a_pi(transport, **options):
    rig = Rig("TPS61195" if transport == "smbus" else "TPS61163A", "pi")
    if transport == "smbus":
        return rig, rig.make(rig.i2c(), en=rig.pin(), **options)
    return rig, rig.light(**options, **({"pwm": rig.pwm()} if transport == "pwm" else {}))


def in_threads(rig, *jobs):
    """Every wait of the virtual Pi hands the GIL over, so threads meet at every chance."""
    wait = rig.host.wait
    turns = count()
    rig.host.wait = lambda *how: (next(turns) % 50 or time.sleep(0), wait(*how))[1]
    with ThreadPoolExecutor(len(jobs)) as pool:
        return [future.result(PATIENCE) for future in [pool.submit(job) for job in jobs]]


@pytest.mark.parametrize("transport", ["gpio", "smbus"])
def test_every_code_of_two_threads_arrives_with_no_restart(transport):
    rig, light = light_on_a_pi(transport, brightness=0)

    def set_codes(first):
        return lambda: [setattr(light, "code", code) for code in range(first, first + 20)]

    in_threads(rig, set_codes(100), set_codes(200))
    assert sorted(rig.log.codes) == [0, *range(100, 120), *range(200, 220)]
    assert (rig.starts, light.restarts, rig.rules, light.code) == (1, 0, [], rig.chip.code)


@pytest.mark.parametrize("transport", ON_A_PI)
def test_no_step_is_lost_between_threads(transport):
    rig, light = light_on_a_pi(transport, brightness=0.25)
    before = light.code

    def step_up():
        for _ in range(15):
            light.step(1e-9)  # which is one code

    in_threads(rig, step_up, step_up, step_up)
    assert light.code == before + 45


@pytest.mark.parametrize("transport", ON_A_PI)
def test_any_mixture_of_calls_ends_at_what_the_light_reads(transport):
    rig, light = light_on_a_pi(transport, brightness=0.5)

    def switch():
        for enabled in (False, True) * 2:
            light.enabled = enabled

    def dim():
        for level in (0.2, 0.4, 0.6):
            light.brightness = level
            light.fade(level + 0.1, 0.02)

    in_threads(rig, switch, dim, lambda: [light.current for _ in range(50)])
    assert (rig.settled_current(), rig.rules) == (pytest.approx(light.current, abs=0.01), [])


@pytest.mark.parametrize("change", ["code", "deinit"])
def test_another_threads_change_ends_a_blocking_fade(change):
    rig, light = connect("linux", brightness=0.1)
    has_begun, has_changed = threading.Event(), threading.Event()

    def pause_between_steps(seconds):
        if light.fading and not has_begun.is_set():
            has_begun.set()
            assert has_changed.wait(PATIENCE)
        else:
            rig.sleep(seconds)

    def interrupt():
        assert has_begun.wait(PATIENCE)
        light.deinit() if change == "deinit" else setattr(light, "code", 7)
        has_changed.set()

    rig.host.modules["time"].sleep = pause_between_steps
    in_threads(rig, lambda: light.fade(1, 5), interrupt)
    assert max(rig.log.codes) < 60
    assert rig.settled_current() == pytest.approx(0 if change == "deinit" else 0.27, abs=0.01)


@pytest.fixture
def signal_at():
    """Makes a real signal arrive at that moment of the next frame, and run that handler."""

    def arm(rig, moment, handler):
        moments = count()
        signal.signal(signal.SIGUSR1, lambda *_: handler())
        rig.host.around_write = lambda _: (
            next(moments) == moment and signal.raise_signal(signal.SIGUSR1)
        )

    before = signal.getsignal(signal.SIGUSR1)
    yield arm
    signal.signal(signal.SIGUSR1, before)


HANDLERS = {  # each with the mA that it leaves
    "assign": (lambda light: setattr(light, "code", 128), 5),
    "read": (lambda light: light.brightness, 11.72),
    "disable": (lambda light: setattr(light, "enabled", False), 0),
    "fade": (lambda light: light.fade(0.25, 0.02), 5),
    "deinit": (lambda light: light.deinit(), 0),
}


@pytest.mark.parametrize("moment", [0, 31, 98])
@pytest.mark.parametrize("name", HANDLERS)
def test_a_signal_handlers_change_follows_the_frame_that_it_interrupted(signal_at, moment, name):
    rig, light = connect("linux", brightness=0.5)
    handler, current = HANDLERS[name]
    signal_at(rig, moment, lambda: handler(light))
    light.code = 300
    assert (rig.log.codes[:2], rig.starts, rig.rules) == ([256, 300], 1, [])
    assert rig.settled_current() == pytest.approx(current, abs=0.01)


def test_a_handler_that_turns_the_light_off_and_exits_leaves_it_off(signal_at):
    rig, light = connect("linux", brightness=0.5)
    signal_at(rig, 31, lambda: (light.deinit(), sys.exit()))
    with pytest.raises(SystemExit):
        light.code = 300
    assert (rig.settled_current(), rig.host.claimed) == (0, set())


def test_a_handler_that_steps_a_fade_in_mid_frame_finishes_it_afterwards(signal_at):
    rig, light = connect("linux", brightness=0.5)
    steps = light.fade_steps(0.25, 0.02)
    signal_at(rig, 31, lambda: list(steps))
    light.enabled = True
    assert (rig.chip.code, rig.rules) == (128, [])


def test_a_handler_does_not_wait_for_a_light_whose_thread_waits_for_this_frame(signal_at):
    rig, light = connect("linux", brightness=0.5)
    other = rig.make(rig.pin(4), brightness=0.5)
    is_sending = threading.Event()
    send = other._link.sender.send
    other._link.sender.send = lambda *frame: is_sending.set() or send(*frame)
    thread = threading.Thread(target=setattr, args=(other, "code", 1), daemon=True)

    def handler():
        thread.start()
        assert is_sending.wait(PATIENCE)
        other.code = other.code + 1

    signal_at(rig, 31, handler)
    light.code = 300
    thread.join(PATIENCE)
    assert (rig.chip.code, other.code) == (300, 257)


def test_a_ctrl_c_in_a_call_leaves_the_light_free_for_other_threads(signal_at):
    rig, light = connect("linux", brightness=0.5)
    signal_at(rig, 31, lambda: signal.default_int_handler(signal.SIGINT, None))
    with pytest.raises(KeyboardInterrupt):
        light.code = 300
    in_threads(rig, lambda: setattr(light, "code", 5))
    assert rig.chip.code == 5


def test_the_module_alone_still_dims_by_pwm():
    rig = Rig(board="pi")
    del rig.host.modules["adafruit_tps6116x"]
    rig.host.modules["tps6116x_linux"] = None
    rig.host.load("adafruit_tps6116x").TPS61163A(rig.pin(), pwm=rig.pwm(), brightness=0.25)
    assert rig.settled_current() == pytest.approx(5, abs=0.01)
