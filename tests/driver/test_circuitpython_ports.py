# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The habits of each CircuitPython port, as read from its source, played on the virtual board."""

import ast
import collections
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from types import SimpleNamespace

import pytest
from rig import ROOT, SINGLE, Rig

from tps6116x_bench import MS, US
from tps6116x_bench.run.hardware.circuit import Drive


def counted(clock):
    """A counter of that speed, which truncates the duty."""
    return lambda duty, hertz: duty * (clock // hertz) // 65535 / (clock // hertz)


def nrf52(duty, hertz):
    clock = next(16_000_000 >> n for n in range(8) if (16_000_000 >> n) // hertz < 32_768)
    return counted(clock)(duty, hertz)


def esp32(duty, hertz):
    bits = min((80_000_000 // hertz).bit_length() - 1, 13)
    return (duty >> 16 - bits) / 2**bits


def rp2040(duty, hertz):
    top = min(125_000_000 // hertz - 1, 65_534)
    return (duty * top + 32_767) // 65_534 / (top + 1)


@dataclass(frozen=True)
class Port:
    name: str
    held: Callable  # the share of a period that the counter makes of a duty
    pace: float = 1.0  # how long delay_us(1) takes, in us
    clock_step: float = 30.5 * US
    hangs_on_zero: bool = False
    pulls_up: bool = False  # a released pin


PORTS = [
    Port("RP2040", rp2040),
    Port("nRF52840", nrf52),
    Port("ESP32", esp32, pulls_up=True),
    Port("STM32", counted(84_000_000), hangs_on_zero=True),
    Port("SAMD21", counted(48_000_000), clock_step=61 * US),
    Port("SAMD51, fast", counted(120_000_000), pace=0.8, clock_step=61 * US),
    Port("SAMD51, slow", counted(120_000_000), pace=1.2, clock_step=61 * US),
]
every_port = pytest.mark.parametrize("port", PORTS, ids=lambda port: port.name)


def board(port, name="TPS61163A", **options):
    rig = Rig(name, **options)
    host, clock = rig.host, rig.host.modules["time"]

    def delay_us(micros):
        assert type(micros) is int and (micros > 0 or not port.hangs_on_zero)
        host.wait(micros * port.pace * US)

    def monotonic_ns():
        host.wait(15 * US)
        return int(rig.now // port.clock_step * port.clock_step)

    host.modules["rp2pio"] = None
    host.modules["microcontroller"].delay_us, clock.monotonic_ns = delay_us, monotonic_ns
    if port.pulls_up:
        host.release = lambda number: host.drive(number, Drive.PULL_UP)
        rig.driver.sys = SimpleNamespace(**vars(sys) | {"platform": "Espressif"})
    return rig


@every_port
@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165", "TPS61158"])
@pytest.mark.parametrize(("rate", "write"), [(None, 6), (None, 45), (3_000, 45), (2_000, 20)])
def test_detection_and_frames_are_legal(port, name, rate, write):
    rig = board(port, name)
    rig.host.around_write = lambda after: after and rig.host.wait((write - 6) * US)
    light = rig.light(brightness=1.0, bit_rate=rate)
    for code in range(3, 13):
        light.code = code
    assert (rig.log.codes, rig.rules, light.restarts) == ([light.max_code, *range(3, 13)], [], 0)


ESP32 = PORTS[2]


@every_port
@pytest.mark.parametrize("enabled", [True, False])
def test_the_panel_is_dark_after_deinit(port, enabled):
    rig = board(port)
    rig.light(brightness=0.1, enabled=enabled).deinit()
    assert (rig.settled_current(), rig.rules) == (0, [])


@pytest.mark.parametrize("name", SINGLE)
@pytest.mark.parametrize("brightness", [0, 0.5])
def test_an_esp32_with_no_resistor_leaves_a_one_string_chip_at_code_3(name, brightness):
    rig = board(ESP32, name)
    rig.light(brightness=brightness).deinit()
    assert (rig.settled_current(), rig.rules) == (pytest.approx(1.1), [])


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
@pytest.mark.parametrize("has_a_resistor", [True, False])
def test_an_esp32_shuts_the_chip_down_with_a_resistor_or_on_a_callers_pin(name, has_a_resistor):
    rig = board(ESP32, name, wiring={"pulled_down": has_a_resistor})
    rig.make(rig.pin() if has_a_resistor else rig.gpio(), enabled=False).deinit()
    assert (rig.settled_current(), rig.starts) == (0, 0)


@pytest.mark.parametrize("is_the_callers", [True, False])
def test_an_esp32_stays_dark_with_pwm_enable_although_it_pulls_that_pin_up_too(is_the_callers):
    rig = board(ESP32, wiring={"pwm_pin": 14})
    pin = rig.gpio(14) if is_the_callers else rig.pin(14)
    rig.light(pwm_enable=pin, brightness=0.1).deinit()
    assert (rig.settled_current(), rig.chip.mode.name) == (
        0,
        "OFF" if is_the_callers else "EASYSCALE",
    )


def test_deinit_raises_nothing_if_its_own_start_fails_and_starts_nothing_after_a_failed_one():
    for has_failed in (False, True):
        rig = board(ESP32)
        light = rig.light(enabled=False)
        rig.host.around_write = lambda after, rig=rig: after and rig.host.wait(1 * MS)
        if has_failed:
            with pytest.raises(RuntimeError, match="too busy"):
                light.enabled = True
        starts = rig.starts
        light.deinit()
        assert (rig.starts - starts == 1) == has_failed  # the one is the pull-up's


@every_port
@pytest.mark.parametrize(
    ("name", "floor", "frequencies"),
    [
        ("TPS61163A", 0.01, range(10_000, 100_001, 7_500)),
        ("TPS61165", 0.05, (6_500, 33_333, 100_000)),
        ("TPS61158", 0.05, (20_000, 77_000)),
        ("TPS61195", 0.01, (200, 333, 1_000)),
        ("TPS61195", 0.2, (10_500, 20_000)),
    ],
)
def test_counter_holds_the_least_duty_at_the_floor_or_above(port, name, floor, frequencies):
    for hertz in frequencies:
        rig = Rig(name)
        pwm = rig.pwm(hertz, 15 if name in SINGLE else 14)
        rig.make(pwm=pwm, brightness=1e-6)
        assert floor <= port.held(pwm.duty_cycle, hertz) < floor + 0.007, hertz


@pytest.mark.parametrize(
    ("name", "reads"),
    [("TPS61195", 199), ("TPS61195", 20_032), ("TPS61163A", 9_999), ("TPS61163A", 100_156)],
)
def test_frequency_that_a_divider_rounded_past_an_end_is_taken(name, reads):
    rig = Rig(name)
    pwm = rig.pwm(reads)
    rig.make(pwm=pwm, brightness=0.5)
    assert pwm.duty_cycle == 32_768


FALSE_DELAYS = {
    "empty, as on Zephyr": lambda micros: 0,
    "whole milliseconds, rounded down": lambda micros: micros // 1000 * 1000,
    "whole milliseconds, rounded up": lambda micros: -(-micros // 1000) * 1000,
    "ticks of 100 us": lambda micros: micros // 100 * 100,
    "a hundredth": lambda micros: micros / 100,
    "ten times": lambda micros: 10 * micros,
}


@pytest.mark.parametrize("delay", FALSE_DELAYS)
@pytest.mark.parametrize("tick", [30.5 * US, 100 * US, 10 * MS])
@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
def test_a_delay_that_is_not_what_it_claims_is_refused_before_the_pin_rises(delay, tick, name):
    rig = board(Port("Zephyr", rp2040, clock_step=tick), name)
    rig.host.modules["microcontroller"].delay_us = lambda micros: rig.host.wait(
        (FALSE_DELAYS[delay](micros) + 8) * US
    )
    assert "use pwm=" in failure(rig)
    assert (rig.edges, rig.host.claimed) == ([], set())


def analog_devices(nanos):
    """That port's share of a tick runs on past the tick's end, and then wraps round."""
    quarters = int(nanos * 4096 / 1e9) % 4096
    ticks = int(nanos * 1024 / 1e9)
    return ticks * 976_562 + 30_518 * (8 * (quarters - quarters // 4) % 256)


BAD_CLOCKS = {
    "Silicon Labs": lambda nanos: nanos // 976_562 * 976_562,
    "quarter milliseconds": lambda nanos: nanos // 244_140 * 244_140,
    "ticks of 10 ms": lambda nanos: nanos // 10**7 * 10**7,
    "stopped": lambda nanos: 5,
    "Analog Devices": analog_devices,
    "fine, but steps back": lambda nanos: nanos - 200_000 * (nanos // (9 * MS) % 2),
}


@pytest.mark.parametrize("clock", BAD_CLOCKS)
@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
def test_a_clock_that_cannot_time_a_frame_is_refused_before_the_pin_rises(clock, name):
    rig = board(PORTS[0], name)
    rig.host.modules["time"].monotonic_ns = lambda: (
        rig.host.wait(15 * US) or int(BAD_CLOCKS[clock](rig.now))
    )
    assert re.search(r"clock is too coarse.*use pwm=", failure(rig))
    assert (rig.edges, rig.host.claimed) == ([], set())


@pytest.mark.parametrize("step", [10 * US, 1 * MS, 4 * MS])
def test_a_coarse_clock_is_refused_on_linux_too(step):
    rig = Rig(board="pi")
    rig.host.modules["time"].perf_counter_ns = lambda: (
        rig.host.wait(1 * US) or int(rig.now // step * step)
    )
    assert re.search(r"clock is too coarse.*use pwm=", failure(rig))
    assert rig.edges == []


@pytest.mark.parametrize(("step", "reading"), [(100, 15), (122, 15), (30.5, 100), (61, 100)])
def test_a_clock_that_is_fine_enough_is_taken_however_slowly_it_is_read(step, reading):
    rig = board(PORTS[0])
    rig.host.modules["time"].monotonic_ns = lambda: (
        rig.host.wait(reading * US) or int(rig.now // (step * US) * step * US)
    )
    rig.light(brightness=0.25).code = 300
    assert (rig.log.codes, rig.starts) == ([128, 300], 1)


def test_pwm_needs_no_fine_clock():
    rig = board(Port("Silicon Labs", rp2040, clock_step=977 * US))
    rig.light(pwm=rig.pwm(), brightness=0.1).fade(0.25, 0.02)
    assert rig.settled_current() == pytest.approx(5, abs=0.05)


def add_background_work(rig, every, lasts):
    """Work that falls due during a delay runs at its end, as an audio buffer's does."""
    system, clock, due = rig.host.modules["microcontroller"], rig.host.modules["time"], every

    def with_work(wait, work):
        def call(length):
            nonlocal due
            wait(length)
            if rig.now >= due:
                due = (rig.now // every + 1) * every
                rig.host.wait(work)

        return call

    system.delay_us = with_work(system.delay_us, lasts)
    clock.sleep = with_work(clock.sleep, 0)  # a sleep does the work while it waits


@every_port
@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165", "TPS61158"])
@pytest.mark.parametrize(("every", "lasts"), [(11.6, 2.5), (11.6, 4), (23, 9), (8, 0.9)])
def test_a_light_that_is_made_beside_background_work_starts_at_its_code(port, name, every, lasts):
    rig = board(port, name)
    add_background_work(rig, every * MS, lasts * MS)
    light = rig.light(brightness=0.25)
    assert rig.settled_current() == pytest.approx(light.current)


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61158"])
@pytest.mark.parametrize("slower", [1.15, 1.25, 1.35])
def test_a_delay_that_only_looks_slow_does_not_shorten_detection(name, slower):
    rig = board(PORTS[0], name)
    rig.host.modules["microcontroller"].delay_us = lambda micros: rig.host.wait(
        micros * (slower if micros >= 1000 else 1) * US
    )
    light = rig.light(brightness=0.25)
    assert (rig.log.codes, rig.rules, light.restarts) == ([light.code], [], 0)


def test_pwm_needs_no_delay():
    rig = board(Port("Zephyr", rp2040, pace=0))
    rig.light(pwm=rig.pwm(), brightness=0.25)
    assert rig.settled_current() == pytest.approx(5, abs=0.05)


def failure(rig, **options):
    with pytest.raises((RuntimeError, ValueError)) as caught:
        rig.make(**options) if "pwm" in options else rig.light(brightness=1, **options)
    return str(caught.value)


@pytest.mark.parametrize("fault", [{"absent": True}, {"wiring": {"shorted": True}}])
@pytest.mark.parametrize("name", SINGLE)
def test_errors_of_a_one_pin_chip_name_ctrl_and_no_other_pin(name, fault):
    text = failure(Rig(name, **fault), ack=True)
    assert ("CTRL" in text, "EN" in text, "PWM" in text) == (True, False, False)


def test_no_acknowledge_names_the_pwm_pin_where_there_is_one():
    assert "EN, PWM" in failure(Rig(absent=True), ack=True)


@pytest.mark.parametrize(
    ("platform", "name", "hertz", "advised"),
    [
        ("pi", "TPS61163A", 500, True),
        ("pi", "TPS61163A", 200_000, False),
        ("pi", "TPS61195", 100, False),
        ("pico", "TPS61163A", 500, False),
    ],
)
def test_overlay_is_advised_only_where_it_helps(platform, name, hertz, advised):
    rig = Rig(name, platform)
    assert ("overlay" in failure(rig, pwm=rig.pwm(hertz))) == advised


def test_a_busy_board_is_not_told_about_threads():
    rig = board(PORTS[0])
    light = rig.light()
    rig.host.around_write = lambda after: after and rig.host.wait(0.2 * MS)
    with pytest.raises(RuntimeError, match=r"too busy for EasyScale: .*auto_refresh, or use"):
        light.code = 5


def small_build(name):
    """It has no long integers, so its clock counts milliseconds."""

    def namedtuple(title, fields):
        if isinstance(fields, str):
            raise TypeError("expected tuple/list")
        return collections.namedtuple(title, fields)

    def monotonic_ns():
        raise NotImplementedError("No long integer support")

    rig = Rig(name)
    modules, clock = rig.host.modules, rig.host.modules["time"]
    modules.update(rp2pio=None, collections=SimpleNamespace(namedtuple=namedtuple))
    clock.monotonic_ns = monotonic_ns
    clock.monotonic = lambda seconds=clock.monotonic: int(seconds() * 1000) / 1000
    del modules["adafruit_tps6116x"]
    rig.driver = rig.host.load("adafruit_tps6116x")
    return rig


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61165"])
def test_a_small_build_refuses_easyscale_before_the_pin_rises(name):
    rig = small_build(name)
    assert re.search(r"clock is too coarse.*use pwm=", failure(rig))
    assert (rig.edges, rig.host.claimed) == ([], set())


@pytest.mark.parametrize("name", ["TPS61163A", "TPS61195"])
def test_a_small_build_dims_by_pwm_and_by_smbus(name):
    rig = small_build(name)
    light = rig.make(rig.i2c(), en=rig.pin()) if name == "TPS61195" else rig.light(pwm=rig.pwm())
    light.fade(0.5, 0.05)
    assert (rig.settled_current(), rig.rules) == (pytest.approx(10, abs=0.1), [])


def test_module_uses_nothing_that_a_small_build_lacks():
    attributes = """__name__ __dict__ __class__ __bases__ errno encode decode bit_length cast center
        partition rpartition splitlines""".split()  # noqa: SIM905
    names = """delattr frozenset complex NotImplemented OrderedDict deque
        __getattr__ __setattr__ __delattr__""".split()  # noqa: SIM905
    nodes = list(ast.walk(ast.parse((ROOT / "adafruit_tps6116x.py").read_text("utf-8"))))
    used = [node.attr for node in nodes if getattr(node, "attr", None) in attributes]
    used += [node for node in nodes if getattr(node, "id", getattr(node, "name", None)) in names]
    numbers = [node.value for node in nodes if type(getattr(node, "value", None)) is int]
    assert (used, max(numbers) < 2**30) == ([], True)


@pytest.mark.parametrize("error", [-45, -20, 20, 45])
def test_a_small_error_in_timing_delay_us_does_not_change_a_slow_bit(error):
    """At 2,000 bits a second, a long phase has only about 10 us to spare on either side."""

    def long_phases(error):
        rig = board(Port("exact", rp2040, clock_step=1 * US))
        is_timed = range(1_000, 100_000)  # no delay in a frame is this long
        rig.host.modules["microcontroller"].delay_us = lambda micros: rig.host.wait(
            (micros + error * (micros in is_timed)) * US
        )
        rig.light(brightness=0.5, bit_rate=2_000)
        return rig.log.extremes["long"]

    assert long_phases(error) == pytest.approx(long_phases(0), abs=1 * US)
