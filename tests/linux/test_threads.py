# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Threads that share a light, on the virtual Pi."""

import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count, takewhile
from operator import attrgetter, methodcaller

import pytest
from rig import Rig, connect
from sharing import PATIENCE, during_the_next_call, is_kept_waiting, light_on_a_pi

from tps6116x_linux import atomic, locks

ON_A_PI = ["gpio", "uart", "pwm", "smbus"]
READINGS = """brightness min_brightness current code max_code full_scale_current interface restarts
    duty_cycle enabled fading mode status revision""".split()  # noqa: SIM905
ASSIGNMENTS = {"brightness": 0.3, "current": 4, "code": 9, "enabled": False, "mode": "dpst"}
ASSIGNMENTS |= {"duty_cycle": 20_000}
CALLS = {
    "step": [0.1],
    "after_step": [0.5, 0.1],
    "code_for": [0.5],
    "brightness_for": [9],
    "fade": [0.1, 0],
    "fade_steps": [0.1, 1],
    "clear_faults": [],
    "deinit": [],
}
USES = {
    **{name: attrgetter(name) for name in READINGS},
    **{f"{name} =": methodcaller("__setattr__", name, it) for name, it in ASSIGNMENTS.items()},
    **{name: methodcaller(name, *arguments) for name, arguments in CALLS.items()},
    "with": methodcaller("__enter__"),
}
CONSTANTS = {"min_brightness", "max_code", "full_scale_current", "interface"}
CONSTANTS |= {"after_step", "code_for", "brightness_for"}
STEP_USES = {"a step": next, "closing the steps": methodcaller("close")}


def in_threads(rig, *jobs):
    """Every wait of the virtual Pi hands the GIL over, so threads meet at every chance."""
    wait = rig.host.wait
    waits = count()
    rig.host.wait = lambda *how: (next(waits) % 50 or time.sleep(0), wait(*how))[1]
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
        if seconds > 0.001 and not has_begun.is_set():  # not the sender's own nap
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


def test_a_waiting_thread_is_next_however_soon_the_holder_asks_again():
    """The waiter is paused once it is in line, so it cannot get its turn by being quick."""
    rig, light = light_on_a_pi("pwm", brightness=0.5)
    is_in_line, has_released, may_go_on = (threading.Event() for _ in range(3))
    seen = []

    def pause_in_line(frame, event, _):
        if event == "c_return" and frame.f_code.co_name == "take":
            is_in_line.set()
            may_go_on.wait(PATIENCE)

    def wait_for_a_turn():
        sys.setprofile(pause_in_line)
        light.code = 2_000

    def ask_twice():
        with during_the_next_call(rig, lambda: (waiter.start(), is_in_line.wait(PATIENCE))):
            light.code = 1_000
        has_released.set()
        seen.append(light.code)

    holder, waiter = (threading.Thread(target=job) for job in (ask_twice, wait_for_a_turn))
    holder.start()
    assert has_released.wait(PATIENCE)
    is_kept_waiting(holder)
    may_go_on.set()
    for thread in (holder, waiter):
        thread.join(PATIENCE)
    assert seen == [2_000]


@pytest.mark.parametrize("name", USES)
def test_each_public_member_but_a_constant_waits_for_another_threads_call(name):
    rig, light = light_on_a_pi("smbus", brightness=0.5)
    other = threading.Thread(target=USES[name], args=(light,))
    waited = []
    with during_the_next_call(rig, lambda: (other.start(), waited.append(is_kept_waiting(other)))):
        light.code = 77
    other.join(PATIENCE)
    assert (waited, other.is_alive()) == ([name not in CONSTANTS], False)


def test_no_public_member_is_left_out_of_that_test():
    driver = Rig(board="pi").driver
    lights = [it for it in vars(driver).values() if driver.Backlight in getattr(it, "__mro__", ())]
    public = set()
    for light in lights:
        for name in (name for name in dir(light) if name[0] != "_" and name != "value"):
            public |= {name, f"{name} =" if getattr(getattr(light, name), "fset", None) else name}
    assert public | {"with", "a step", "closing the steps"} == {*USES, *STEP_USES}


@pytest.mark.parametrize("name", STEP_USES)
def test_a_fades_steps_wait_for_another_threads_call(name):
    rig, light = light_on_a_pi("smbus", brightness=0.5)
    steps = light.fade_steps(1, 10)
    next(steps)
    other = threading.Thread(target=STEP_USES[name], args=(steps,))
    waited = []
    with during_the_next_call(rig, lambda: (other.start(), waited.append(is_kept_waiting(other)))):
        assert light.status.backlight_on
    other.join(PATIENCE)
    assert (waited, other.is_alive()) == ([True], False)


def test_an_abandoned_fade_may_be_collected_at_any_line_of_the_locking():
    """A cancelled task's traceback can keep its steps until the next garbage collection."""
    _, light = light_on_a_pi("pwm", brightness=0.5)
    still_fading = []

    def read_with_a_collection_at(line):
        kept, lines = [light.fade_steps(1, 60)], count()
        next(kept[0])

        def trace(frame, event, _):
            if event == "line" and next(lines) == line:
                kept.clear()  # which runs the finalizer, as a collection would
            return trace if frame.f_code.co_filename in (atomic.__file__, locks.__file__) else None

        sys.settrace(trace)
        assert light.code
        sys.settrace(None)
        return next(lines) > line

    def try_every_line():
        for _ in takewhile(read_with_a_collection_at, count()):
            still_fading.append(light.fading)

    thread = threading.Thread(target=try_every_line, daemon=True)
    thread.start()
    thread.join(PATIENCE)
    assert (thread.is_alive(), len(still_fading) > 10, any(still_fading)) == (False, True, False)


def test_the_module_alone_still_dims_by_pwm():
    rig = Rig(board="pi")
    del rig.host.modules["adafruit_tps6116x"]
    rig.host.modules["tps6116x_linux"] = None
    rig.host.load("adafruit_tps6116x").TPS61163A(rig.pin(), pwm=rig.pwm(), brightness=0.25)
    assert rig.settled_current() == pytest.approx(5, abs=0.01)


@pytest.mark.parametrize("missing", ["ctypes", "tps6116x_linux.signals", "tps6116x_linux.uart"])
def test_a_failure_inside_the_linux_package_is_not_hidden(missing):
    rig = Rig(board="pi")
    for name in [name for name in rig.host.modules if "tps6116x" in name]:
        del rig.host.modules[name]
    rig.host.modules[missing] = None
    with pytest.raises(ImportError, match=missing):
        rig.host.load("adafruit_tps6116x")
