# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The real PIO program on rp2040py's PIO block."""

import runpy
import sys
from importlib import import_module

import pytest
from adafruit_pioasm import assemble
from hypothesis import given, settings
from hypothesis import strategies as st
from rig import DUAL, ROOT, SINGLE, Rig
from waves import bits_on_wire

from tps6116x_bench import MS, US
from tps6116x_bench.run.desktop.host import Host
from tps6116x_bench.run.hardware.circuit import Circuit
from tps6116x_bench.shared.chips import make_chip

CLOCKS = [125_000_000, 133_000_000, 150_000_000, 200_000_000]


def test_module_holds_the_current_program():
    embed = runpy.run_path(str(ROOT / "pio" / "embed.py"))
    module, source = embed["MODULE"].read_text("utf-8"), embed["SOURCE"].read_text("utf-8")
    assert embed["embedded"](module, source) == module, "run `make pio`"
    assert embed["embedded"](module, source.replace("7 [15]", "7 [14]")) != module
    assert Rig().driver._assemble(True)[0] == assemble(source)


@pytest.mark.parametrize("ack", [False, True])
def test_all_512_codes_arrive(ack):
    rig = Rig()
    light = rig.light(ack=ack)
    for code in range(512):
        light.code = code
        assert rig.chip.code == code
    assert rig.codes == [0, *range(512)]
    assert {(frame.rfa, frame.acknowledged) for frame in rig.log.frames[1:]} == {(ack, ack)}
    assert rig.rules == []


@pytest.mark.parametrize("ack", [False, True])
@pytest.mark.parametrize("name", SINGLE)
def test_all_5_bit_codes_arrive(name, ack):
    rig = Rig(name)
    light = rig.light(ack=ack)
    for code in range(3, 32):
        light.code = code
    assert (rig.codes, rig.rules) == (list(range(3, 32)), [])
    assert {frame.rfa for frame in rig.log.frames[1:]} == {ack}


@pytest.mark.parametrize(
    ("name", "code", "ack", "wire"),
    [
        # Table 1: D0..D8, 0, RFA, five zeros, DA0..DA7.
        ("TPS61163", 0, False, "000000000 0 0 00000 11110001"),
        ("TPS61163", 1, False, "100000000 0 0 00000 11110001"),
        ("TPS61163", 256, False, "000000001 0 0 00000 11110001"),
        ("TPS61163", 511, True, "111111111 0 1 00000 11110001"),
        ("TPS61163", 0x0D3, True, "110010110 0 1 00000 11110001"),
        # DA7..DA0, the end of stream and start (which read as a 1), RFA, A1, A0, D4..D0.
        ("TPS61165", 3, False, "01110010 1 0 00 00011"),
        ("TPS61165", 22, True, "01110010 1 1 00 10110"),
        ("TPS61158", 13, False, "01011000 1 0 00 01101"),
        ("TPS61158", 30, True, "01011000 1 1 00 11110"),
    ],
)
def test_frame_is_the_datasheets_bit_table(name, code, ack, wire):
    rig = Rig(name)
    light = rig.light(ack=ack, brightness=1.0)
    before = len(rig.edges)
    light.code = code
    assert bits_on_wire(rig.edges[before:]) == wire.replace(" ", "")


@pytest.mark.parametrize("name", DUAL + SINGLE)
@pytest.mark.parametrize("ack", [None, False, True])
def test_code_arrives_within_1_ms_of_en_rising_so_there_is_no_flash(name, ack):
    rig = Rig(name)
    light = rig.light(brightness=0.1, ack=ack)
    rig.sleep(0.01)
    assert rig.log.frames[0].time - rig.log.times("start")[-1] < 1 * MS
    assert [current for _, current in rig.log.currents] == [pytest.approx(light.current)]


def test_symptom_no_blink_a_later_change_is_one_frame():
    rig = Rig()
    light = rig.light()
    before = len(rig.edges)
    light.code = 77
    light.code = 77
    assert len(rig.edges) - before == 2 * 50
    assert rig.starts == 1


def test_default_rate_has_a_fifth_to_spare_on_each_minimum():
    rig = Rig()
    rig.light(brightness=0.3)
    least = {rule: low for rule, (low, _) in rig.log.extremes.items()}
    limits = {"delay": 100 * US, "detect": 260 * US, "start": 2 * US, "short": 2 * US, "ratio": 2}
    for rule, limit in (limits | {"eos": 2 * US}).items():
        assert least[rule] >= 1.2 * limit, rule


def check_rate(name, rate, clock, ack):
    rig = Rig(name, clock=clock, ack_time=30 * US)
    light = rig.light(bit_rate=rate, ack=ack, brightness=1.0)
    light.code = 21
    assert (rig.codes, rig.rules) == ([light.max_code, 21], [])
    assert rig.log.extremes["period"][0] == pytest.approx(1e9 / rate, rel=0.015)
    assert rig.log.extremes["period"][0] >= 1e9 / rate - 1e9 / clock


@pytest.mark.parametrize("ack", [False, True])
@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize("rate", [2_000, 2_420, 153_126, 158_064, 160_000])
def test_every_phase_is_legal_at_the_ends_of_the_range(rate, clock, ack):
    check_rate("TPS61163A", rate, clock, ack)


@settings(max_examples=120)
@given(
    st.sampled_from(["TPS61163A", "TPS61165"]),
    st.integers(2_000, 160_000),
    st.sampled_from(CLOCKS),
    st.booleans(),
)
def test_every_phase_is_legal_at_any_rate(name, rate, clock, ack):
    check_rate(name, rate, clock, ack)


@settings(max_examples=40)
@given(st.integers(2_000, 50_000), st.sampled_from(CLOCKS), st.booleans())
def test_every_phase_of_a_tps61158_is_legal_at_any_rate(rate, clock, ack):
    check_rate("TPS61158", rate, clock, ack)


def test_tps61158_gets_no_less_than_tis_linux_driver_gives():
    rig = Rig("TPS61158")
    rig.light(brightness=0.5)
    sent = {"delay": 100, "detect": 450, "start": 3.5, "eos": 3.5, "short": 5, "long": 15}
    for rule, micros in sent.items():
        assert rig.log.extremes[rule][0] >= micros * US, rule


def test_pioasm_is_unloaded_only_if_the_driver_loaded_it(monkeypatch):
    import_module("adafruit_pioasm")
    Rig().light()
    assert "adafruit_pioasm" in sys.modules
    monkeypatch.delitem(sys.modules, "adafruit_pioasm")
    Rig().light()
    assert "adafruit_pioasm" not in sys.modules


@pytest.mark.parametrize("ack", [False, True])
def test_100_ms_rule_holds_across_enabled_and_a_new_object(ack):
    rig = Rig()
    light = rig.light(brightness=0.5, ack=ack)
    light.enabled = False
    light.enabled = True
    light.deinit()
    rig.light(brightness=0.25, ack=ack)
    assert rig.log.extremes["off_time"][0] > 100 * MS
    assert (rig.codes, rig.rules) == ([256, 256, 128], [])


def test_time_already_spent_off_counts():
    rig = Rig()
    light = rig.light(ack=False)
    light.enabled = False
    rig.sleep(0.2)
    light.enabled = False  # again, which on PIO loses none of that time
    began = rig.now
    light.enabled = True
    assert rig.now - began < 1 * MS


def test_pwm_enable_is_high_before_en_rises_and_low_when_off():
    rig = Rig(wiring={"pwm_pin": 14})
    light = rig.light(pwm_enable=rig.pin(14), brightness=0.5, ack=False)
    changes = rig.log.traces["PWM"].changes
    assert changes[0] < rig.edges[0]
    light.enabled = False
    assert len(changes) == 2
    light.enabled = True
    assert (rig.codes, rig.rules) == ([256, 256], [])


def test_eight_backlights_of_mixed_kinds_work_at_once():
    names = ["TPS61163A", "TPS61165"] * 4
    circuits = [Circuit(make_chip(name), pin) for pin, name in enumerate(names)]
    host = Host(circuits)
    driver, lights = host.load("adafruit_tps6116x"), []
    for n, name in enumerate(names):
        options = {"ack": n >= 4, "bit_rate": 5_000 * (n + 1)} | ({"r_set": 10} if n % 2 else {})
        lights.append(getattr(driver, name)(host.pins()[f"GP{n}"], **options))
    for n, light in enumerate(lights):
        light.fade((n + 1) / 8, 0.1, wait=False)
    host.wait(150 * MS)
    assert [circuit.chip.code for circuit in circuits] == [64, 14, 192, 22, 319, 27, 447, 31]
    assert not any(circuit.chip.log.violations for circuit in circuits)
