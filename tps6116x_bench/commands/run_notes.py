# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The notes in the report of ``run``: what is no violation, or is not the script's fault."""

import re
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from math import inf

from tps6116x_bench.chips import Protocol
from tps6116x_bench.commands.bench_setup import Setup
from tps6116x_bench.script import (
    DRIVER,
    Outcome,
    Restart,
    imported,
    look_in,
    own_driver,
    search_path,
)

_ABSURD = 1.0  # mA at full scale, under which no backlight is built
_STATUS_LED = ("LED", "GP25")
# The firmware bit-bangs I2CDevice's probe, so only this error shows it, and not the bus.
_NO_DEVICE = re.compile(r"No I2C device at address: 0x([0-9a-f]+)")
_LISTED = 4  # addresses; any more is a scan
_FAILED_BY = {
    Restart.WATCHDOG: "The watchdog was not fed in time, and reset the board: the run ends. A"
    " blocking fade does not feed it, so loop over fade_steps() and feed it there.",
    Restart.SAFE_MODE: "CircuitPython reset the board into safe mode, as it does after a crash:"
    " the run ends.",
}


def notes(args: Namespace, setup: Setup, outcome: Outcome) -> Iterator[tuple[str, str]]:
    """Each with its subject."""
    yield from _causes(args, setup, outcome)
    yield from _about_the_install(args, outcome)
    yield from outcome.notes.items()
    circuit, log = setup.circuit, setup.circuit.chip.log
    started = bool(log.times("start"))
    if not (started or args.absent or args.shorted):
        pins = ", ".join(map(str, sorted(circuit.unwired)))
        cause = f"The script drove GPIO {pins}: see --pin." if pins else "No pin enabled it."
        yield "idle", f"The chip never started. {cause}"
    if setup.unwired:
        yield "others", "The script makes more lights, which have no chip: choose one with --pin."
    if outcome.error:
        yield "error", "The script had an error."
    if outcome.timed_out:
        yield "end", f"The script was stopped at {args.seconds:g} s (--seconds)."
        return
    if outcome.restart:
        asked = f"The script asked to start again, by {outcome.restart.value}: the run ends."
        yield "restart", _FAILED_BY.get(outcome.restart, asked)
    if started:
        yield "end", _aftermath(setup)


def blame_the_status_led(setup: Setup) -> None:
    """On firmware, the LED blinks until the driver takes the pin. That is no fault of a sender."""
    log = setup.circuit.chip.log
    taken = min(log.times("detect"), default=inf)
    early = [n for n, violation in enumerate(log.violations) if violation.time < taken]
    if not (_is_on_the_status_led(setup) and early):
        return
    text = "CircuitPython blinked this pin, its status LED, which upset the chip. Use another pin."
    for n in early:
        log.violations[n] = log.violations[n]._replace(rule="status_led", text=text)
    for rule in ("off_time", "delay", "detect", "window"):  # which measured the blinks too
        log.extremes.pop(rule, None)


def _is_on_the_status_led(setup: Setup) -> bool:
    return setup.pin_name in _STATUS_LED and setup.board != "pi"


def _about_the_install(args: Namespace, outcome: Outcome) -> Iterator[tuple[str, str]]:
    """Whether it matters that the driver is source, or that it is compiled."""
    if DRIVER not in imported(args.script, partial(look_in, search_path(args.script))):
        return
    copy = own_driver(args.script)
    is_compiled = copy is not None and copy.suffix == ".mpy"
    if args.firmware and not is_compiled and "MemoryError" in (outcome.error or ""):
        text = "The driver was imported from source, which breaks up the heap. Run `make mpy`,"
        yield "install", f"{text} put {DRIVER}.mpy in lib/, and remove any {DRIVER}.py."
    elif is_compiled and not args.firmware:
        text = f"The desktop cannot load the project's {DRIVER}.mpy, so it ran the driver's source"
        yield "install", f"{text}, which may be another version. Use --firmware to run the .mpy."


def _causes(args: Namespace, setup: Setup, outcome: Outcome) -> Iterator[tuple[str, str]]:
    """What the wiring, the bench or an injected fault is to blame for."""
    chip = setup.circuit.chip
    if _is_on_the_status_led(setup):
        text = f"CircuitPython itself blinks board.{setup.pin_name} whenever no script holds it"
        yield "LED", f"{text}, and that starts the chip and flashes the light. Use another pin."
    if (least := min([chip.full_scale, *outcome.full_scales])) < _ABSURD:
        text = f"{chip.spec.resistor} gives only {least:.2g} mA at full scale, too little to see"
        yield "resistor", f"{text}. It is in ohms, and a usual one is {chip.spec.ohms:g}."
    own = {chip.spec.address} if chip.spec.protocol is Protocol.SMBUS else set()
    probed = {int(address, 16) for address in _NO_DEVICE.findall(outcome.error or "")}
    if missing := sorted((outcome.unanswered | probed) - own):
        where = f" at {', '.join(f'0x{it:02X}' for it in missing)}" * (len(missing) <= _LISTED)
        text = f"No other I2C device answers{where}: the bench has only the backlight"
        yield "I2C", f"{text}. To try the rest of the script, give it a stand-in for that device."
    if args.rise_time and chip.log.violations:
        yield "rise", f"The line takes {args.rise_time:g} us to rise (--rise-time), in every phase."


def _aftermath(setup: Setup) -> str:
    log = setup.circuit.chip.log
    (ended,) = log.times("end")
    was_lit = next((current for time, current in reversed(log.currents) if time <= ended), 0)
    board = (
        "a Raspberry Pi leaves its pins as they are"
        if setup.board == "pi"
        else "the board releases its pins"
    )
    if log.current:
        return f"When the script ends, {board}, and the light stays on at {log.current:.2f} mA."
    if was_lit:
        board = "its PWM stops" if setup.board == "pi" else board
        return (
            f"When the script ends, {board}, and the light goes off. Keep it running to stay lit."
        )
    return f"When the script ends, {board}, and the light stays off."
