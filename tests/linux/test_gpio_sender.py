# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The Linux sender's pace and its priority. Pauses in a frame are in driver/test_bitbang.py."""

import errno
import os
import random
import sys
import threading
from functools import partial
from itertools import count
from types import SimpleNamespace
from unittest import mock

import pytest
from rig import Rig

from tps6116x_bench import MS, US
from tps6116x_bench.shared.chips import make_chip
from tps6116x_linux.posting import is_posted
from tps6116x_linux.scheduling import RealTime


def length(rig, light, code=0x155):
    light.code = code
    frame = rig.log.frames[-1]
    return frame.time - frame.began


@pytest.mark.parametrize(("write", "most"), [(3.5, 1 * MS), (10, 2.3 * MS), (50, 10 * MS)])
def test_frame_is_as_short_as_the_pin_allows(write, most):
    rig = Rig(board="pi")
    rig.host.around_write = lambda after: after and rig.host.wait((write - 3.5) * US)
    assert most / 2 < length(rig, rig.light()) < most
    assert rig.rules == []


def test_frame_is_lengthened_after_a_failure_and_then_shortened_again():
    rig = Rig(board="pi", lenient=True)
    light = rig.light()
    usual, writes = length(rig, light), count()
    rig.host.around_write = lambda after: after and next(writes) == 3 and rig.host.wait(8 * US)
    assert length(rig, light) > 1.2 * usual
    assert [length(rig, light) for _ in range(3)][-1] == pytest.approx(usual, rel=0.02)


def test_a_pin_that_has_become_slower_is_followed_without_a_restart():
    rig = Rig(board="pi", lenient=True)
    light = rig.light()
    rig.host.around_write = lambda after: after and rig.host.wait(30 * US)
    light.code = 77
    assert (rig.log.codes, light.restarts) == ([0, 77], 0)


class Wrapper:
    """Notes the switch interval in each write."""

    def __init__(self, pin):
        self.pin, self.switch_to_output, self.intervals = pin, pin.switch_to_output, []

    @property
    def value(self):
        return self.pin.value

    @value.setter
    def value(self, level):
        self.intervals.append(sys.getswitchinterval())
        self.pin.value = level


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165", "TPS61158"])
def test_another_pin_is_written_through_its_value_and_demands_the_gil_back(name):
    rig = Rig(name, "pi")
    pin, usual = Wrapper(rig.gpio()), sys.getswitchinterval()
    light = rig.make(pin, brightness=1)
    pin.intervals.clear()
    light.code = 21
    assert (rig.log.codes, rig.rules) == ([light.max_code, 21], [])
    assert len(pin.intervals) >= 36 and max(pin.intervals) < 300e-6
    assert sys.getswitchinterval() == pytest.approx(usual, abs=1e-6)


@pytest.mark.parametrize("write", range(0, 50, 7))
def test_a_direct_write_that_is_refused_in_mid_frame_loses_nothing(write):
    rig, writes = Rig(board="pi", lenient=True), count()
    light = rig.light(brightness=1)
    sender = rig.host.modules["tps6116x_linux.sender"]
    real = sender.direct_writes
    sender.direct_writes = lambda pin: [
        lambda call=call: -1 if next(writes) >= write else call() for call in real(pin)
    ]
    light.code = 300
    light.code = 301
    assert (list(dict.fromkeys(rig.log.codes)), light.restarts) == ([511, 300, 301], 1)


class Scheduler:
    """The virtual Pi's, which notes the policy at each write and each sleep."""

    def __init__(self, policy=os.SCHED_OTHER, allowed=True, name="TPS61163A"):
        self.rig = rig = Rig(name, "pi")
        self.policy, self.allowed, self.calls = policy, allowed, 0
        self.writes, self.sleeps = set(), set()
        system, clock = rig.host.modules["os"], rig.host.modules["time"]
        system.sched_getscheduler, system.sched_setscheduler = lambda _: self.policy, self.set
        clock.sleep = lambda seconds: (self.sleeps.add(self.policy), rig.sleep(seconds))
        self.light = rig.light(brightness=1)
        rig.host.around_write = lambda _: self.writes.add(self.policy)

    def set(self, pid, policy, parameters):
        self.calls += 1
        if not self.allowed:
            raise PermissionError(errno.EPERM, "Operation not permitted")
        assert pid == 0
        self.policy = policy


@pytest.mark.parametrize("flag", [0, os.SCHED_RESET_ON_FORK])
@pytest.mark.parametrize("policy", [os.SCHED_OTHER, os.SCHED_BATCH, os.SCHED_IDLE])
def test_priority_is_raised_for_the_frame_alone(policy, flag):
    system = Scheduler(policy | flag)
    system.light.code = 5
    assert (system.writes, system.policy) == ({os.SCHED_FIFO | flag}, policy | flag)


@pytest.mark.parametrize("policy", [os.SCHED_FIFO, os.SCHED_RR])
def test_a_callers_own_real_time_priority_is_left_alone(policy):
    system = Scheduler(policy)
    system.light.code = 5
    assert (system.calls, system.rig.chip.code) == (0, 5)


def test_where_it_is_not_allowed_the_frame_goes_out_quietly(capsys):
    system = Scheduler(allowed=False)
    system.light.code = 5
    assert (system.rig.chip.code, system.writes) == (5, {os.SCHED_OTHER})
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
def test_no_sleep_is_at_real_time_priority_even_in_a_recovery(name):
    system = Scheduler(name=name)
    for moment in range(0, 72):
        moments = count()
        system.rig.host.around_write = lambda _, moments=moments, moment=moment: (
            next(moments) == moment and system.rig.host.wait(1.2 * MS)
        )
        system.light.code = 5
    assert (system.light.restarts > 10, system.sleeps) == (True, {os.SCHED_OTHER})


@pytest.mark.parametrize("error", [KeyboardInterrupt, OSError])
def test_priority_is_restored_after_an_exception(error):
    def fail(_):
        raise error

    system = Scheduler()
    system.rig.host.around_write = fail
    with pytest.raises(error):
        system.light.code = 5
    assert system.policy == os.SCHED_OTHER


def test_on_the_real_scheduler_only_this_thread_is_raised_and_keeps_its_nice_value():
    seen = []

    def work():
        me = threading.get_native_id()
        os.setpriority(os.PRIO_PROCESS, me, 19)
        with RealTime() as raised:
            seen.extend([raised, os.sched_getscheduler(0), os.sched_getscheduler(os.getpid())])
        seen.extend([os.sched_getscheduler(0), os.getpriority(os.PRIO_PROCESS, me)])

    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
    if not seen[0]:
        pytest.skip("real-time priority is not allowed here")
    assert seen == [True, os.SCHED_FIFO, os.SCHED_OTHER, os.SCHED_OTHER, 19]


def on_controller(label, name="TPS61163A", write=0.5, **options):
    """A light on a virtual Pi. By default a write is over quickly, as a posted one is."""
    rig = Rig(name, "pi")
    sender, chip = rig.host.load("tps6116x_linux.sender"), mock.Mock()
    chip.get_info().label = label
    sender.is_posted = lambda _: is_posted(SimpleNamespace(_pin=SimpleNamespace(_chip=chip)))
    sender.direct_writes = lambda pin: [partial(pin._write, level, write * US) for level in (0, 1)]
    return rig, rig.light(brightness=1, **options)


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165", "TPS61158"])
@pytest.mark.parametrize("rate", [None, 10_000, 2_000])
@pytest.mark.parametrize("late", ["rises", "falls", "any"])
@pytest.mark.parametrize("write", [0.5, 3.5])
def test_on_a_pi_5_a_frame_is_legal_though_edges_come_4_us_late(name, rate, late, write):
    rig, light = on_controller("pinctrl-rp1", name, write, bit_rate=rate)
    for code in (21, 10, 3):
        light.code = code
    chip, dice = make_chip(name), random.Random(1)
    for n, time in enumerate(rig.edges):
        rising = n % 2 == 0
        is_late = {"rises": rising, "falls": not rising, "any": dice.random() < 0.5}[late]
        chip.en(time + 4 * US * is_late, rising)
    assert (chip.log.codes, chip.log.violations) == ([light.max_code, 21, 10, 3], [])


def test_no_other_controller_pays_for_that():
    lengths = [length(*on_controller(f"pinctrl-{label}")) for label in ("bcm2711", "rp1")]
    assert lengths[0] < lengths[1] / 2


@pytest.mark.parametrize("bound", [[], ["1f000d0000.gpio/of_node"]])
def test_a_pin_that_hides_its_controller_goes_by_the_computers(monkeypatch, bound):
    monkeypatch.setattr("tps6116x_linux.posting.glob", lambda _: bound)
    assert is_posted(object()) == bool(bound)
