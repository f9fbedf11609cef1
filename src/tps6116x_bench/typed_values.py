# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Values as people type them: ``20mA``, ``3,3``, ``4k7``, ``tps61163ayffr``.

``tps6116xctl`` reads its options with these parsers too, so they need no library of the bench's.
QuantiPhy does not fit: it reads ``3,3`` as 33, ``10R`` as 1e28 and ``24mhz`` as millihertz.
"""

import re
from argparse import ArgumentTypeError
from collections.abc import Callable, Collection
from decimal import Decimal
from math import nan
from typing import NamedTuple


class Unit(NamedTuple):
    """What an option measures. A bare number is in ``bare``, 10 to ``power`` of the SI unit."""

    noun: str
    bare: str
    spellings: tuple[str, ...]  # of the SI unit, in lower case
    power: int = 0


VOLTS = Unit("a voltage", "V", ("v", "volt", "volts"))
MILLIAMPS = Unit("a current", "mA", ("a", "amp", "amps"), -3)
MICROHENRIES = Unit("an inductance", "uH", ("h",), -6)
MICROFARADS = Unit("a capacitance", "uF", ("f",), -6)
OHMS = Unit("a resistance", "ohms", ("ohm", "ohms", "\N{GREEK SMALL LETTER OMEGA}", "r"))
HERTZ = Unit("a frequency", "Hz", ("hz", "s/s", "sa/s", "sps"))
BIT_RATE = Unit("a bit rate", "bit/s", ("bit/s", "bps", "hz"))
SECONDS = Unit("a time", "s", ("s", "sec", "second", "seconds"))
MICROSECONDS = SECONDS._replace(bare="us", power=-6)
SHARE = Unit("a share", "", ("%",))
FACTOR = VOLTS._replace(noun="a factor", bare="")  # 1mV is 0.001
_UNITS = (VOLTS, MILLIAMPS, MICROHENRIES, MICROFARADS, OHMS, HERTZ, SECONDS, SHARE)

_PREFIXES = {"": 0, "p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "k": 3, "g": 9}
_LONG_TIMES = {  # in seconds
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hour", "hours"), 3600),
}
_MARKING = re.compile(r"(\d+)([RrkKMVvuµμn])(\d+)([^\d.]*)")  # 4k7 and 3V3, as printed on parts
_NUMBER = re.compile(r"([-+]?[\d_.]+(?:[eE][-+]?\d{1,3})?)\s*(\D*)")
_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+(?!\d)")


def quantity(unit: Unit, least: float, most: float) -> Callable[[str], float]:
    """A parser for argparse, whose result and limits are in the unit of a bare number."""

    def parse(text: str) -> float:
        value = _value(text, unit)
        if not least <= value <= most:
            limits = f"{least:g} to {most:g} {unit.bare}".strip()
            raise ArgumentTypeError(f"{text!r} is not a number from {limits}")
        return value

    return parse


def _value(text: str, unit: Unit) -> float:
    plain = text.strip()
    if match := _MARKING.fullmatch(plain):
        plain = f"{match[1]}.{match[3]}{match[2]}{match[4]}"
    if _GROUPED.match(plain):
        whole, part = plain.replace(",", ""), plain.replace(",", ".")
        if plain.count(",") == 1 and "." not in plain:
            raise ArgumentTypeError(f"{text!r} could be {whole} or {part}: write the one you mean")
        plain = whole
    if not (match := _NUMBER.fullmatch(plain.replace(",", "."))):
        return nan
    number, suffix = match[1], match[2].replace(" ", "")
    try:
        if not suffix:
            return float(number)
        if unit.noun == SECONDS.noun and suffix.lower() == "m":
            raise ArgumentTypeError(
                f"{text!r} could be {number}ms or {number}min: write the one you mean"
            )
        if unit.noun == SECONDS.noun and suffix.lower() in _LONG_TIMES:
            return float((Decimal(number) * _LONG_TIMES[suffix.lower()]).scaleb(-unit.power))
        power = -2 if (unit, suffix) == (SHARE, "%") else _power(suffix, unit, text)
        return float(Decimal(number).scaleb(power - unit.power))
    except (ValueError, ArithmeticError):
        return nan


def _power(suffix: str, unit: Unit, text: str) -> int:
    """The power of ten in a suffix, whatever its case, if the rest is the right unit or none."""
    readings = [(other, spelling) for other in (unit, *_UNITS) for spelling in other.spellings]
    for other, spelling in [(unit, ""), *readings]:
        prefix = suffix[: len(suffix) - len(spelling)]
        if suffix.lower().endswith(spelling) and prefix.lower() in _PREFIXES:
            if other is not unit:
                raise ArgumentTypeError(f"{text!r} is {other.noun}, and {unit.noun} is wanted")
            # Only a resistance can be either milli or mega, so only there does the case count.
            mega = (unit is OHMS and prefix == "M") or (
                unit in (HERTZ, BIT_RATE) and prefix.lower() == "m"
            )
            return 6 if mega else _PREFIXES[prefix.lower()]
    raise ArgumentTypeError(f"{suffix!r} in {text!r} is not a unit for {unit.noun}")


def i2c_address(text: str) -> int:
    try:
        return int(text, 0)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not an address such as 0x2C") from None


def count(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (re.fullmatch(r"\s*\+?\d(_?\d){0,12}\s*", text) and least <= int(text) <= most):
            raise ArgumentTypeError(f"{text!r} is not a whole number from {least} to {most}")
        return int(text)

    return parse


def part_number(names: Collection[str]) -> Callable[[str], str]:
    """A parser that drops the case, the package and the reel, as in ``tps61163ayffr``."""

    def parse(text: str) -> str:
        typed = re.sub(r"[\s_-]", "", text.upper())
        match = re.fullmatch(r"(?:TPS)?(\d{5}A?)(?:T?(?:YFF|DRV|DBV|RUY)[RT]?)?(?:Q1|G4)?", typed)
        return f"TPS{match[1]}" if match and f"TPS{match[1]}" in names else text.upper()

    return parse


RESISTOR = quantity(OHMS, 0.1, 1e7)  # that sets the current
