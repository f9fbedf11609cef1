# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A battery project's sleeps, and what the board keeps through them."""

import gc
import re
import sys
from unittest.mock import patch

import pytest
from example_runs import NO_CHIP, example

START = "import alarm, board, microcontroller, time\nfrom adafruit_tps6116x import TPS61163A\n"
BUTTON = "alarm.pin.PinAlarm(board.GP2, value=False, pull=True)"


def in_seconds(seconds):
    return f"alarm.time.TimeAlarm(monotonic_time=time.monotonic() + {seconds})"


def timeline(out, pattern):
    return re.findall(rf"^ +[\d.]+ ms  ({pattern})", out, re.MULTILINE)


def test_a_light_sleep_wakes_on_time_or_on_a_press(run, where):
    source = f"""import alarm, board, time
began = time.monotonic()
timer, button = {in_seconds(1.5)}, {BUTTON}
print(alarm.light_sleep_until_alarms(timer, button) is timer)
print(0.99 < time.monotonic() - began < 2.1)  # the RP2040's alarm counts whole seconds
print(alarm.light_sleep_until_alarms(button) is button, round(time.monotonic() - began))
"""
    status, out, err = run(source, *where, "--press", "GP2@3")
    assert (status, err, out.split()[:4]) == (*NO_CHIP, ["True", "True", "True", "3"])


def test_a_handheld_keeps_its_level_and_is_dark_while_it_sleeps(run):
    source = f"""{START}
percent = microcontroller.nvm[0] + 10 if alarm.wake_alarm else 20
microcontroller.nvm[0] = percent
light = TPS61163A(board.GP15, brightness=percent / 100)
time.sleep(0.5)
alarm.exit_and_deep_sleep_until_alarms({BUTTON})
"""
    status, out, err = run(source, "--seconds", 13, "--press", "GP2@5", "--press", "GP2@11")
    assert (status, err) == (0, "")
    assert timeline(out, r"code \d+|shuts down") == [
        text for code in (102, 153, 204) for text in (*[f"code {code}"] * 2, "shuts down")
    ]


def test_what_a_deep_sleep_keeps(run):
    source = f"""{START}import counter
counter.starts += 1
print(alarm.wake_alarm, counter.starts, microcontroller.nvm[:2].hex(),
      alarm.sleep_memory[0], round(time.monotonic()))
microcontroller.nvm[1] = alarm.sleep_memory[0] = alarm.sleep_memory[0] + 1
alarm.exit_and_deep_sleep_until_alarms({BUTTON}, {in_seconds(5)})
"""
    out = run(source, "--seconds", 12, "--press", "GP2@10", files={"counter.py": "starts = 0"})[1]
    assert out.splitlines()[:3] == [
        "None 1 ffff 0 1",
        "<TimeAlarm> 1 ff01 1 1",
        "<PinAlarm> 1 ff02 2 1",
    ]


def test_a_deep_sleep_from_a_task_ends_the_others(run):
    source = f"""{START}import asyncio
async def ticks():
    try:
        while True:
            print("tick")
            await asyncio.sleep(0.6)
    finally:
        print("tick, as no board would")
async def main():
    asyncio.create_task(ticks())
    await asyncio.sleep(0.1)
    alarm.exit_and_deep_sleep_until_alarms({BUTTON})
asyncio.run(main())
"""
    status, out, err = run(source, "--press", "GP2@5", "--absent")
    assert (status, err, out.count("tick")) == (0, "", 2)


@pytest.mark.parametrize(
    ("presses", "starts"),
    [(["3.8"], 1), (["3.8:0.3"], 2), (["4.1", "8.9"], 2), (["4.1", "9.2"], 3)],
)
def test_a_press_is_not_heard_until_5_seconds_after_each_boot(run, presses, starts):
    source = f"{START}print('begins')\nalarm.exit_and_deep_sleep_until_alarms({BUTTON})"
    out = run(source, "--seconds", 12, *(f"--press=GP2@{it}" for it in presses))[1]
    assert out.splitlines().count("begins") == starts


def test_a_wake_keeps_nothing_of_the_last_boot(run):
    source = f"""{START}import asyncio, weakref, sys
light = TPS61163A(board.GP15)
sys.lights.append(weakref.ref(type(light)))
async def hold(light): await asyncio.sleep(99)
async def main():
    asyncio.create_task(hold(light))
    await asyncio.sleep(0)
    alarm.exit_and_deep_sleep_until_alarms({in_seconds(1)})
asyncio.run(main())
"""
    with patch.object(sys, "lights", [], create=True) as lights:
        run(source, "--seconds", 28)
    gc.collect()
    assert [bool(light()) for light in lights[:-2]] == [False] * 4


def test_a_light_sleep_keeps_a_code_and_holds_a_background_fade(run):
    source = f"""{START}
light = TPS61163A(board.GP15, brightness=0.2)
light.fade(0.8, 1, wait=False)
time.sleep(0.3)
alarm.light_sleep_until_alarms({BUTTON})
time.sleep(2)
"""
    status, out, _ = run(source, "--press", "GP2@5")
    lines = re.findall(r"^ +([\d.]+) ms  code (\d+)", out, re.MULTILINE)
    assert (status, lines[-1][1], out.count("starts")) == (0, "409", 1)
    assert not [time for time, _ in lines if 600 < float(time) < 5_000]
    assert float(lines[-1][0]) > 5_500


def test_a_light_sleep_freezes_pwm(run):
    source = f"""{START}import pwmio
pwm = pwmio.PWMOut(board.GP14, frequency=20_000)
light = TPS61163A(board.GP15, pwm=pwm, brightness=0.5)
time.sleep(0.1)
alarm.light_sleep_until_alarms({BUTTON})
time.sleep(0.1)
"""
    out = run(source, "--press", "GP2@1")[1]
    asleep, awake = out.split("the board sleeps lightly")[1].split("the board wakes")
    assert re.search("duty 100|shuts down", asleep)
    assert "duty 50" in awake


@pytest.mark.parametrize(
    ("line", "error"),
    [
        (in_seconds(-5), "ValueError: Time is in the past"),
        ("alarm.light_sleep_until_alarms(board.GP2)", "TypeError: Expected a kind of Alarm"),
        ("microcontroller.nvm[0] = 256", "ValueError"),
        ("microcontroller.nvm[0:2] = b'abc'", "ValueError"),
    ],
)
def test_what_the_board_refuses(run, where, line, error):
    status, out, err = run(f"import alarm, board, microcontroller, time\n{line}", *where)
    assert (status, error in out + err) == (1, True)


@pytest.mark.firmware
def test_the_example_runs_on_the_firmware_up_to_its_first_sleep(run, uf2):
    status, out, err = run(example("handheld").read_text(), "--firmware", uf2, "--press", "GP2@9")
    assert (status, err, out.splitlines()[:2]) == (0, "", ["Awake at 20%", "Going to sleep"])
    assert timeline(out, r"code \d+|shuts down") == ["code 102", "code 102", "shuts down"]
    assert "The run ended before these were due: --press GP2@9." in out
