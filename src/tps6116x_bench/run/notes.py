# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The notes in the report of ``run``: what is no violation, or is not the script's fault."""

import re
from collections.abc import Iterator
from functools import partial
from math import inf

from tps6116x_bench import SECOND, duration
from tps6116x_bench.run.options import Setup
from tps6116x_bench.run.script import (
    DRIVER,
    Outcome,
    Restart,
    imported,
    look_in,
    own_driver,
    search_path,
)
from tps6116x_bench.run.wiring import Wired, Wiring
from tps6116x_bench.shared.chips import Chip, Protocol
from tps6116x_bench.shared.chips.log import Log

_ABSURD = 1.0  # mA at full scale, under which no backlight is built
_STATUS_LED = ("LED", "GP25")
# The firmware bit-bangs I2CDevice's probe, so only this error shows it, and not the bus.
_NO_DEVICE = re.compile(r"No I2C device at address: 0x([0-9a-f]+)")
_LISTED = 4  # addresses; any more is a scan
_STARTS_AT_0 = "`brightness` starts at 0: pass it to the constructor, or assign it."
_FAILED_BY = {
    Restart.WATCHDOG: "The watchdog was not fed in time, and reset the board: the run ends. A"
    " blocking fade does not feed it, so loop over fade_steps() and feed it there.",
    Restart.SAFE_MODE: "CircuitPython reset the board into safe mode, as it does after a crash:"
    " the run ends.",
}


Note = tuple[str, str]  # its subject, and its text


def notes_on_a_light(
    setup: Setup, wiring: Wiring, wired: Wired, outcome: Outcome
) -> Iterator[Note]:
    """Notes on a light's wiring, on injected faults, and on its state after the script."""
    chip, pin_name = wired.circuit.chip, setup.name_of(wired.circuit.pin)
    log = chip.log
    if pin_name in _STATUS_LED and setup.board != "pi":
        text = f"CircuitPython itself blinks board.{pin_name} whenever no script holds it"
        yield "LED", f"{text}, and that starts the chip and flashes the light. Use another pin."
    if chip.full_scale < _ABSURD:
        text = f"{chip.spec.resistor} gives only {chip.full_scale:.2g} mA at full scale, too little"
        yield "resistor", f"{text} to see. It is in ohms, and a usual one is {chip.spec.ohms:g}."
    if (rise := setup.faults.rise_time) and log.violations:
        yield "rise", f"A pull-up takes {duration(rise)} to raise the line (--rise-time)."
    if log.times("start"):
        if not (log.peak or log.violations or outcome.error or any(log.codes)):
            yield "dark", f"The light never gave any light, as its brightness was 0. {_STARTS_AT_0}"
        if log.times("end"):
            yield "end", _aftermath(setup, log)
    elif not setup.faults.prevent_a_start:
        driven = wiring.pins_driven_high(before=min(log.times("end"), default=inf))
        pins = ", ".join(str(pin) for pin in driven if pin != wired.circuit.pwm_pin)
        cause = f"The script drove GPIO {pins}: see --pin." if pins else "No pin enabled it."
        if wiring.has_lights and not (pins or outcome.error):
            cause += f" A light gives no light while it is disabled or at 0. {_STARTS_AT_0}"
        yield "idle", f"The chip never started. {cause}"


def notes_on_the_script(
    setup: Setup, wiring: Wiring, chips: list[Chip], outcome: Outcome
) -> Iterator[Note]:
    """Notes that apply to the whole run, and so are printed once."""
    own = {chip.spec.address for chip in chips if chip.spec.protocol is Protocol.SMBUS}
    probed = {int(address, 16) for address in _NO_DEVICE.findall(outcome.error or "")}
    if missing := sorted((outcome.unanswered | probed) - own):
        addresses = ", ".join(f"0x{it:02X}" for it in missing)
        where = f" at {addresses}" if len(missing) <= _LISTED else ""
        text = f"No other I2C device answers{where}: the bench has only the backlight"
        yield "I2C", f"{text}. To try the rest of the script, give it a stand-in for that device."
    if wiring.has_unknown_pins and not ("pin" in setup.flagged_pins or outcome.error):
        text = "A light was given an object in which the bench cannot find one pin of the board"
        yield "pins", f"{text}, so that light may not have been judged. Name its pin with --pin."
    yield from _about_the_install(setup, outcome)
    yield from outcome.notes.items()
    if missed := list(_not_reached(setup, chips)):
        yield "missed", f"The run ended before these were due: {', '.join(missed)}."
    if outcome.error:
        yield "error", "The script had an error."
    if outcome.timed_out:
        yield "stopped", f"The script was stopped at {setup.seconds:g} s (--seconds)."
    if outcome.restart:
        asked = f"The script asked to start again, by {outcome.restart.value}: the run ends."
        yield "restart", _FAILED_BY.get(outcome.restart, asked)


def _not_reached(setup: Setup, chips: list[Chip]) -> Iterator[str]:
    ended, faults = min(chips[0].log.times("end"), default=setup.seconds * SECOND), setup.faults
    timed = [(at, f"--press {setup.name_of(pin)}@") for pin, at, _ in setup.presses]
    timed += [(at, "--open-string ") for at in faults.of_the_chip.open_strings]
    timed += [(at, "--brown-out ") for at, _ in faults.of_the_chip.brown_outs]
    yield from (f"{option}{at / SECOND:g}" for at, option in sorted(timed) if at >= ended)
    most = max(chip.transfers for chip in chips)
    yield from (f"--lose-frame {n}" for n in sorted(faults.of_the_chip.lost_frames) if n > most)


def _about_the_install(setup: Setup, outcome: Outcome) -> Iterator[Note]:
    """Whether it matters which form of the driver the project has."""
    if DRIVER not in imported(setup.script, partial(look_in, search_path(setup.script))):
        return
    copy = own_driver(setup.script)
    form = copy.suffix if copy else None
    if setup.firmware and form == ".py" and "MemoryError" in (outcome.error or ""):
        text = f"The project has the driver as the one file {DRIVER}.py, which takes nearly all of"
        advice = "Delete it, and run `python tools/install.py` in the driver's repository."
        yield "install", f"{text} the heap to import. {advice}"
    elif form == ".mpy" and not setup.firmware:
        text = f"The desktop cannot load the project's {DRIVER}.mpy, so it ran the driver's source"
        yield "install", f"{text}, which may be another version. Use --firmware to run the .mpy."


def _aftermath(setup: Setup, log: Log) -> str:
    (ended,) = log.times("end")
    was_lit = log.current_at(ended)
    board = (
        "a Raspberry Pi leaves its pins as they are"
        if setup.board == "pi"
        else "the board releases its pins"
    )
    if log.current > was_lit and setup.board == "pi":
        return (
            "When the script ends, its serial port closes and TX goes high, so the light comes on"
            f" at {log.current:.2f} mA. To keep it off, pass gate= or pwm_enable=."
        )
    if log.current:
        return f"When the script ends, {board}, and the light stays on at {log.current:.2f} mA."
    if was_lit:
        board = "its PWM stops" if setup.board == "pi" else board
        return (
            f"When the script ends, {board}, and the light goes off. Keep it running to stay lit."
        )
    return f"When the script ends, {board}, and the light stays off."
