# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Every clock that a script can read is virtual."""

import datetime
import importlib
import time

import pytest
from example_runs import NO_CHIP

PI = "#!/usr/bin/python3\nimport datetime, logging, sched, sys, time\n"


@pytest.mark.parametrize(
    "reading",
    [
        "datetime.datetime.now().strftime('%H:%M:%S')",
        "datetime.datetime.today().time().isoformat('seconds')",
        "datetime.datetime.now(datetime.timezone.utc).astimezone().strftime('%X')",
        "datetime.datetime.fromtimestamp(time.time_ns() / 1e9).strftime('%X')",
        "time.strftime('%H:%M:%S')",
        "time.strftime('%X', time.localtime(time.clock_gettime(time.CLOCK_REALTIME)))",
        "time.ctime()[11:19]",
        "time.asctime()[11:19]",
        "logging.Formatter().formatTime(logging.makeLogRecord({}), '%X')",
    ],
)
@pytest.mark.parametrize("zone", ["UTC", "IST-5:30"])
def test_the_time_of_day_runs_from_the_start_time(run, monkeypatch, reading, zone):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", zone)
        time.tzset()
        source = f"{PI}print({reading})\ntime.sleep(65)\nprint({reading})"
        status, out, err = run(source, "--start-time", "21:59", "--seconds", 70)
    time.tzset()
    assert (status, err, out.split()[:2]) == (*NO_CHIP, ["21:59:00", "22:00:05"])


@pytest.mark.parametrize("clock", ["os.times().elapsed", "timeit.default_timer()"])
def test_a_stopwatch_is_virtual(run, clock):
    importlib.import_module("timeit")  # as a library of the bench's may have done
    source = f"{PI}import os, timeit\nt = {clock}\ntime.sleep(7)\nprint(round({clock} - t))"
    assert run(source)[1].startswith("7\n")


def test_the_date_changes_at_midnight(run):
    source = f"{PI}for _ in 1, 2:\n print(datetime.date.today())\n time.sleep(2)"
    assert run(source, "--start-time", "23:59:59")[1].split()[:2] == ["2000-01-01", "2000-01-02"]


def test_a_library_of_pythons_own_waits_in_virtual_time(run):
    source = f"""{PI}import board
from adafruit_tps6116x import TPS61163A
panel, plan = TPS61163A(board.D18, brightness=1.0), sched.scheduler()
plan.enter(3_600, 0, lambda: setattr(panel, "brightness", 0.1))
plan.run()
"""
    status, out, _ = run(source, "--seconds", 4_000)
    (line,) = (line for line in out.splitlines() if "code 51," in line)
    assert (status, round(float(line.split()[0]) / 1000)) == (0, 3_600)


def test_a_boards_clock_takes_the_start_time_and_can_be_set(run, where):
    source = """import rtc, time
time.sleep(2.5)
print(*time.localtime()[3:6])
rtc.RTC().datetime = time.struct_time((2027, 2, 28, 23, 59, 59, 0, -1, -1))
time.sleep(1.5)
print(*rtc.RTC().datetime[:6])
"""
    out = run(source, *where, "--start-time", "7:30")[1]
    assert out.splitlines()[:2] == ["7 30 2", "2027 3 1 0 0 0"]


def test_the_real_clocks_are_back_after_a_run(run):
    before = time.time, time.strftime, datetime.datetime, datetime.date
    run(f"{PI}time.sleep(100)")
    assert (time.time, time.strftime, datetime.datetime, datetime.date) == before


@pytest.mark.parametrize("text", ["24:00", "9", "12:60", "noon"])
def test_a_wrong_start_time_is_refused(run, text):
    status, _, err = run("", "--start-time", text)
    assert (status, "such as 21:59" in err) == (2, True)
