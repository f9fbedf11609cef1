# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""EasyScale from a UART, on the virtual Pi."""

import os
import pty
from types import SimpleNamespace

import pytest
import serial
from rig import DUAL, SINGLE, Rig, connect

import adafruit_tps6116x
from tps6116x_bench import MS, SECOND, US
from tps6116x_linux import uart


def with_pwm_enable(**options):
    rig = Rig(board="pi", wiring={"pin": 14, "pwm_pin": 23})
    port = rig.serial()
    return rig, port, rig.make(port, pwm_enable=rig.pin(23), **options)


def tty_of(rig):
    return rig.host.load("tps6116x_linux.tty")


def test_the_bytes_are_the_datasheets_bits_in_pairs():
    one_stream = SimpleNamespace(streams=1, bits=24)
    assert uart.encode(0x8F0001 | 0b111000, one_stream).hex(" ") == (
        "0f e8 ef 08 08 08 08 08 ef ef 08 e8 ff"
    )
    assert uart.encode(0x004E, SimpleNamespace(streams=2, bits=8)).hex(" ") == (
        "e8 ef 08 0f ff 08 08 08 08 ff"
    )


@pytest.mark.parametrize("name", DUAL + SINGLE)
def test_every_code_of_every_chip_is_in_when_the_assignment_returns(name):
    rig, light = connect("uart", name)
    codes = range(3, 32) if name in SINGLE else range(0, 512, 1 if name == "TPS61163A" else 73)
    for code in codes:
        light.code = code
        assert rig.chip.code == code
    assert (light.interface, light.restarts, rig.rules) == ("uart", 0, [])


@pytest.mark.parametrize(
    ("name", "ceiling", "baud"),
    [
        ("TPS61163A", None, 460_800),
        ("TPS61163A", 160_000, 460_800),
        ("TPS61163A", 92_159, 230_400),
        ("TPS61163A", 10_000, 38_400),
        ("TPS61163A", 2_304, 11_520),
        ("TPS61165", 2_500, 11_520),
        ("TPS61158", None, 230_400),
    ],
)
def test_bit_rate_is_a_ceiling(name, ceiling, baud):
    rig, light = connect("uart", name, bit_rate=ceiling)
    light.code = 21
    assert (rig.log.codes[-1], rig.rules) == (21, [])
    assert rig.log.extremes["short"][0] == pytest.approx(SECOND / baud, rel=0.001)


def test_with_pwm_enable_the_panel_is_never_brighter_than_it_was_set():
    rig, port, light = with_pwm_enable(brightness=0.25)
    assert rig.log.frames[0].time - rig.log.times("start")[0] < 1 * MS
    rig.sleep(0.01)
    light.deinit()
    assert port.is_open
    port.close()
    assert (rig.settled_current(), rig.starts, rig.rules) == (0, 1, [])
    assert max(current for _, current in rig.log.currents) == pytest.approx(5, abs=0.01)


@pytest.mark.parametrize(
    ("keep", "note"), [("port := ", "light comes on at 20.00 mA"), ("", "its last reference goes")]
)
def test_without_pwm_enable_the_report_says_that_closing_the_port_lights_the_panel(run, keep, note):
    source = "import serial, adafruit_tps6116x as t\n"
    source += f"t.TPS61165({keep}serial.Serial('/dev/ttyAMA3'), r_set=10).enabled = False"
    status, out, _ = run(source)
    assert (status, "CTRL on D4" in out, note in " ".join(out.split())) == (0, True, True)


@pytest.mark.parametrize("pause", [0.7 * MS, 3 * MS, 20 * MS])
@pytest.mark.parametrize("where", range(10))
def test_a_pause_anywhere_in_a_start_ends_at_the_right_code(pause, where):
    rig, _, light = with_pwm_enable(brightness=0.25, enabled=False)
    calls = iter(range(1_000))
    rig.host.around_write = lambda _: rig.host.wait(pause * (next(calls) == where))
    light.enabled = True
    assert (rig.settled_current(), rig.log.codes) == (pytest.approx(5, abs=0.01), [128])
    assert light.restarts == (2 <= where < 8)  # round the three edges of detection


def test_a_start_that_is_always_late_raises_and_leaves_the_chip_off():
    rig, light = connect("uart", "TPS61165", brightness=0.5, enabled=False)
    rig.host.around_write = lambda after: rig.host.wait(600 * US * after)
    with pytest.raises(RuntimeError, match="too busy"):
        light.enabled = True
    assert (rig.settled_current(), light.enabled) == (0, False)


def test_a_frame_is_never_queued_behind_other_bytes():
    rig, port, light = with_pwm_enable(brightness=0.25)
    port.write(uart.encode(0x8F0007, SimpleNamespace(streams=1, bits=24)))
    busy = []
    rig.host.around_write = lambda _: busy.append(port.device.transmitter.is_busy)
    light.code = 9
    assert (busy, rig.log.codes[-2:]) == ([False, True], [7, 9])


@pytest.mark.parametrize("enabled", [True, False])
@pytest.mark.parametrize("meddling", ["speed", "reopen"])
def test_a_port_that_its_owner_has_changed_is_set_up_again(enabled, meddling):
    rig = Rig(board="pi", wiring={"pin": 14})
    port = rig.serial()
    light = rig.make(port, brightness=0.25, enabled=enabled)
    if meddling == "speed":
        port.baudrate = 9600
    else:
        port.close()
        port.open()
    rig.sleep(0.2)
    light.brightness, light.enabled = 0.5, True
    assert (rig.settled_current(), rig.log.codes[-1]) == (pytest.approx(10, abs=0.01), 256)


@pytest.mark.parametrize("fault", ["closed", "stuck"])
def test_a_failed_port_raises_in_bounded_time_and_the_next_call_can_succeed(fault):
    rig, port, light = with_pwm_enable(brightness=0.25)
    if fault == "closed":
        port.close()
    else:
        port.device.resume_time = 5 * SECOND
        rig.sleep(1)
    for _ in range(2):
        began = rig.now
        with pytest.raises(RuntimeError, match=fault):
            light.code = 5
        assert (rig.now - began < 500 * MS, light.code) == (True, 128)
    if fault == "closed":
        port.open()
    else:
        rig.sleep(10)
        port.device.resume_time = 0
    light.code = 5
    assert rig.log.codes == [128, 5]


def test_the_frame_of_a_call_that_failed_does_not_go_out_later():
    rig, port, light = with_pwm_enable(brightness=0.25)
    port.set_output_flow_control(False)
    with pytest.raises(RuntimeError, match="stuck"):
        light.code = 500
    port.set_output_flow_control(True)
    assert (rig.settled_current(), rig.log.codes) == (pytest.approx(5, abs=0.01), [128])


@pytest.mark.parametrize(("top_baud", "is_near_enough"), [(455_000, True), (450_000, False)])
def test_a_port_that_cannot_reach_the_baud_rate_is_refused(top_baud, is_near_enough):
    rig = Rig(board="pi", wiring={"pin": 14})
    port = rig.serial()
    port.device.top_baud = top_baud
    if not is_near_enough:
        with pytest.raises(ValueError, match="cannot run at 460800 baud: pass a lower bit_rate"):
            rig.make(port)
    rig.make(port, brightness=0.5, bit_rate=None if is_near_enough else 50_000)
    assert (rig.log.codes, rig.rules) == ([256], [])


@pytest.mark.parametrize(
    ("path", "facts", "options", "cause"),
    [
        ("/dev/ttyS0", {}, {}, "mini UART"),
        ("/dev/ttyUSB0", {}, {}, "USB adapter"),
        ("/dev/ttyAMA0", {"fifo_size": 1}, {}, "whole frame"),
        ("/dev/ttyAMA0", {"other_user": "the console"}, {}, "carries the console"),
        ("/dev/ttyAMA0", {}, {"ack": True, "bit_rate": 31_999}, "32000 or more to see the"),
        ("/dev/ttyAMA0", {}, {"ack": True, "sense": object()}, "leave out sense="),
        ("/dev/ttyAMA0", {}, {"sense": object()}, "leave out sense="),
        ("/dev/ttyAMA0", {}, {"pwm": SimpleNamespace(duty_cycle=0)}, "only send EasyScale"),
        ("/dev/ttyAMA0", {}, {"bit_rate": 2_303}, "2304 or more"),
    ],
)
def test_what_could_go_wrong_is_refused_before_the_line_moves(
    monkeypatch, path, facts, options, cause
):
    rig = Rig(board="pi", wiring={"pin": 14})
    port, described = rig.serial(path), tty_of(rig).describe_device(path)._replace(**facts)
    monkeypatch.setattr(tty_of(rig).Tty, "describe", lambda _: described)
    edges = rig.edges
    with pytest.raises(ValueError, match=f"{cause}.*a GPIO pin"):
        rig.make(port, **options)
    assert (rig.edges, port.baudrate, port.is_open) == (edges, 9600, True)


def test_the_spare_uart_that_is_advised_is_not_on_the_hats_id_pin():
    rig = Rig(board="pi")
    with pytest.raises(ValueError, match="dtoverlay=uart5"):
        rig.make(rig.serial("/dev/ttyS0"))


def test_a_boards_uart_is_refused():
    with pytest.raises(TypeError, match="must be of type Pin"):
        Rig().make(type("UART", (), {"baudrate": 9600})())


def test_real_ports_that_are_no_pl011_are_refused_and_a_closed_one_is_a_link_error():
    master, slave = pty.openpty()
    with serial.Serial(os.ttyname(slave)) as terminal, serial.serial_for_url("loop://") as loop:
        for port in (terminal, loop):
            with pytest.raises(ValueError, match="not known to hold a whole frame"):
                adafruit_tps6116x.TPS61163A(port)
            assert port.baudrate == 9600
    with pytest.raises(RuntimeError, match="closed"):
        adafruit_tps6116x.TPS61163A(terminal)
    os.close(master)
    os.close(slave)


@pytest.mark.parametrize(("name", "current"), [("TPS61163A", 0), ("TPS61165", 1.1)])
@pytest.mark.parametrize("enabled", [True, False])
def test_with_no_gate_deinit_leaves_the_chip_listening_at_its_lowest_safe_code(
    name, current, enabled
):
    rig = Rig(name, "pi", wiring={"pin": 14})
    with rig.serial() as port:
        rig.sleep(0.2)
        rig.make(port, brightness=0.5, enabled=enabled).deinit()
    assert (rig.settled_current(), rig.rules) == (pytest.approx(current), [])
