# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The acknowledge and the gate on the kernel's PL011 driver, with an echo from outside QEMU."""

from itertools import pairwise

import pytest
from pi_page import as_typed, succeeded
from rig import ROOT

from tools.emulated_pi import boot
from tps6116x_bench import MS, US

pytestmark = pytest.mark.pi

SCRIPT = ROOT / "tests/emulated_pi/pi_scripts/ack_codes.py"
STEPS = {
    "example": "as-pi python examples/tps6116x_uart_raspberry_pi.py",
    **{
        chip: f"as-pi python {SCRIPT.name} {chip}" for chip in ("TPS61163A", "TPS61165", "TPS61158")
    },
    "service": f"{as_typed('Install')}\n{as_typed('The recommended circuit')}\n"
    "for words in 'set 9' off; do as-pi tps6116xctl $words; done; systemctl stop tps6116x",
}


@pytest.fixture(scope="module")
def pi():
    return boot(STEPS, {SCRIPT.name: SCRIPT.read_text("utf-8")}, has_echo=True)


def test_the_example_is_never_brighter_than_it_asks_and_ends_dark(pi):
    result = succeeded(pi["example"])
    log = result.trace.play_uart("TPS61163A", gate_gpio=23).log
    assert (result.output, log.codes[:4], log.codes[-1]) == ("Using uart\n", [128, 256, 511, 51], 0)
    assert (log.violations, len(log.times("start")), log.times("flash")) == ([], 1, [])
    assert (log.frames[0].time - log.times("start")[0] < 1 * MS, log.current) == (True, 0)


@pytest.mark.parametrize("chip", ["TPS61163A", "TPS61165"])
def test_under_load_and_signals_each_code_is_sent_once_and_acknowledged(pi, chip):
    result = succeeded(pi[chip])
    log = result.trace.play_uart(chip, gate_gpio=23).log
    assert (log.codes[1:], log.violations) == ([3 + count % 29 for count in range(100)], [])
    assert (result.output, all(frame.rfa for frame in log.frames)) == ("0 0\n", True)
    assert min(b.began - a.time for a, b in pairwise(log.frames)) > 514 * US


def test_a_chip_that_does_not_answer_is_named_and_left_dark(pi):
    result = pi["TPS61158"]
    assert (result.status, "No acknowledge, although" in result.output) == (1, True)
    assert result.trace.play_uart("TPS61158", gate_gpio=23).log.current == 0


def test_the_pages_service_stays_dark_after_it_has_closed_the_port(pi):
    result = succeeded(pi["service"])
    log = result.trace.play_uart("TPS61163A", gate_gpio=23).log
    assert (log.codes, log.violations, log.current, len(log.times("start"))) == ([256, 9], [], 0, 1)
