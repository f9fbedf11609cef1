# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The driver on official CircuitPython in the emulated Pico. Each script is one boot."""

import re
from itertools import pairwise

import pytest
from firmware import SCRIPTS, run, wire
from rig import ROOT

from tps6116x_bench import MS, US

pytestmark = pytest.mark.firmware


def same_on_both(name, circuits, uf2):
    logs, lines = run(SCRIPTS / name, circuits(), uf2)
    desktop_logs, desktop_lines = run(SCRIPTS / name, circuits())
    texts = [text for _, text in lines]
    assert [log.violations for log in logs] == [[]] * len(logs)
    assert texts == [text for _, text in desktop_lines]
    assert [[(f.code, f.rfa) for f in log.frames] for log in logs] == [
        [(f.code, f.rfa) for f in log.frames] for log in desktop_logs
    ]
    return logs, texts


def test_pio_gives_the_same_frames_as_on_the_desktop(uf2):
    def circuits():
        return [
            wire("TPS61163A", 0),
            wire("TPS61163A", 1, {"rise_time": 2.5 * US}, ack_time=30 * US, lost_frames={4, 5}),
            wire("TPS61165", 2),
            wire("TPS61165", 3, {"rise_time": 2.3 * US}, absent=True),
        ]

    (plain, acked, small, _), texts = same_on_both("pio.py", circuits, uf2)
    assert plain.codes == [128, 1, 170, 341, 511, 0, 320, 320, 170, 300, 170, 300]
    assert acked.codes == [256, 256, 1, 170, 170, 341, 511, 0, 0, 1, 2, 3, 4]
    assert small.codes == [22, 22, 3, 22, 31, 31]
    assert plain.frames[0].time - plain.times("start")[0] < 1 * MS
    assert acked.times("flash") == []
    assert texts[0] == "pio 320 12.50 20.00"
    assert [text.startswith("No acknowledge") for text in texts[4:6]] == [True, True]
    assert texts[-1] == "allocated 0"


def test_by_default_the_light_is_right_or_the_call_fails(uf2):
    def circuits():
        return [
            wire("TPS61163A", 0, brown_outs=((3_000 * MS, 0),)),
            wire("TPS61163A", 1, {"pulled_down": True}),
            wire("TPS61163A", 2, {"rise_time": 3 * US}),
            wire("TPS61163A", 3, {"rise_time": 50 * US}),
            wire("TPS61163A", 4, absent=True),
        ]

    logs, lines = run(SCRIPTS / "confirmed.py", circuits(), uf2)
    assert [text for _, text in lines] == [
        "No acknowledge",
        "[1, 0, 0, 0] 19661",
        "A light has no value: use enabled, or brightness",
    ]
    last = [(log.frames[-1].code, log.frames[-1].acknowledged) for log in logs[:4]]
    assert last == [(153, True), (153, False), (153, True), (153, False)]
    assert [log.violations for log in logs[1:]] == [[]] * 4


def test_bit_bang_pwm_and_smbus_give_the_same_frames_as_on_the_desktop(uf2):
    def circuits():
        return [
            wire("TPS61163A", 0),
            wire("TPS61165", 1),
            wire("TPS61163A", 2, {"sense_pin": 3}, ack_time=100 * US, lost_frames={2}),
            wire("TPS61163A", 6, {"pwm_pin": 7}),
            wire("TPS61195", 8, {"pwm_pin": 9}, open_strings=(0,)),
        ]

    (plain, small, sensed, dimmed, panel), texts = same_on_both("others.py", circuits, uf2)
    assert plain.codes == [128, 0, 341, 511] * 2
    assert (small.codes, len(small.times("start"))) == ([22, *range(3, 23)], 1)
    assert sensed.codes == [0, 77]
    assert max(current for _, current in dimmed.currents) == pytest.approx(5, abs=0.05)
    assert (panel.codes[0], panel.codes[-1]) == (51, 200)
    assert texts[2] == "pwm 697"
    assert texts[3].startswith("No answer from a TPS61195 at 0x2D")
    assert texts[4:] == ["200 smbus True", "smbus 0 True 1"]


def test_dimmers_hold_with_the_firmwares_floats(uf2):
    def circuits():
        names = ["TPS61163A", "TPS61165", "TPS61158", "TPS61158"]
        return [wire(name, pin) for pin, name in enumerate(names)]

    logs, texts = same_on_both("dimmers.py", circuits, uf2)
    assert texts == [
        "reads True 256",
        "over 511",
        "current must be a number from 0 to 19.97, not 20.2",
        *(f"ends {code}" for code in (511, 256, 1, 0)),
        "dimmest 3 0.020",
        "off 0",
        "wrong []",
        "steps [0, 24, 111, 112, 511, 271, 1, 1]",
        "faded True 0",
    ]
    assert (logs[2].codes, logs[3].codes) == ([22, 22, 13], [12, 12, 13])


def test_fades_keep_time_and_are_taken_over_cleanly(uf2):
    circuits = [wire("TPS61163A", 0), wire("TPS61163A", 1), wire("TPS61165", 2)]
    logs, lines = run(SCRIPTS / "fades.py", circuits, uf2)
    assert [log.violations for log in logs] == [[], [], []]
    assert len(lines) == 3 * 6 * 2
    for (began, begin), (ended, end) in zip(lines[::2], lines[1::2], strict=True):
        _, pin, what = begin.split()
        log = logs[int(pin)]
        frames = [frame for frame in log.frames if began < frame.time < ended + 15 * MS]
        codes, full = [frame.code for frame in frames], 31 if pin == "2" else 511
        levels = [current for time, current in log.currents if began < time < ended + 15 * MS]
        if what == "background":
            assert (end, codes[-1], codes) == ("end True False", full, sorted(codes))
            took = frames[codes.index(full)].time - frames[0].time
            assert took == pytest.approx(300 * MS, rel=0.02)
        elif what == "foreground":
            assert codes == sorted(codes, reverse=True)
            assert ended - began == pytest.approx((20 + 100) * MS, abs=5 * MS)
            if full == 511:
                assert max(b.time - a.time for a, b in pairwise(frames)) <= 4 * MS
        else:
            done = log.currents[-1][0] if what == "deinit" else ended
            assert done - began < 50 * MS, begin
            assert max(levels) < 12, begin
            wanted = {"assign": 1.4 if full == 31 else 0.16, "fade": 2}.get(what, 0)
            assert levels[-1] == pytest.approx(wanted, abs=0.02), begin


def test_fades_that_each_take_over_from_the_last_arrive(uf2, tmp_path):
    script = tmp_path / "code.py"
    script.write_text(
        "import board, time\n"
        "from adafruit_tps6116x import TPS61165\n"
        "light = TPS61165(board.GP0, r_set=10, brightness=1)\n"
        "for _ in range(120):\n"
        "    light.fade(0.5, 0.2, wait=False)\n"
        "    time.sleep(0.005)\n"
    )
    (log,), _ = run(script, [wire("TPS61165", 0)], uf2)
    assert (list(dict.fromkeys(log.codes)), log.violations) == (list(range(31, 21, -1)), [])


def test_a_pause_before_the_address_cancels_a_bit_banged_frame(uf2):
    circuit = wire("TPS61163A", 0, lenient=True, keeps_counting=True)
    (log,), _ = run(SCRIPTS / "pauses.py", [circuit], uf2)
    assert log.codes == [0, 260, 260]
    assert "0xFF" in next(v.text for v in log.violations if v.rule == "address")
    assert len(log.times("start")) == 3  # the driver's own start, the stall's, and the recovery


def test_bit_bang_stays_legal_through_many_collections(uf2, tmp_path):
    script = tmp_path / "code.py"
    script.write_text(
        "import board, digitalio, time\n"
        "from adafruit_tps6116x import TPS61163A\n"
        "light = TPS61163A(digitalio.DigitalInOut(board.GP0))\n"
        "ballast = [bytearray(1_000) for _ in range(20)]\n"
        "for code in range(1, 150):\n"
        "    litter = [str(n) for n in range(code % 20)], bytearray(1_000)\n"
        # A collection can delay a frame until CircuitPython 9's clock leaps, at a whole second.
        # The driver then cancels that frame and sends it again, which is not what this tests.
        "    if time.monotonic() % 1 > 0.95: time.sleep(0.06)\n"
        "    light.code = code\n"
    )
    (log,), _ = run(script, [wire("TPS61163A", 0)], uf2)
    assert (log.codes, log.violations) == (list(range(150)), [])


def test_a_bit_banged_light_that_is_made_while_music_plays_starts_at_its_code(uf2):
    (log,), _ = run(SCRIPTS / "music.py", [wire("TPS61163A", 15)], uf2)
    (ended,) = log.times("end")
    current = next(current for time, current in reversed(log.currents) if time < ended)
    assert (log.codes, current) == ([128], pytest.approx(5, abs=0.01))
    assert log.extremes["detect"][0] > 260 * US


def test_pio_and_bit_bang_follow_a_change_of_the_cpus_clock(uf2):
    def circuits():
        return [wire("TPS61163A", 0), wire("TPS61163A", 1)]

    logs, texts = same_on_both("cpu_clock.py", circuits, uf2)
    assert [log.codes for log in logs] == [
        [128, 128, 200, 200, 200, 64, 64, 64],
        [128, 200, 200, 64, 64],
    ]
    assert texts == ["[0, 0]"]


def test_command_shows_output_and_the_traceback(uf2, tmp_path, command):
    (tmp_path / "helper.py").write_text("def fail():\n    raise KeyError('µ')\n", "utf-8")
    (tmp_path / "mine.py").write_text(
        "import sys, helper\nprint(sys.implementation.name, __name__, sep='|')\nhelper.fail()\n"
    )
    status, out, err = command("run", tmp_path / "mine.py", "--firmware", uf2)
    assert (status, out.splitlines()[0]) == (1, "circuitpython|__main__")
    assert 'File "mine.py", line 3' in err
    assert "KeyError: µ" in err
    assert "code.txt" not in err


def test_endless_script_stops_at_seconds(uf2, tmp_path, command):
    (tmp_path / "code.py").write_text("while True: pass")
    status, out, _ = command("run", tmp_path / "code.py", "--firmware", uf2, "--seconds", 0.02)
    assert (status, "stopped at 0.02 s" in out) == (2, True)


def test_the_display_example_dims_when_idle_and_wakes_on_a_press(uf2, command):
    script = ROOT / "examples" / "tps6116x_display_idle.py"
    status, out, _ = command(
        "run", script, "--firmware", uf2, "--seconds", 5.5, "--press", "GP2@5.2"
    )
    levels = re.findall(r"code (\d+),", out)
    assert (status, out.count("Dimmed"), levels[0], levels[-3:-1]) == (0, 1, "409", ["26", "409"])


def test_the_asyncio_example(uf2, command):
    script = ROOT / "examples" / "tps6116x_asyncio_fade.py"
    status, out, _ = command("run", script, "--firmware", uf2)
    assert (status, out.count("Free for other work"), "Arrived at 50%" in out) == (0, 4, True)


def test_a_fade_whose_loop_is_left_stops_fading(uf2, tmp_path):
    script = tmp_path / "code.py"
    script.write_text(
        "import board, time\n"
        "from adafruit_tps6116x import TPS61163A\n"
        "light = TPS61163A(board.GP0, brightness=0.1)\n"
        "for seconds in light.fade_steps(1, 600):\n"
        "    break\n"
        "print(light.fading)\n"
        "time.sleep(1.3)\n"
        "print(light.fading)\n"
    )
    _, lines = run(script, [wire("TPS61163A", 0)], uf2)
    assert [text for _, text in lines] == ["True", "False"]
