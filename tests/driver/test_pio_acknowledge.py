# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""On PIO, the chip confirms each change if the line allows it."""

import pytest
from rig import Rig

from tps6116x_bench import MS, US
from tps6116x_bench.run.hardware.circuit import Drive

every_family = pytest.mark.parametrize("name", ["TPS61163A", "TPS61165", "TPS61158"])
listening = pytest.mark.parametrize("ack", [None, True])
LOW_LINES = [{"pulled_down": True}, {"rise_time": 9 * US}, {"rise_time": 50 * US}]


def count_releases(rig):
    """Each request for an acknowledge releases the line, and so does each test of the line."""
    releases, forward = [], rig.circuit.drive

    def drive(pin, drive, *rest):
        if drive is Drive.PULL_UP and rig.log.times("detect"):
            releases.append(rig.now)
        forward(pin, drive, *rest)

    rig.circuit.drive = drive
    return releases


def test_the_line_is_released_once_in_a_frame_and_driven_at_rest():
    rig = Rig(wiring={"rise_time": 3 * US})
    light, releases = rig.light(), count_releases(rig)
    light.code = 9
    assert (len(releases), rig.circuit._drive) == (1, Drive.HIGH)


@every_family
@listening
@pytest.mark.parametrize("rise", [0, 1, 3, 4.5])
@pytest.mark.parametrize("length", [30, 200, None])  # None is the chip's longest
def test_each_change_is_confirmed_whatever_the_acknowledges_length(name, ack, rise, length):
    rig = Rig(name, wiring={"rise_time": rise * US}, ack_time=length and length * US)
    light = rig.light(ack=ack, brightness=1.0)
    light.code = 10
    light.code = 21
    confirmed = [frame.code for frame in rig.log.frames if frame.acknowledged]
    assert (confirmed, rig.rules) == ([light.max_code, 10, 21], [])


@every_family
@listening
def test_no_chip_raises_and_names_each_cause(name, ack):
    rig = Rig(name, absent=True)
    with pytest.raises(
        RuntimeError, match=r"No acknowledge.*supply.*wires.*class.*buffer.*ack=False"
    ):
        rig.light(ack=ack, brightness=0.5)
    assert rig.host.claimed == set()


def test_the_class_of_another_family_raises():
    rig = Rig("TPS61165")
    with pytest.raises(RuntimeError, match="No acknowledge"):
        rig.driver.TPS61163A(rig.pin(), brightness=0.5)


@listening
def test_a_chip_that_has_never_answered_is_asked_at_most_twice_in_a_call(ack):
    rig, requests = Rig(), []
    deliver = rig.chip.receiver._deliver

    def behind_a_buffer(time, began, code, rfa):
        requests.append(rfa)
        return deliver(time, began, code, False)

    rig.chip.receiver._deliver = behind_a_buffer
    light = rig.light(ack=ack, enabled=False)
    for calls in (1, 2):
        with pytest.raises(RuntimeError, match="ack=False"):
            light.enabled = True
        assert (sum(requests), rig.settled_current()) == (2 * calls, 0)


@every_family
@pytest.mark.parametrize("wiring", LOW_LINES)
def test_a_line_that_stays_low_when_released_works_unconfirmed(name, wiring):
    rig = Rig(name, wiring=wiring)
    light = rig.light(brightness=0.5)
    light.code = 10
    light.fade(1, 0.02, wait=False)
    rig.sleep(0.03)
    assert (light.fading, rig.chip.code, light.restarts) == (False, light.max_code, 0)
    assert ({frame.rfa for frame in rig.log.frames}, rig.rules) == ({False}, [])


@every_family
@pytest.mark.parametrize("wiring", LOW_LINES)
def test_ack_true_raises_on_a_line_that_stays_low_when_released(name, wiring):
    rig = Rig(name, wiring=wiring)
    with pytest.raises(RuntimeError, match=r"stuck low: check for a short.*pull-down"):
        rig.light(ack=True, brightness=0.5)
    assert rig.settled_current() == 0


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
@pytest.mark.parametrize("rise", [0, 2.3, 4.8, 5.2, 8, 9.7, 10, 12, 30, 100])
def test_symptom_no_acknowledge_from_no_chip_however_slow_the_pull_up(name, rise):
    rig = Rig(name, wiring={"rise_time": rise * US}, absent=True)
    with pytest.raises(RuntimeError, match="No acknowledge" if rise < 5 else "stuck low"):
        rig.light(ack=True, brightness=0.5)


def test_a_rise_that_doubles_after_the_test_of_the_line_is_still_no_acknowledge():
    rig = Rig(wiring={"rise_time": 4.8 * US})
    light = rig.light()
    rig.circuit.rise_time, rig.chip.options.lost_frames = 9.6 * US, range(3, 99)
    light.code = 9
    assert light.restarts == 1  # after which the line fails its test, and nothing is confirmed


@listening
def test_a_short_raises_at_a_start(ack):
    with pytest.raises(RuntimeError, match="stuck low: check for a short to GND"):
        Rig(wiring={"shorted": True}).light(ack=ack)


@pytest.mark.parametrize("wiring", [{}, {"pulled_down": True}])
def test_a_short_that_comes_later_raises_even_on_an_unconfirmed_line(wiring):
    rig = Rig(wiring=wiring)
    light = rig.light()
    rig.circuit.shorted = True
    with pytest.raises(RuntimeError, match=r"stuck low: check for a short to GND$"):
        light.code = 9


def test_a_line_that_later_stays_low_goes_on_unconfirmed_with_no_restart():
    rig = Rig()
    light = rig.light()
    rig.circuit.pulled_down = True
    light.code = 9
    light.code = 10
    assert (rig.chip.code, rig.log.frames[-1].rfa, rig.starts, light.restarts) == (10, False, 1, 0)


def test_under_ack_true_a_low_that_outlasts_any_acknowledge_is_stuck():
    with pytest.raises(RuntimeError, match="stuck low"):
        Rig(ack_time=700 * US).light(ack=True)


@pytest.mark.parametrize(("name", "options"), [("TPS61163A", {"enabled": False}), ("TPS61165", {})])
def test_a_light_that_starts_no_chip_checks_nothing_until_it_is_lit(name, options):
    light = Rig(name, absent=True).light(**options)
    with pytest.raises(RuntimeError, match="No acknowledge"):
        light.enabled, light.brightness = True, 0.5


@pytest.mark.parametrize(("lost", "restarts"), [({3}, 0), ({3, 4}, 1)])
def test_a_miss_is_resent_and_a_second_restarts_the_chip(lost, restarts):
    rig = Rig(lost_frames=lost)
    light = rig.light()
    light.code = 9
    assert (rig.codes, rig.starts, rig.rules) == ([0, 9], 1 + restarts, [])
    assert light.restarts == restarts


def test_a_third_miss_raises_leaves_it_dark_and_the_next_call_works():
    rig = Rig(lost_frames={3, 4, 5, 6})
    light = rig.light(brightness=0.5)
    with pytest.raises(RuntimeError, match="No acknowledge"):
        light.code = 9
    assert (light.code, rig.settled_current()) == (256, 0)
    light.code = 10
    assert (rig.codes, rig.rules) == ([256, 10], [])


@every_family
@pytest.mark.parametrize(("member", "value"), [("brightness", 0.2), ("enabled", True)])
def test_the_next_assignment_recovers_from_a_brown_out(name, member, value):
    rig = Rig(name)
    light = rig.light(brightness=0.2)
    rig.chip.brown_out(rig.now)
    assert rig.settled_current() > 19
    setattr(light, member, value)
    assert (rig.settled_current(), light.restarts) == (pytest.approx(light.current), 1)


def test_rfa_on_a_line_that_stays_driven_is_a_violation():
    rig = Rig()
    rig.light(ack=False)._transport.exchange(5, 1 << 11, False)
    rig.host.wait(1 * MS)
    assert rig.rules == ["contention"]


def test_ack_false_leaves_room_in_its_pio_block():
    assert [len(Rig().driver._assemble(listens)[0]) for listens in (False, True)] == [22, 31]
