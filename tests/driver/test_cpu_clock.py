# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The CPU's clock changes after the light is made."""

import pytest
from rig import Rig, connect

from tps6116x_bench import MS

every_change = pytest.mark.parametrize("megahertz", [48, 100, 200, 250])
every_family = pytest.mark.parametrize("name", ["TPS61163A", "TPS61165", "TPS61158"])


def set_clock(rig, megahertz):
    rig.host.modules["microcontroller"].cpu.frequency = megahertz * 1_000_000


@every_change
@every_family
@pytest.mark.parametrize("transport", ["pio", "ack", "coarse"])
def test_the_next_frame_and_the_next_start_are_legal(transport, name, megahertz):
    rig, light = connect(transport, name, brightness=1)
    set_clock(rig, megahertz)
    light.code = 21
    light.enabled = False
    set_clock(rig, 125)
    light.enabled = True
    assert (rig.codes, rig.rules) == ([light.max_code, 21, 21], [])
    assert (len(rig.log.times("detect")), light.restarts) == (2, 0)


@every_change
@pytest.mark.parametrize("transport", ["pio", "ack"])
def test_a_background_fade_that_starts_after_the_change_keeps_time(transport, megahertz):
    rig, light = connect(transport)
    set_clock(rig, megahertz)
    light.fade(1, 0.1, wait=False)
    began = rig.now
    rig.sleep(0.11)
    assert (rig.chip.code, rig.rules) == (511, [])
    assert rig.log.frames[-1].time - began == pytest.approx(100 * MS, abs=2 * MS)


def test_a_fade_that_a_slower_clock_has_stretched_is_taken_over_between_two_frames():
    rig, light = connect("pio", bit_rate=7_000)
    light.fade(1, 0.2, wait=False)
    set_clock(rig, 48)
    light.code = 7
    assert (rig.chip.code, "partial" in rig.rules) == (7, False)


def test_a_clock_too_slow_for_the_pin_raises_and_the_light_works_again_at_a_faster_one():
    rig = Rig()
    light = rig.make(rig.gpio(), brightness=0.5)
    rig.host.board.frequency = 5_000_000
    with pytest.raises(RuntimeError, match="too slow"):
        light.code = 7
    assert (light.code, rig.settled_current()) == (256, pytest.approx(10, abs=0.01))
    set_clock(rig, 125)
    light.code = 8
    assert (rig.log.codes, rig.rules) == ([256, 8], [])
