# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A reset ends a run, and the report names its cause."""

import re

import pytest

LIT = """
import board, digitalio, microcontroller, supervisor, time
digitalio.DigitalInOut(board.GP15).switch_to_output(True)
print("once")
time.sleep(0.01)
"""
WATCHDOG = """
import watchdog
microcontroller.watchdog.timeout = 0.3
microcontroller.watchdog.mode = watchdog.WatchDogMode.RESET
"""


def end_in_ms(out):
    return float(re.search(r"([\d.]+) ms  the script ends", out)[1])


@pytest.mark.parametrize(
    ("call", "cause"),
    [("supervisor.reload()", "a reload"), ("microcontroller.reset()", "microcontroller.reset()")],
)
def test_a_restart_that_the_script_asks_for_is_no_failure(run, where, call, cause):
    status, out, err = run(f"{LIT}try:\n {call}\nexcept Exception: pass\nprint('after')", *where)
    assert (status, err, out.count("once"), "after\n" in out) == (0, "", 1, False)
    assert (f"start again, by {cause}:" in out, "the light goes off" in out) == (True, True)


@pytest.mark.firmware
@pytest.mark.parametrize("work", ["time.sleep(5)", "time.sleep(0.28)\nwhile True: pass"])
def test_a_watchdog_that_bites_ends_the_run_and_fails_it(run, uf2, work):
    status, out, _ = run(LIT + WATCHDOG + work, "--firmware", uf2)
    assert (status, out.count("once"), "The watchdog was not fed" in out) == (1, 1, True)
    assert (end_in_ms(out), "the light goes off" in out) == (pytest.approx(330, abs=25), True)


@pytest.mark.firmware
@pytest.mark.parametrize(("fed", "status"), [(False, 1), (True, 0)])
def test_a_blocking_fade_starves_the_watchdog_and_fade_steps_can_feed_it(run, uf2, fed, status):
    source = "import board, microcontroller, time\nfrom adafruit_tps6116x import TPS61163A\n"
    source += f"light = TPS61163A(board.GP15, brightness=0.5)\n{WATCHDOG}"
    steps = "for wait in light.fade_steps(0.49, 1):\n microcontroller.watchdog.feed()\n"
    fade = f"{steps} time.sleep(wait)" if fed else "light.fade(0.49, 1)"
    result, out, _ = run(source + fade, "--firmware", uf2)
    assert (result, "watchdog" in out, out.count("starts")) == (status, not fed, 1)


@pytest.mark.firmware
def test_a_reset_into_safe_mode_fails_the_run(run, uf2):
    source = "microcontroller.on_next_reset(microcontroller.RunMode.SAFE_MODE)\n"
    status, out, _ = run(f"{LIT}{source}microcontroller.reset()", "--firmware", uf2)
    assert (status, "into safe mode" in out) == (1, True)
