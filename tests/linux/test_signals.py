# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Signal handlers that use a light, on the virtual Pi. The signals are real."""

import ast
import asyncio
import ctypes
import inspect
import os
import signal
import sys
import threading
from functools import partial

import pytest
from sharing import PATIENCE, during_the_next_call, light_on_a_pi, wired_to_a_pi

from tps6116x_linux import signals

USR1, USR2 = signal.SIGUSR1, signal.SIGUSR2
on_every_transport = pytest.mark.parametrize("transport", ["gpio", "uart", "pwm", "smbus"])


@pytest.fixture(autouse=True)
def own_handlers():
    before = {number: signal.getsignal(number) for number in (USR1, USR2, signal.SIGINT)}
    signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


def send(*numbers):
    for number in numbers:
        signal.raise_signal(number)


def signal_in_the_next_call(rig, handler, moment=0):
    signal.signal(USR1, lambda *_: handler())
    return during_the_next_call(rig, partial(send, USR1), moment)


def kernels_action(number):
    """The kernel's handler and flags for a signal, on Linux with glibc."""

    class Action(ctypes.Structure):
        _fields_ = (
            ("handler", ctypes.c_void_p),
            ("mask", ctypes.c_byte * 128),
            ("flags", ctypes.c_int),
            ("restorer", ctypes.c_void_p),
        )

    action = Action()
    assert ctypes.CDLL(None).sigaction(number, None, ctypes.byref(action)) == 0
    return action.handler, action.flags


@on_every_transport
def test_a_handler_that_dims_in_a_loop_reaches_zero(transport):
    rig, light = light_on_a_pi(transport, brightness=0.5)
    seen = []

    def dim():
        while light.brightness > 0 and len(seen) < 100:
            seen.append(light.brightness)
            light.brightness -= 0.125

    with signal_in_the_next_call(rig, dim):
        light.brightness = 0.375
    assert (seen, rig.settled_current(), rig.rules) == ([0.375, 0.25, 0.125], 0, [])


@on_every_transport
def test_a_handler_can_join_a_thread_that_reads_the_light(transport):
    rig, light = light_on_a_pi(transport, brightness=0.5)
    seen = []
    reader = threading.Thread(target=lambda: seen.append(light.brightness), daemon=True)
    with signal_in_the_next_call(rig, lambda: (reader.start(), reader.join(5), seen.append("end"))):
        light.brightness = 0.7
    assert seen == [0.7, "end"]


@on_every_transport
def test_the_light_is_dark_when_deinit_returns_in_a_handler(transport):
    rig, light = light_on_a_pi(transport, brightness=0.5)

    def stop():
        light.deinit()
        sys.exit(rig.log.current)

    with pytest.raises(SystemExit) as stopped, signal_in_the_next_call(rig, stop):
        light.brightness = 0.7
    assert (stopped.value.code, rig.rules) == (0, [])


@on_every_transport
def test_a_handlers_fade_and_its_errors_happen_in_the_handler(transport):
    rig, light = light_on_a_pi(transport, brightness=0.5)
    seen = []

    def handler():
        light.fade(0.2, 0.02)
        seen.append(rig.settled_current() / light.full_scale_current)
        try:
            light.brightness = 7
        except ValueError:
            seen.append("refused")

    with signal_in_the_next_call(rig, handler):
        light.brightness = 0.7
    assert seen == [pytest.approx(0.2, abs=0.002), "refused"]


@pytest.mark.parametrize("moment", [0, 31, 98])
def test_a_handlers_frame_follows_the_frame_that_was_going_out(moment):
    rig, light = light_on_a_pi("gpio", brightness=0.5)
    with signal_in_the_next_call(rig, lambda: setattr(light, "code", 128), moment):
        light.code = 300
    assert (rig.log.codes, rig.starts, rig.rules) == ([256, 300, 128], 1, [])


@on_every_transport
@pytest.mark.parametrize("ending", ["assign", "close", "raise"])
def test_a_handler_runs_between_the_steps_of_a_fade_and_can_end_it(transport, ending):
    rig, light = light_on_a_pi(transport, brightness=0.25)
    steps = light.fade_steps(1, 2)
    endings = {"assign": lambda: light.step(-0.1), "close": steps.close, "raise": sys.exit}
    with pytest.raises(SystemExit) as stopped, signal_in_the_next_call(rig, endings[ending]):
        for seconds in steps:
            rig.sleep(seconds)
        sys.exit("the loop ended")
    assert (stopped.value.code is None) == (ending == "raise")
    assert (light.fading, light.brightness < 0.3, rig.rules) == (False, True, [])


@on_every_transport
def test_a_signal_in_a_blocking_fade_does_not_wait_for_its_end(transport):
    rig, light = light_on_a_pi(transport, brightness=0.25)
    with signal_in_the_next_call(rig, lambda: setattr(light, "brightness", 0.1), moment=5):
        light.fade(1, 2)
    assert light.brightness == 0.1


@on_every_transport
def test_a_signal_in_the_constructor_is_handled_when_the_light_is_lit(transport):
    rig, make = wired_to_a_pi(transport)
    seen = []
    with signal_in_the_next_call(rig, lambda: seen.append(rig.settled_current())):
        light = make(brightness=0.2)
    assert seen == [pytest.approx(light.current, abs=0.01)]


@on_every_transport
def test_a_ctrl_c_in_the_constructor_leaves_the_light_dark_and_its_pins_free(transport):
    rig, make = wired_to_a_pi(transport)
    claimed = set(rig.host.claimed)
    with pytest.raises(KeyboardInterrupt), during_the_next_call(rig, partial(send, signal.SIGINT)):
        make(brightness=0.2)
    assert (rig.settled_current(), rig.host.claimed) == (0, claimed)


def test_no_signal_is_lost_or_out_of_order_when_a_handler_or_the_call_raises():
    rig, light = light_on_a_pi("smbus", brightness=0.5)
    seen = []
    for number in (USR1, USR2):
        signal.signal(number, lambda number, _: seen.append(number))
    rig.chip.address += 1
    burst = partial(send, USR2, signal.SIGINT, USR1, USR1)
    with pytest.raises(KeyboardInterrupt) as raised, during_the_next_call(rig, burst):
        light.code = 3
    assert seen == [USR2, USR1, USR1]
    assert "No answer" in str(raised.value.__context__)


def test_a_handler_sees_the_programs_own_handlers_and_its_changes_stay():
    rig, light = light_on_a_pi("pwm", brightness=0.5)
    seen = []

    def first(*_):
        seen.append((signal.getsignal(USR1), signal.getsignal(signal.SIGINT)))
        signal.signal(signal.SIGINT, signal.SIG_IGN)

    signal.signal(USR1, first)
    with during_the_next_call(rig, partial(send, USR1, signal.SIGINT)):
        light.brightness = 0.7
    assert seen == [(first, signal.default_int_handler)]
    assert (signal.getsignal(USR1), signal.getsignal(signal.SIGINT)) == (first, signal.SIG_IGN)


@pytest.mark.parametrize("interrupts", [False, True])
def test_siginterrupt_holds_during_a_call_and_after_it(interrupts):
    rig, light = light_on_a_pi("pwm", brightness=0.5)
    signal.signal(USR1, print)
    signal.siginterrupt(USR1, interrupts)
    seen = [kernels_action(USR1)]
    with during_the_next_call(rig, lambda: seen.append(kernels_action(USR1))):
        light.brightness = 0.7
    assert seen == [kernels_action(USR1)] * 2


def test_an_asyncio_handler_runs_once_for_each_signal():
    rig, light = light_on_a_pi("pwm", brightness=0.5)
    seen = []

    async def main():
        loop, done = asyncio.get_running_loop(), asyncio.Event()
        loop.add_signal_handler(USR1, lambda: seen.append(light.brightness))
        loop.add_signal_handler(USR2, done.set)
        with during_the_next_call(rig, partial(send, USR1)):
            light.brightness = 0.7
        send(USR2)
        await asyncio.wait_for(done.wait(), PATIENCE)

    asyncio.run(main())
    assert seen == [0.7]


@pytest.mark.parametrize("handler", ["Ctrl-C", "one that uses the light"])
def test_a_signal_is_handled_while_a_call_waits_for_another_thread(handler):
    rig, light = light_on_a_pi("pwm", brightness=0.5)
    is_inside, may_finish, seen = threading.Event(), threading.Event(), []
    holder = threading.Thread(target=setattr, args=(light, "code", 5_000))

    def hold_the_light():
        is_inside.set()
        while signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            os.sched_yield()  # until the main thread is in its call
        os.kill(os.getpid(), signal.SIGINT if handler == "Ctrl-C" else USR1)
        seen.append(may_finish.wait(5))

    signal.signal(USR1, lambda *_: (may_finish.set(), seen.append(light.code)))
    with during_the_next_call(rig, hold_the_light):
        holder.start()
        assert is_inside.wait(PATIENCE)
        try:
            light.code = 9_000
        except KeyboardInterrupt:
            may_finish.set()
        holder.join(PATIENCE)
    assert (seen, light.code) == (
        ([True], 5_000) if handler == "Ctrl-C" else ([True, 5_000], 9_000)
    )


@pytest.mark.parametrize("action", ["raise", "use the light", "ignore the next"])
def test_a_signal_at_any_line_of_the_swap_is_handled_once_and_leaves_all_in_order(action):
    _, light = light_on_a_pi("pwm", brightness=0.5)
    seen = []

    def handler(*_):
        seen.append(light.code if action == "use the light" else action)
        if action == "raise":
            raise KeyboardInterrupt
        if action == "ignore the next":
            signal.signal(USR1, signal.SIG_IGN)

    def read_with_a_signal_at(line):
        """Return whether the call had that many lines."""
        lines = iter(range(line + 1))

        def trace(frame, event, _):
            if event == "line" and next(lines, None) == line:
                send(USR1)
            if frame.f_code.co_name == "_runs_handlers":
                return None  # a tracer that raises in an `except` block confuses Python itself
            return trace if os.path.dirname(frame.f_code.co_filename) == package else None

        before = sys.gettrace()
        sys.settrace(trace)
        try:
            assert light.brightness == 0.5
        except KeyboardInterrupt:
            pass
        finally:
            sys.settrace(before)
        return next(lines, None) is None

    package = os.path.dirname(signals.__file__)
    signal.signal(USR2, print)
    signal.siginterrupt(USR2, False)
    action_before = kernels_action(USR2)
    for line in range(1_000):
        signal.signal(USR1, handler)
        if not read_with_a_signal_at(line):
            break
        assert len(seen) == line + 1
        assert signal.getsignal(USR1) == (signal.SIG_IGN if "ignore" in action else handler)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
        assert (signal.getsignal(USR2), kernels_action(USR2)) == (print, action_before)
    assert 50 < line < 999


def test_the_swap_has_no_loop_whose_jump_back_could_escape_a_try():
    """In Python 3.13.0, a `try` misses an exception that is raised as a loop in it jumps back.

    A tracer cannot raise at that instruction, so this test reads the source.
    """
    tree = ast.parse(inspect.getsource(signals))
    guarded = [it for node in ast.walk(tree) if isinstance(node, ast.Try) for it in ast.walk(node)]
    assert guarded
    assert not [node.lineno for node in guarded if isinstance(node, ast.For | ast.While)]


def test_a_finished_fade_leaves_no_finalizer_that_could_swallow_a_ctrl_c():
    _, light = light_on_a_pi("pwm", brightness=0.5)
    steps, calls = light.fade_steps(0.2, 0), []
    list(steps)
    sys.setprofile(lambda _, event, __: calls.append(event))
    del steps
    sys.setprofile(None)
    assert "call" not in calls


def test_a_fade_whose_loop_is_left_ends_at_once():
    _, light = light_on_a_pi("pwm", brightness=0.5)
    for _ in light.fade_steps(0.2, 60):
        assert light.fading
        break
    assert not light.fading


@pytest.mark.parametrize("second", [USR1, USR2, signal.SIGINT])
def test_a_second_signal_is_handled_during_the_fade_that_the_first_one_began(second):
    rig, light = light_on_a_pi("pwm", brightness=0.25)
    seen = []

    def handler(*_):
        seen.append(rig.now)
        if len(seen) == 1:
            light.fade(1, 5)

    for number in (USR1, second):
        signal.signal(number, handler)
    with during_the_next_call(rig, partial(send, USR1, second)):
        light.brightness = 0.3
    assert (len(seen), seen[1] - seen[0] < 0.1e9) == (2, True)


def test_a_long_queue_of_handlers_that_use_the_light_is_handled_whole():
    rig, light = light_on_a_pi("pwm", brightness=0.25)
    seen = []
    signal.signal(USR1, lambda *_: seen.append(light.brightness))
    with during_the_next_call(rig, partial(send, *[USR1] * 2_000)):
        light.brightness = 0.3
    assert seen == [0.3] * 2_000


def test_reading_a_constant_swaps_no_handler(monkeypatch):
    rig, light = light_on_a_pi("pwm", brightness=0.25)
    monkeypatch.setattr(rig.host.load("tps6116x_linux.signals"), "_replace", None)
    assert (light.max_code, light.interface, light.code_for(1)) == (65_535, "pwm", 65_535)
