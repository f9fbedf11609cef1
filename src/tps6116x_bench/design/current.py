# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Shares the strings among a chip's sinks, and chooses the resistor that sets their current."""

from dataclasses import replace
from math import ceil, floor

from tps6116x_bench import BenchError
from tps6116x_bench.design.boosts import FEEDBACK
from tps6116x_bench.design.worksheet import Design, Request, apart, e96_near, either

_ROUNDING = 1 + 1e-9  # of a product of floats
_RESISTOR_TOLERANCE = 0.01


def set_current(request: Request, result: Design) -> float:
    """Return the current of all the strings together."""
    boost, strings = request.boost, request.string_count
    rating = boost.current[1]
    sinks_in_a_string: float = 1
    if boost.sinks == 1:
        sinks_in_a_string = 1 / strings
    elif boost.can_join_sinks and not request.ohms:
        needed = ceil(request.current / rating / _ROUNDING)
        sinks_in_a_string = needed if needed * strings <= boost.sinks else 1
    result.require(
        boost.sinks == 1 or strings <= boost.sinks,
        f"strings: the chip drives {boost.sinks} at most; a one-string chip, such as the TPS61165,"
        " can drive more in parallel",
    )
    wanted = request.current / sinks_in_a_string
    in_a_sink = _choose_resistor(request, wanted, result)
    in_a_string = in_a_sink * sinks_in_a_string
    result.values.update(
        strings=strings,
        current_ma=in_a_string * 1000,
        total_ma=in_a_string * strings * 1000,
        full_scale_ma=in_a_sink * 1000,
    )
    if boost.accuracy:
        result.values.update(
            current_min_ma=1000 * in_a_string * (1 - boost.accuracy) / (1 + _RESISTOR_TOLERANCE),
            current_max_ma=1000 * in_a_string * (1 + boost.accuracy) / (1 - _RESISTOR_TOLERANCE),
        )
    if wanted > rating * _ROUNDING:
        result.broken.append(_over_the_rating(request, wanted))
    if sinks_in_a_string < 1:
        result.notes.append(
            f"The driver's current and full_scale_current are the total of the {strings} strings."
            " Nothing balances the strings: the one with the lowest forward voltage takes the most,"
            " and if one opens, the others take its share."
        )
    elif sinks_in_a_string > 1:
        result.notes += _how_to_join(request, int(sinks_in_a_string), in_a_sink)
    return in_a_string * strings


def with_the_resistors_current(request: Request, ohms: float) -> Request:
    """Each string is taken to have one sink. A one-string chip's current is shared by them all."""
    shared_by = request.string_count if request.boost.sinks == 1 else 1
    return replace(request, ohms=ohms, current=request.spec.gain / 1000 / ohms / shared_by)


def _choose_resistor(request: Request, wanted: float, result: Design) -> float:
    """Return the current that the resistor gives in one sink."""
    least, rating = request.boost.current
    if wanted * _ROUNDING < least and request.ohms:
        raise BenchError(
            f"{request.ohms:g} ohms gives {wanted * 1000:.3g} mA, under the {least * 1000:g} mA"
            f" that a {request.chip} can be set to: check the value, or fit a smaller resistor"
        )
    if wanted * _ROUNDING < least:
        typed = f"{request.current * 1000:g}"
        raise BenchError(
            f"--current: {typed} mA is under the {least * request.current / wanted * 1000:.3g} mA"
            f" that a {request.chip} can be set to. Did you mean amperes? Then write {typed}A, or"
            f" {request.current * 1e6:g} in mA"
        )
    gain, name = request.spec.gain / 1000, request.spec.resistor
    nearest = e96_near(gain / wanted)
    ohms = request.ohms or nearest[0]
    lowest = int(100 * gain / rating + 1) / 100  # as the driver rounds it
    if ohms < lowest and wanted <= rating * _ROUNDING and not request.ohms:
        ohms = next(value for value in nearest if value >= lowest)
        over = f"is too low for the rating of {rating * 1000:g} mA"
        result.notes.append(f"The nearest E96 value, {nearest[0]:g} ohms, {over}.")
    result.values[name] = ohms
    if name == "r_set":
        result.values["r_set_power"] = FEEDBACK * gain / ohms
    if ohms >= lowest:
        result.resistor = name
    return gain / ohms


def _over_the_rating(request: Request, wanted: float) -> str:
    boost, strings = request.boost, request.string_count
    rating = boost.current[1] * 1000
    what = "total" if boost.sinks == 1 < strings else "string"
    text = f"{what} current: {apart(wanted * 1000, rating)} mA is over the rating, {rating:g} mA"
    if boost.can_join_sinks:
        remedies = [f"use at most {rating * max(1, boost.sinks // strings):g} mA a string"]
        if fit := boost.sinks // ceil(wanted / boost.current[1] / _ROUNDING):
            remedies.append(f"join sinks with --strings {fit}")
        return f"{text}; {either(remedies)}"
    if boost.sinks > 1:
        return f"{text}, and its datasheet does not offer joining the two sinks"
    return f"{text}; use at most {floor(100 * rating / strings) / 100:g} mA a string"


def _how_to_join(request: Request, joined: int, in_a_sink: float) -> list[str]:
    pins = [f"IFB{number}" for number in range(1, request.boost.sinks + 1)]
    used = joined * request.string_count
    groups = ", ".join(" + ".join(pins[at : at + joined]) for at in range(0, used, joined))
    spare = f" Tie {', '.join(pins[used:])} to ground." if pins[used:] else ""
    return [
        f"Join {joined} sinks for each string: {groups}.{spare} That follows the caption of the"
        " datasheet's Figure 24, and the choice of pins is assumed.",
        f"The driver's current and full_scale_current are one sink's, {in_a_sink * 1000:.2f} mA at"
        f" full scale. A string carries {joined} times that.",
    ]
