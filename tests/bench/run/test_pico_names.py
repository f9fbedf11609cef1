# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The desktop's Pico has only what a real one has, by the firmware's own names and by the stubs."""

import ast
import inspect
import sysconfig
from pathlib import Path

import pytest

from tps6116x_bench.run.desktop import lacking
from tps6116x_bench.run.desktop.board_view import view_of
from tps6116x_bench.run.desktop.host import Host
from tps6116x_bench.run.desktop.pico_names import NAMES

STUBS = Path(sysconfig.get_path("purelib"))
MODULES = sorted({owner.partition(".")[0] for owner in NAMES})
START = f"import board, {', '.join(MODULES)}\n"
MADE = {
    "alarm.pin.PinAlarm": "(board.GP2, value=False)",
    "alarm.time.TimeAlarm": "(monotonic_time=99)",
    "analogio.AnalogIn": "(board.A0)",
    "busio.I2C": "(board.GP5, board.GP4)",
    "digitalio.DigitalInOut": "(board.GP6)",
    "keypad.Event": "()",
    "keypad.Keys": "((board.GP7,), value_when_pressed=False)",
    "pwmio.PWMOut": "(board.GP8)",
    "rp2pio.StateMachine": "(b'\\0\\0', 10_000)",
    "rtc.RTC": "()",
}
OBJECTS = {owner: owner + MADE.get(owner, "") for owner in NAMES} | {
    "microcontroller.Pin": "board.GP9",
    "keypad.EventQueue": "keypad.Keys((board.GP10,), value_when_pressed=False).events",
}


def names_in(run, things, *where):
    lines = (f"print({owner!r}, *dir({thing}))" for owner, thing in things.items())
    rows = map(str.split, run(START + "\n".join(lines), *where)[1].splitlines()[: len(things)])
    return {owner: {name for name in names if name[0] != "_"} for owner, *names in rows}


def test_a_script_sees_no_name_that_the_firmware_lacks(run):
    found = names_in(run, OBJECTS)
    assert [(owner, name) for owner in NAMES for name in found[owner] - NAMES[owner]] == []


@pytest.mark.firmware
def test_the_table_is_the_firmwares_own(run, uf2):
    found = names_in(run, {owner: owner for owner in NAMES}, "--firmware", uf2)
    assert [(owner, name) for owner in NAMES for name in found[owner] - NAMES[owner]] == []
    assert found == NAMES or "-9." in uf2.name


def stub_functions():
    for name in {*MODULES, "alarm.pin", "alarm.time"} - {"micropython"}:  # that needs Python 3.12
        top, _, child = name.partition(".")
        path = STUBS / f"{top}-stubs" / child / "__init__.pyi"
        for node in ast.parse(path.read_text("utf-8")).body if path.exists() else ():
            is_class = isinstance(node, ast.ClassDef)
            for function in node.body if is_class else [node]:
                if isinstance(function, ast.FunctionDef) and not function.decorator_list:
                    yield name, node.name if is_class else None, function


def test_each_stand_in_takes_or_declines_every_argument_in_the_stubs():
    host, compared = Host([]), 0
    for module, kind, stub in stub_functions():
        members = vars(view_of(host.modules[module]))
        function = (
            vars(members.get(kind, object)).get(stub.name) if kind else members.get(stub.name)
        )
        if kind in members and not function:
            function = getattr(members[kind], stub.name, None)
        is_public = stub.name == "__init__" or stub.name[0] != "_"
        if not (is_public and inspect.isfunction(function)) or kind in (
            "EventQueue",
            "Pin",
            "Processor",
        ):
            continue
        parameters = inspect.signature(function).parameters.values()
        keywords = {it.name for it in parameters if it.kind is it.KEYWORD_ONLY}
        positional = [it.name for it in parameters if it.kind < it.VAR_POSITIONAL]
        real = [it.arg for it in stub.args.args]
        # The stubs are kinder than the firmware, which wants these as keywords.
        count = 2 if kind == "PinAlarm" else len(real)
        real_keywords = {*real[count:], *(it.arg for it in stub.args.kwonlyargs)}
        if stub.name == "write_readinto":  # which the stubs leave out
            real_keywords |= {"swap_out", "swap_in"}
        found = (positional, keywords | getattr(function, "lacks", set()))
        assert found == (real[:count], real_keywords), (module, kind, stub.name)
        compared += 1
    assert compared > 30


def test_each_module_that_the_desktop_lacks_is_one_of_circuitpythons():
    assert [name for name in lacking.MODULES if not (STUBS / f"{name}-stubs").exists()] == []


REFUSED = {
    "os.path": "AttributeError",
    "os.makedirs('a')": "AttributeError",
    "os.stat('/code.py').st_size": "AttributeError",
    "__import__('os.path')": "ImportError",
    "io.open('a', 'w')": "OSError",
    "io.TextIOWrapper": "AttributeError",
    "gc.freeze": "AttributeError",
    "board.GP2.id": "AttributeError",
    "digitalio.Pull.UP.name": "AttributeError",
    "setattr(digitalio.DigitalInOut(board.GP3), 'valeu', 1)": "AttributeError",
    "alarm.pin.PinAlarm(board.GP2, False)": "TypeError",
    "pwmio.PWMOut(board.GP2, frequenzy=1)": "TypeError",
    "analogio.AnalogIn(board.GP2)": "ValueError",
}


def test_what_a_board_refuses_raises_its_error(run, where):
    tries = (f"try:\n {it}\nexcept Exception as e:\n print(type(e).__name__)\n" for it in REFUSED)
    out = run(START + "".join(tries), *where)[1]
    assert dict(zip(REFUSED, out.split(), strict=False)) == REFUSED


@pytest.mark.parametrize(
    ("line", "what"),
    [
        ("rp2pio.StateMachine(b'00', 10_000, first_sideset_pin=board.GP2)", "first_sideset_pin"),
        ("rp2pio.StateMachine(b'\\0\\0', 10_000).restart()", "StateMachine.restart"),
        ("busio.I2C(board.GP5, board.GP4).probe(1)", "I2C.probe"),
        ("rtc.RTC().calibration = 1", "calibration"),
        ("from analogio import AnalogOut", "AnalogOut"),
        ("import alarm.touch", "alarm.touch"),
    ],
)
def test_what_only_the_bench_lacks_is_not_blamed_on_the_script(run, line, what):
    status, _, err = run(START + line)
    assert (status, "the desktop has no" in err, what in err) == (2, True, True)


def test_a_library_from_pip_keeps_pythons_names_on_the_drive(run, tmp_path, monkeypatch):
    library = tmp_path / ".venv/adafruit_thing.py"
    text = "import os\nprint(os.path.exists('/Code.py'), os.stat('/code.py').st_size)"
    monkeypatch.setattr("tps6116x_bench.run.libraries.installed", {library.stem: library}.get)
    out = run("import adafruit_thing", files={".venv/adafruit_thing.py": text})[1]
    assert out.startswith("True 21\n")


def test_ticks_wrap_about_65_seconds_after_the_boot(run, where):
    source = "print(round(((1 << 29) - supervisor.ticks_ms()) / 1000 + time.monotonic()))"
    assert run(START + source, *where)[1].split()[0] in ("65", "66")
