# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What a real PL011 and its kernel driver may do, and QEMU's does not.

The virtual Pi's port always has these habits: it is busy during a break, TIOCSBRK waits for it, the
line rises late, a change of settings ends a break, and an idle port is suspended.
"""

from functools import partial
from itertools import count, cycle

import pytest
from rig import DUAL, SINGLE, Rig

from tps6116x_bench import MS, US

BAUD_RATES = (460_800, 230_400, 115_200, 57_600, 38_400, 19_200, 11_520)
RISES = {  # in characters after the end of each break; by default it is the character in progress
    "at once": [0],
    "a character late": [1],
    "the start's is late": [1, 0],
    "the pulse's is late": [0, 1],
}


def on_a_port(name="TPS61163A", **options):
    """A two-string chip has its PWM pin tied high, so that only the break keeps it dark."""
    rig = Rig(name, "pi", wiring={"pin": 14})
    port = rig.serial()
    return rig, port, rig.make(port, **options)


def interrupt_the_breaks(port, numbers):
    """Make those of the next breaks and writes fail with EINTR, counting from 0."""
    calls = count()
    port.kernel.is_signalled = lambda _: next(calls) in numbers


@pytest.mark.parametrize("rise", [None, *RISES])
@pytest.mark.parametrize("baud", BAUD_RATES)
@pytest.mark.parametrize("name", DUAL + SINGLE)
def test_every_chip_takes_every_baud_rate_with_all_of_the_habits(name, baud, rise):
    ceiling = min(baud // 5, 50_000 if name == "TPS61158" else baud)
    rig, port, light = on_a_port(name, bit_rate=ceiling, brightness=1)
    transmitter = port.device.transmitter
    if rise:
        delays = cycle(RISES[rise])
        transmitter.characters_until_rise = lambda _: next(delays)
    rig.sleep(1)
    light.code = 21
    interrupt_the_breaks(port, {0, 1})
    light.enabled = False
    rig.sleep(1)
    light.enabled = True
    light.code = 10
    light.enabled = False
    assert (rig.log.codes, rig.rules) == ([light.max_code, 21, 21, 10], [])
    assert (rig.starts, rig.log.current, transmitter.shortest_break >= 2) == (3, 0, True)


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
@pytest.mark.parametrize("seconds_off", [0.2, 5])
def test_the_first_code_comes_within_a_millisecond_at_the_default_rate(name, seconds_off):
    rig, port, light = on_a_port(name, brightness=0.25, enabled=False)
    delays = iter([0, 1])
    port.device.transmitter.characters_until_rise = lambda _: next(delays)
    rig.sleep(seconds_off)
    light.enabled = True
    assert rig.log.frames[0].time - rig.log.times("start")[-1] < 1 * MS


@pytest.mark.parametrize("pause", range(200, 460, 10))
def test_a_rise_that_may_be_past_the_window_counts_as_late(pause):
    rig, port, light = on_a_port(bit_rate=23_040, brightness=0.25, enabled=False)
    delays, calls = cycle([0, 1]), count()
    port.device.transmitter.characters_until_rise = lambda _: next(delays)
    rig.host.around_write = lambda _: rig.host.wait(pause * US * (next(calls) == 4))
    light.enabled = True
    assert (rig.settled_current(), rig.log.codes) == (pytest.approx(5, abs=0.01), [128])


def test_an_interrupted_detection_goes_on():
    rig, port, light = on_a_port(brightness=0.25, enabled=False)
    interrupt_the_breaks(port, {0})
    light.enabled = True
    assert (rig.log.codes, light.restarts, rig.rules) == ([128], 0, [])


def test_a_quick_timer_cannot_keep_the_light_on():
    rig, port, light = on_a_port(brightness=0.25)
    port.kernel.is_signalled = lambda is_blocked: not is_blocked
    light.enabled = False
    light.deinit()
    assert rig.settled_current() == 0


def test_a_break_that_is_always_interrupted_is_an_error_and_not_a_hang():
    _, port, light = on_a_port(brightness=0.25)
    port.kernel.is_signalled = lambda _: True
    with pytest.raises(RuntimeError, match="signals interrupted every attempt"):
        light.enabled = False
    assert light.enabled


MEDDLING = {
    "a new speed": lambda port: setattr(port, "baudrate", 9600),
    "a speed and back": lambda port: [setattr(port, "baudrate", it) for it in (9600, 460_800)],
    "reopening": lambda port: (port.close(), port.open()),
    "ending the break": lambda port: setattr(port, "break_condition", False),
}


@pytest.mark.parametrize("meddling", MEDDLING)
@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
@pytest.mark.parametrize("member", ["enabled", "brightness"])
def test_off_is_dark_after_the_program_has_ended_the_break(meddling, name, member):
    rig, port, light = on_a_port(name, brightness=0.25, enabled=False)
    rig.sleep(0.2)
    MEDDLING[meddling](port)
    assert rig.settled_current() == pytest.approx(light.full_scale_current)
    setattr(light, member, 0)
    assert rig.settled_current() == 0
    light.code, light.enabled = 12, True
    assert (rig.log.codes, rig.rules) == ([12], [])


@pytest.mark.parametrize("delay", [50 * US, 5 * MS, 250 * MS])
def test_a_frame_that_waits_for_a_suspended_port_is_whole_when_the_call_returns(delay):
    rig, port, light = on_a_port(brightness=0.25)
    port.device.resume_time = delay
    for code in (300, 7):
        rig.sleep(1)
        light.code = code
        assert rig.chip.code == code
    assert (light.restarts, rig.rules) == (0, [])


@pytest.mark.parametrize("enabled", [False, True])
def test_other_bytes_that_are_stuck_in_the_kernel_hold_up_no_break_and_reach_no_chip(enabled):
    rig, port, light = on_a_port(brightness=0.25, enabled=not enabled)
    rig.host.deadline, rig.host.on_deadline = rig.now + 1_000 * MS, partial(pytest.fail, "it hangs")
    port.set_output_flow_control(False)
    port.write(b"login: " * 40)
    light.enabled = enabled
    assert rig.settled_current() == pytest.approx(5 * enabled, abs=0.01)
    assert (light.restarts, rig.rules) == (0, [])


@pytest.mark.parametrize("pattern", [[True, False], [True, True, False], [True] * 5 + [False]])
@pytest.mark.parametrize("name", ["TPS61163A", "TPS61158"])
def test_a_signal_at_each_write_and_break_fails_no_frame(name, pattern):
    rig, port, light = on_a_port(name, brightness=1, enabled=False)
    signals = cycle(pattern)
    port.kernel.is_signalled = lambda _: next(signals)
    light.enabled = True
    for code in (5, 6, 7):
        light.code = code
    assert (rig.log.codes[1:], rig.rules, light.restarts) == ([5, 6, 7], [], 0)
