# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Bit-bang under pauses, on a virtual clock: the chip ends at the code, and latched no other."""

import gc
import random
import subprocess
import sys
from itertools import count, product

import pytest
from rig import Rig
from service import pi_environment

from tps6116x_bench import MS, US
from tps6116x_linux.protocol import Outcome

PAUSES = [25 * US, 150 * US, 400 * US, 1_200 * US, 5 * MS]
both_kinds = pytest.mark.parametrize("keeps_counting", [False, True])


def lenient(name="TPS61163A", board="pi", **options):
    """The chip that forgives least: it latches a doubtful bit, and shuts down early."""
    rig = Rig(name, board, lenient=True, shutdown_time=1 * MS, **options)
    rig.host.modules["rp2pio"] = None
    return rig


def at_moment(rig, moment, action):
    """Act once. Moments 0 and 1 are before and after the next write, and so on."""
    moments = count()
    rig.host.around_write = lambda _: next(moments) == moment and action()


def pause(rig, moment, length):
    at_moment(rig, moment, lambda: rig.host.wait(length))


def latched_by(rig, action):
    seen = len(rig.log.frames)
    action()
    return set(rig.log.codes[seen:])


@pytest.mark.parametrize("board", ["pi", "pico"])
@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165", "TPS61158"])
@pytest.mark.parametrize("rate", [None, 2_000, 2_500, 5_000, 40_000, 160_000])
def test_waveform_is_legal_and_bit_rate_is_a_ceiling(board, name, rate):
    rate = min(rate, 50_000) if rate and name == "TPS61158" else rate
    rig = Rig(name, board)
    light = rig.make(rig.gpio(), bit_rate=rate, brightness=1.0)
    light.code = 21
    light.code = 10
    assert (rig.log.codes, rig.rules) == ([light.max_code, 21, 10], [])
    assert rig.log.extremes["period"][0] >= 1e9 / (rate or 160_000)
    assert not any(frame.rfa for frame in rig.log.frames)


@both_kinds
@pytest.mark.parametrize("length", PAUSES)
def test_pause_at_any_edge_of_a_frame_latches_no_other_code(keeps_counting, length):
    rig = lenient(keeps_counting=keeps_counting)
    light = rig.light()
    for moment, code in product(range(100), (0x0F1, 0x10E)):
        pause(rig, moment, length)
        assert latched_by(rig, lambda code=code: setattr(light, "code", code)) == {code}, moment
        assert rig.chip.code == code
    assert not any(frame.rfa for frame in rig.log.frames)
    if length < 900 * US:
        assert rig.starts == 1


@both_kinds
@pytest.mark.parametrize("board", ["pi", "pico"])
@pytest.mark.parametrize("length", [150 * US, 550 * US, *PAUSES[3:]])
def test_pause_at_any_edge_of_detection_ends_at_the_code(keeps_counting, board, length):
    rig = lenient(board=board, keeps_counting=keeps_counting)
    light = rig.light(brightness=0.25)
    for moment in range(8):
        light.enabled = False
        pause(rig, moment, length)
        light.enabled = True
        assert rig.settled_current() == pytest.approx(5, abs=0.01), moment
    assert set(rig.log.codes) == {128}


@both_kinds
@pytest.mark.parametrize("length", PAUSES)
def test_coarse_clock_catches_any_pause_that_could_turn_a_bit(keeps_counting, length):
    rig = lenient(board="pico", keeps_counting=keeps_counting)
    light = rig.light()
    for moment in range(100):
        code = (0x0F1, 0x10E)[moment % 4 // 2]
        pause(rig, moment, length)
        assert latched_by(rig, lambda code=code: setattr(light, "code", code)) == {code}, moment


@both_kinds
@pytest.mark.parametrize("board", ["pi", "pico"])
@pytest.mark.parametrize(("name", "length"), [*product(["TPS61165"], PAUSES), ("TPS61158", 3 * MS)])
def test_5_bit_pause_ends_at_the_code_and_sends_none_under_3(keeps_counting, board, name, length):
    rig = Rig(name, board, lenient=True, keeps_counting=keeps_counting)
    light = rig.make(rig.gpio(), brightness=1.0)
    for moment, code in product(range(72), (3, 4)):
        pause(rig, moment, length)
        latched = latched_by(rig, lambda code=code: setattr(light, "code", code))
        assert latched <= {code, code | 1, code | 2 if board == "pico" else code}, moment
        assert rig.settled_current() == pytest.approx(light.current)


def test_5_bit_data_byte_that_went_wrong_recovers_through_a_shutdown():
    rig = lenient("TPS61165")
    light = rig.light(brightness=1.0)
    pause(rig, 47, 150 * US)  # the high of the data byte's third bit
    light.code = 4
    assert (rig.log.codes, rig.starts) == ([31, 4], 2)


@both_kinds
@pytest.mark.parametrize("ack", [False, True])
def test_symptom_no_random_levels_under_seeded_pauses(keeps_counting, ack):
    rig = lenient(keeps_counting=keeps_counting, wiring={"sense_pin": 3}, ack_time=30 * US)
    light = rig.light(ack=ack, sense=rig.pin(3) if ack else None)
    dice = random.Random(7)
    rig.host.around_write = lambda _: (
        dice.random() < 0.006 and rig.host.wait(50 * US * 100 ** dice.random())
    )
    for _ in range(150):
        code = dice.randrange(512)
        assert latched_by(rig, lambda code=code: setattr(light, "code", code)) == {code}
    assert {"address", "long_low"} <= set(rig.rules)


def test_symptom_not_stuck_after_a_stall_while_low():
    rig = Rig(board="pi")
    light = rig.light()
    pause(rig, 9, 3 * MS)
    light.code = 300
    assert (rig.log.codes, rig.starts) == ([0, 300], 2)
    assert rig.log.extremes["off_time"][0] > 100 * MS  # it did not raise the line in between


@pytest.mark.parametrize("length", [200 * US, 3 * MS])
def test_retries_are_bounded_and_the_next_call_works(length):
    rig = lenient()
    light = rig.light(brightness=0.5)
    rig.host.around_write = lambda after: after and rig.host.wait(length)
    with pytest.raises(RuntimeError, match=r"too busy.*chrt"):
        light.code = 5
    assert rig.now < 5_000 * MS
    assert light.code == 256
    assert rig.settled_current() == pytest.approx(10 if length < 1 * MS else 0, abs=0.01)
    rig.host.around_write = lambda _: None
    light.code = 6
    assert rig.log.codes == [256, 6]


@pytest.mark.parametrize("write", [20, 45, 70])
def test_waveform_is_legal_on_a_slower_board(write):
    rig = Rig()
    rig.host.around_write = lambda after: after and rig.host.wait((write - 6) * US)
    rig.make(rig.gpio()).code = 341
    assert (rig.log.codes, rig.rules) == ([0, 341], [])


@pytest.mark.parametrize("board", ["pi", "pico"])
@pytest.mark.parametrize("write", [150 * US, 1 * MS])  # the second is a USB bridge's
def test_pin_that_is_too_slow_is_refused_before_it_rises(board, write):
    rig = Rig(board=board)
    rig.host.around_write = lambda after: after and rig.host.wait(write)
    with pytest.raises(RuntimeError, match="too slow") as refusal:
        rig.make(rig.gpio())
    assert (rig.edges, "thread" in str(refusal.value)) == ([], False)


def test_without_the_linux_package_the_error_says_to_use_pip():
    rig = Rig(board="pi")
    del rig.host.modules["adafruit_tps6116x"]
    rig.host.modules["tps6116x_linux"] = None
    rig.driver = rig.host.load("adafruit_tps6116x")
    with pytest.raises(ImportError, match="with pip"):
        rig.light()
    assert (rig.edges, rig.host.claimed) == ([], set())


def test_a_board_never_loads_the_linux_package():
    rig = Rig()
    rig.make(rig.gpio(), brightness=0.5)
    assert (rig.log.codes, "tps6116x_linux" in rig.host.modules) == ([256], False)


def test_linux_package_and_driver_number_the_outcomes_alike():
    driver = Rig().driver
    assert {o.name: o.value for o in Outcome} == {
        o.name: getattr(driver, f"_{o.name}") for o in Outcome
    }


@pytest.mark.parametrize("board", ["pi", "pico"])
def test_a_level_that_the_chip_has_is_sent_again(board):
    rig = Rig(board=board)
    light = rig.make(rig.gpio(), brightness=0.5)
    light.brightness = 0.5005
    light.current = light.current
    light.code = 256
    assert rig.log.codes == [256] * 4


def test_level_is_sent_again_when_the_chip_may_have_lost_it():
    rig = lenient()
    light = rig.light(brightness=0.5)
    at_moment(rig, 9, interrupt)
    with pytest.raises(KeyboardInterrupt):
        light.code = 300
    light.brightness = 0.5
    assert (rig.log.codes, light.restarts) == ([256, 256], 1)


def test_restarts_counts_only_those_that_were_not_asked_for():
    rig = lenient()
    light = rig.light(brightness=0.5)
    light.enabled = False
    light.enabled = True
    pause(rig, 9, 150 * US)  # only a resend
    light.code = 1
    assert light.restarts == 0
    pause(rig, 9, 3 * MS)
    light.code = 2
    assert (light.restarts, rig.starts) == (1, 3)


def interrupt():
    raise KeyboardInterrupt


@both_kinds
@pytest.mark.parametrize("board", ["pi", "pico"])
def test_next_call_recovers_from_ctrl_c_at_any_edge(keeps_counting, board):
    rig = lenient(board=board, keeps_counting=keeps_counting)
    light = rig.light(brightness=1 / 511)
    settings = (gc.isenabled(), sys.getswitchinterval())
    for moment in range(0, 100, 3):
        at_moment(rig, moment, interrupt)
        with pytest.raises(KeyboardInterrupt):
            light.code = 300
        assert (light.code, gc.isenabled(), sys.getswitchinterval()) == (1, *settings)
        light.code = 1
        assert rig.chip.code == 1
    assert set(rig.log.codes) <= {1, 300}


@pytest.mark.parametrize("board", ["pi", "pico"])
def test_a_start_that_is_interrupted_leaves_the_chip_off(board):
    rig = lenient(board=board)
    light = rig.light(brightness=0.1, enabled=False)
    for moment in range(0, 100, 7):
        at_moment(rig, moment, interrupt)
        with pytest.raises(KeyboardInterrupt):
            light.enabled = True
        assert (light.enabled, rig.settled_current()) == (False, 0), moment


def test_ctrl_c_in_the_idle_before_a_resend_leads_to_a_restart():
    rig = lenient()
    light = rig.light()
    clock, sleep = rig.host.modules["time"], rig.sleep
    pause(rig, 7, 400 * US)  # the chip drops the start of the frame, and holds the rest as partial
    clock.sleep = lambda seconds: interrupt() if seconds > 0.001 else sleep(seconds)
    with pytest.raises(KeyboardInterrupt):
        light.code = 300
    clock.sleep = sleep
    light.code = 301
    assert rig.log.codes == [0, 301]


@pytest.mark.parametrize("was_on", [False, True])
def test_garbage_collector_is_off_in_a_frame_and_then_as_it_was(was_on):
    rig, during = lenient(), set()
    light = rig.light()
    rig.host.around_write = lambda _: during.add(gc.isenabled())
    (gc.enable if was_on else gc.disable)()
    try:
        light.code = 1
        assert (during, gc.isenabled()) == ({False}, was_on)
    finally:
        gc.enable()


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165", "TPS61158"])
@pytest.mark.parametrize("board", ["pi", "pico"])
class TestSense:
    def make(self, name, board, wiring=None, **options):
        rig = Rig(name, board, wiring={"sense_pin": 3, **(wiring or {})}, **options)
        return rig, rig.make(rig.gpio(), ack=True, sense=rig.pin(3), brightness=1.0)

    @pytest.mark.parametrize("length", [30, None])  # None is the chip's longest
    def test_reads_the_acknowledge(self, name, board, length):
        rig, light = self.make(name, board, {"rise_time": 1 * US}, ack_time=length and length * US)
        light.code = 7
        assert (rig.log.codes, rig.rules) == ([light.max_code, 7], [])
        assert all(frame.acknowledged for frame in rig.log.frames)

    def test_sends_a_level_that_the_chip_should_have(self, name, board):
        rig, light = self.make(name, board)
        light.brightness = 1.0
        assert rig.log.codes == [light.max_code] * 2

    def test_resends_a_lost_frame(self, name, board):
        rig, light = self.make(name, board, lost_frames={2})
        light.code = 7
        assert (rig.chip.code, rig.starts) == (7, 1)

    def test_tells_no_chip_from_a_short(self, name, board):
        with pytest.raises(RuntimeError, match="No acknowledge"):
            self.make(name, board, {"rise_time": 2.5 * US}, absent=True)
        with pytest.raises(RuntimeError, match="stuck low"):
            self.make(name, board, {"shorted": True})


@pytest.mark.parametrize("descriptor", [{}, {"FAKE_PI_FD": "999"}], ids=["missing", "refused"])
def test_through_blinkas_own_digitalinout_when_its_descriptor_is_no_use(tmp_path, descriptor):
    script = (
        "import board\n"
        "from adafruit_tps6116x import TPS61163A\n"
        "with TPS61163A(board.D18, brightness=0.25) as light:\n"
        "    light.code = 300\n"
    )
    environment = pi_environment(tmp_path) | descriptor
    subprocess.run([sys.executable, "-c", script], env=environment, check=True)
    chip = (tmp_path / "chip.log").read_text("utf-8").splitlines()
    assert chip == ["start", "code 128", "code 300", "released low"]
