# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The acknowledge and the gate, on the stand-in port, whose receiver samples the chip's line."""

import random
from itertools import cycle, pairwise

import pytest
from rig import DUAL, GATE_AND_RX, SINGLE, Rig

from tps6116x_bench import MS, SECOND, US
from tps6116x_linux.echo import Echo, judge


def with_a_gate(name="TPS61163A", wiring=None, chip=None, **options):
    rig = Rig(name, "pi", wiring=GATE_AND_RX | (wiring or {}), **(chip or {}))
    port = rig.serial()
    return rig, port, lambda: rig.make(port, **{"ack": True, "gate": rig.pin(23)} | options)


@pytest.mark.parametrize("bit_rate", [None, 46_080, 32_000])
@pytest.mark.parametrize("ack_time", [10, 14, 23, 26, 40, 61, 200, None])
@pytest.mark.parametrize("name", DUAL + SINGLE)
def test_every_chip_is_acknowledged_and_no_frame_begins_meanwhile(name, ack_time, bit_rate):
    """These times count from the last fall, and the virtual chip's from t_valACK."""
    lasts = ack_time and (ack_time - (3.5 if name == "TPS61158" else 2)) * US
    rig, _, make = with_a_gate(name, chip={"ack_time": lasts}, bit_rate=bit_rate, brightness=1)
    light = make()
    for code in (21, 21, 10):
        light.code = code
    light.deinit()
    frames = rig.log.frames
    assert (rig.log.codes[1:], rig.rules, rig.starts) == ([21, 21, 10], [], 1)
    assert all(frame.acknowledged for frame in frames)
    assert min(b.began - a.time for a, b in pairwise(frames)) > rig.chip.spec.ack_time + 5 * US


@pytest.mark.parametrize("ack", [False, True])
@pytest.mark.parametrize("rises", [[0, 1], [1, 0], [1]])
@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
def test_the_first_code_is_inside_the_window_and_legal_after_a_slow_rise(name, rises, ack):
    rig, port, make = with_a_gate(name, brightness=0.25, ack=ack)
    delays = cycle(rises)
    port.device.transmitter.characters_until_rise = lambda _: next(delays)
    make()
    assert (rig.log.frames[0].time - rig.log.times("start")[0] < 1 * MS, rig.rules) == (True, [])


def test_a_chip_that_has_browned_out_is_started_again_at_the_next_assignment():
    rig, _, make = with_a_gate(chip={"brown_outs": ((SECOND, 0),)}, brightness=0.25)
    light = make()
    rig.sleep(2)
    light.code = 77
    assert (rig.chip.code, light.restarts, rig.settled_current() < 4) == (77, 1, True)


@pytest.mark.parametrize(("lost", "restarts"), [({2}, 0), ({2, 3}, 1)])
def test_a_lost_frame_is_sent_again_and_then_after_a_restart(lost, restarts):
    rig, _, make = with_a_gate(chip={"lost_frames": lost}, brightness=0.25)
    light = make()
    light.code = 77
    assert (rig.log.codes, light.restarts) == ([128, 77], restarts)


@pytest.mark.parametrize(
    ("wiring", "chip", "message"),
    [
        ({"sense_pin": None}, {}, "^Nothing came back on RX: check that RX is wired to {}"),
        ({"shorted": True}, {}, "^Nothing came back.*{} is not stuck low"),
        ({"rise_time": 2 * US}, {}, "^The frame came back changed on RX: check {} for"),
        ({"rise_time": 7 * US}, {"absent": True}, "^The frame came back changed"),
        ({}, {"absent": True}, "^No acknowledge, although the frame was right.*{}"),
    ],
)
@pytest.mark.parametrize(("name", "pin"), [("TPS61163A", "EN"), ("TPS61165", "CTRL")])
def test_each_fault_has_its_own_message_and_leaves_the_light_dark(name, pin, wiring, chip, message):
    rig, _, make = with_a_gate(name, wiring, chip, brightness=0.5)
    with pytest.raises(RuntimeError, match=message.format(pin)):
        make()
    assert (rig.settled_current(), 23 in rig.host.claimed) == (0, False)


@pytest.mark.parametrize("after", range(0, 310, 22))
def test_a_line_that_sticks_in_mid_frame_is_not_taken_for_an_acknowledge(after):
    rig, _, make = with_a_gate(brightness=0.5)
    light = make()
    short = rig.host.board.clock.create_alarm(lambda: setattr(rig.circuit, "shorted", True))
    rig.host.around_write = lambda is_after: is_after and short.schedule(after * US)
    with pytest.raises(RuntimeError, match="Nothing came back"):
        light.code = 77
    assert light.code == 256


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61158"])
def test_under_load_a_thousand_updates_have_no_wrong_code_false_miss_or_restart(name):
    rig, port, make = with_a_gate(name, brightness=1)
    light, dice = make(), random.Random(1)
    codes = [dice.randint(3, light.max_code) for _ in range(1_000)]
    rig.host.around_write = lambda _: rig.host.wait(dice.choice([0, 0, 100 * US, 30 * MS]))
    port.kernel.is_signalled = lambda _: dice.random() < 0.1
    for code in codes:
        port.device.input.worker_delay = dice.choice([0.1, 1, 20, 700]) * MS
        light.code = code
    assert (rig.log.codes[1:], rig.rules, light.restarts) == (codes, [], 0)


@pytest.mark.parametrize(
    ("received", "verdict"),
    [
        ("", None),
        ("00 00 0f e8", None),
        ("00 0f e8 ff 08", None),
        ("00 0f e8 ff 08 ff", Echo.UNANSWERED),
        ("fe 00 0f e8 ff 08 00", Echo.ACKNOWLEDGED),
        ("0f e8 ff 08 fc", Echo.ACKNOWLEDGED),
        ("0f e8 00 08 00", Echo.CHANGED),
        ("00 00 00 00 00 00", None),
    ],
)
def test_the_frame_is_looked_for_among_late_breaks(received, verdict):
    assert judge(bytes.fromhex("0f e8 ff 08 ff"), bytes.fromhex(received)) == verdict


@pytest.mark.parametrize("ack", [False, True])
@pytest.mark.parametrize("name", DUAL + SINGLE)
def test_the_gate_keeps_the_panel_dark_before_the_light_while_it_is_off_and_after(name, ack):
    rig, port, make = with_a_gate(name, ack=ack, brightness=0.5, enabled=False)
    rig.sleep(1)
    light = make()
    port.baudrate = 9600  # which ends the break
    assert (rig.settled_current(), rig.edges) == (0, [])
    light.enabled = True
    assert rig.settled_current() == pytest.approx(light.current, abs=0.01)
    light.deinit()
    port.close()
    assert (rig.settled_current(), rig.starts, rig.rules) == (0, 1, [])


def test_the_gate_makes_the_panel_dark_even_if_the_port_has_gone():
    rig, port, make = with_a_gate(brightness=0.5)
    light = make()
    port.close()
    with pytest.raises(RuntimeError, match="closed"):
        light.deinit()
    assert rig.settled_current() == 0


@pytest.mark.parametrize("board", ["pico", "pi"])
@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
def test_a_gate_on_any_other_transport_is_refused(board, name):
    rig = Rig(name, board)
    for pins, options in (([rig.pin()], {}), ([rig.gpio(16)], {}), ([], {"pwm": rig.pwm()})):
        with pytest.raises(ValueError, match="gate= is for a serial port"):
            rig.make(*pins, gate=rig.pin(23), **options)
    assert rig.edges == []


def test_a_number_for_the_gate_is_refused():
    with pytest.raises(TypeError, match="board pin or a DigitalInOut, not 23"):
        with_a_gate(gate=23)[2]()
