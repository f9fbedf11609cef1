# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The sender on the emulated Pi. The kernel's trace of GPIO 18 goes to a virtual chip."""

import pytest
from rig import ROOT

from tools.emulated_pi import boot
from tps6116x_bench.shared.chips import Options

pytestmark = pytest.mark.pi

WIDE = [1, 511, 0x155, 0x0AA, 256, 2, 300, 77, 510, 128]
NARROW = [3, 31, 0b10101, 0b01010, 16, 4, 30, 7, 15, 24]
RUNS = {
    "user": ("as-pi", "TPS61163A", "pin", WIDE),
    "root": ("", "TPS61163A", "pin", WIDE),
    "two bytes": ("as-pi", "TPS61165", "pin", NARROW),
    "two bytes, root": ("", "TPS61158", "pin", NARROW),
    "object": ("as-pi", "TPS61163A", "object", WIDE),
    "subclass": ("as-pi", "TPS61163A", "subclass", WIDE),
    "busy thread": ("as-pi", "TPS61163A", "thread", WIDE),
}
MISUSE = """
import board, digitalio
from adafruit_tps6116x import TPS61163A

for misuse in ("switch_to_input", "deinit"):
    pin = digitalio.DigitalInOut(board.D18)
    light = TPS61163A(pin, brightness=0.5)
    getattr(pin, misuse)()
    with digitalio.DigitalInOut(board.D17) as other:  # which may get the same descriptor
        other.switch_to_output()
        try:
            light.code = 5
        except AttributeError:
            print(misuse, "raises, at code", light.code)
    pin.deinit()
"""
NO_CHIP = """
import board, digitalio
from adafruit_tps6116x import TPS61163A

class High(digitalio.DigitalInOut):  # as slow as a real read, of a line that no chip pulls low
    value = property(lambda self: super().value or True)

try:
    TPS61163A(board.D18, ack=True, sense=High(board.D23))
except RuntimeError as error:
    print(error)
"""
FILES = {
    "codes.py": (ROOT / "tests/emulated_pi/pi_scripts/codes.py").read_text("utf-8"),
    "misuse.py": MISUSE,
    "no_chip.py": NO_CHIP,
}
EVERYWHERE = {
    "example": "as-pi python examples/tps6116x_raspberry_pi.py",
    "no chip": "as-pi python no_chip.py",
}


def steps(*names):
    return {
        name: f"{user} python codes.py {chip} {kind} {' '.join(map(str, codes))}"
        for name, (user, chip, kind, codes) in RUNS.items()
        if name in names
    }


@pytest.fixture(scope="module")
def fast():
    return boot(EVERYWHERE | steps(*RUNS) | {"misuse": "python misuse.py"}, FILES)


@pytest.fixture(scope="module")
def slow():
    return boot(EVERYWHERE | steps("user", "two bytes", "subclass"), FILES, nanoseconds=4)


def log_of(result, name="TPS61163A", **options):
    assert result.status == 0, result.output
    return result.trace.play(name, 18, Options(**options)).log


@pytest.mark.parametrize("pi", ["fast", "slow"])
def test_example_sets_its_levels_and_fades_out(request, pi):
    result = request.getfixturevalue(pi)["example"]
    log = log_of(result)
    assert (result.output, log.codes[:4]) == ("Using bitbang\n", [128, 256, 511, 51])
    assert log.codes[3:] == sorted(log.codes[3:], reverse=True)
    assert (log.codes[-1], len(log.times("start")), log.current) == (0, 1, 0)


EVERY_RUN = [*(("fast", name) for name in RUNS), ("slow", "user"), ("slow", "two bytes")]


@pytest.mark.parametrize("lenient", [False, True])
@pytest.mark.parametrize(("pi", "name"), EVERY_RUN)
def test_chip_latches_each_code_and_no_other(request, pi, name, lenient):
    _, chip, _, codes = RUNS[name]
    latched = log_of(request.getfixturevalue(pi)[name], chip, lenient=lenient).codes
    changes = [code for last, code in zip([0, *latched], latched, strict=False) if code != last]
    assert changes == codes * 2


def test_a_start_needs_no_second_attempt_unless_an_interrupt_falls_in_it(fast, slow):
    def is_clean(log, start):
        latched = next(frame.time for frame in log.frames if frame.time > start)
        return not any(start <= violation.time <= latched for violation in log.violations)

    pis = {"fast": fast, "slow": slow}
    logs = [log_of(pis[pi][name], RUNS[name][1]) for pi, name in EVERY_RUN]
    clean = [[is_clean(log, start) for start in log.times("start")] for log in logs]
    firsts, every = [each[0] for each in clean], [one for each in clean for one in each]
    assert (sum(firsts) >= 0.6 * len(firsts), sum(every) >= 0.8 * len(every)) == (True, True)


def test_blinkas_own_pin_is_written_directly_and_a_subclass_through_its_value(fast):
    direct, subclass = (int(fast[name].output.split()[0]) for name in ("object", "subclass"))
    assert (direct, subclass >= 50 * len(WIDE)) == (0, True)


def test_a_pin_that_its_owner_has_taken_back_raises_and_no_other_line_moves(fast):
    lines = ["switch_to_input raises, at code 256", "deinit raises, at code 256"]
    assert (fast["misuse"].output.splitlines(), fast["misuse"].trace.edges(17)) == (lines, [])


@pytest.mark.parametrize("pi", ["fast", "slow"])
def test_a_missing_chip_is_not_taken_for_a_busy_host(request, pi):
    assert request.getfixturevalue(pi)["no chip"].output.startswith("No acknowledge")


def test_a_host_that_is_too_slow_is_told_so_before_the_pin_rises(slow):
    result = slow["subclass"]
    assert (result.status, result.trace.edges(18)) == (1, [])
    assert "this computer is too slow" in result.output
