# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The datasheets' equations for the parts around a chip. Units are V, A, ohms, Hz, H, F and s."""

from dataclasses import replace
from math import ceil

from tps6116x_bench import BenchError
from tps6116x_bench.design.boosts import PWM_ONLY
from tps6116x_bench.design.current import set_current
from tps6116x_bench.design.power import size_power
from tps6116x_bench.design.worksheet import LOWEST_VF, Design, Request, apart, e96_near

_R_TOP = 1e6  # R5, the upper half of the TPS61195's over-voltage divider
_R_FDPWM = 43_200  # sets the clock that measures DPWM
_CLAMP_MIN, _CLAMP, _TRIP = 1.90, 1.95, 2.03  # at its OVP pin
_SUPPLIES = (("a full lithium cell (4.2 V)", 4.2), ("USB (up to 5.25 V)", 5.25))


def design(request: Request) -> Design:
    boost, vout, result = request.boost, request.vout, Design()
    load = set_current(request, result)
    result.values["vout"] = vout
    for vin in sorted({request.vin, request.highest_vin}):
        result.within("input voltage", vin, boost.vin, "V")
    if request.chip == "TPS61195":  # whose divider senses the output itself
        slowest, threshold = _size_tps61195(request, result)
        sensed, where = vout, "the output"
    elif request.fsw or request.fdim or request.ovp:
        raise BenchError(f"--fsw, --fdim and --ovp are fixed inside the {request.chip}")
    else:
        slowest, threshold = boost.fsw, boost.over_voltage
        sensed, where = vout + request.diode, "the output with the diode's drop"
        result.values["v_sw"] = sensed
    result.values["over_voltage"] = threshold
    if sensed >= threshold:
        result.broken.append(
            f"over-voltage: {where}, {apart(sensed, threshold)} V, must be under"
            f" {apart(threshold, sensed)} V; {_to_stay_under(request, sensed - threshold)}"
        )
    if vout > request.vin:
        size_power(request, load, slowest, result)
    _check_that_it_boosts(request, result)
    if request.chip in PWM_ONLY:
        result.notes.append(
            f"The {request.chip} has no EasyScale, so put PWM on CTRL. The driver's class for it is"
            f" {request.spec.name}."
        )
    return result


def _check_that_it_boosts(request: Request, result: Design) -> None:
    lowest, highest = request.lowest_vout, request.highest_vin
    result.values["vout_min"] = lowest
    assumption = f"The LEDs' lowest voltage is assumed to be {LOWEST_VF:.0%} of --vf"
    if request.vf_min is None:
        result.notes.append(f"{assumption}. To set it, give --vf a range.")
    known = lowest if request.vf_min else request.vout
    if known <= highest:
        result.broken.append(
            f"boost: the output, {apart(known, highest)} V, must be above the input, which reaches"
            f" {highest:g} V, or nothing limits the current; add LEDs"
        )
    elif lowest <= highest:
        result.questions.append(
            f"{assumption}. The output is then {apart(lowest, highest)} V, which is not above the"
            f" input of {highest:g} V, so nothing would limit the current. Give --vf as a range,"
            " from a dimmed LED's lowest voltage to the highest"
        )
    elif request.vin_max is None and (over := [it for it, volts in _SUPPLIES if volts >= lowest]):
        result.notes.append(
            f"Check the highest input: {' or '.join(over)} would be above the output, and a boost"
            " converter cannot limit that current. Give --vin a range, such as 3V..4.2V."
        )


def _to_stay_under(request: Request, excess: float) -> str:
    """How to take that many volts off the output, or to raise a clamp that was set too low."""
    if request.ovp and request.vout < _size_tps61195(replace(request, ovp=None), Design())[1]:
        return "leave out --ovp, which sets the clamp too low"
    leds = ceil(request.leds - excess / request.vf) - 1
    return f"use fewer LEDs, {leds} at most" if leds > 0 else "use an LED with a lower --vf"


def _size_tps61195(request: Request, result: Design) -> tuple[float, float]:
    """Choose its resistors. Return the slowest switching frequency and the lowest clamp."""
    vout, fsw, fdim = request.vout, request.fsw or 1e6, request.fdim or 210
    result.within("switching frequency", fsw, (600e3, 1e6), "kHz")
    result.within("dimming frequency", fdim, (200, 5000), "Hz")
    r_fsw, r_fdim = e96_near(5.23e11 / fsw)[0], e96_near(2e8 / fdim)[0]
    highest = request.boost.over_voltage
    # Unless told, leave 2 V between the output and the clamp at its lowest.
    wanted = request.ovp or min((vout + 2) * _CLAMP / _CLAMP_MIN, highest)
    text = f"output clamp: {apart(wanted, highest)} V is over the chip's {highest} V"
    result.require(wanted <= highest, text)
    r_bottom = e96_near(_R_TOP / (wanted / _CLAMP - 1))[0]
    ratio = 1 + _R_TOP / r_bottom
    result.values.update(
        r_fsw=r_fsw,
        fsw=5.23e11 / r_fsw,
        r_fdim=r_fdim,
        fdim=2e8 / r_fdim,
        r_fdpwm=_R_FDPWM,
        r_ovp_top=_R_TOP,
        r_ovp_bottom=r_bottom,
        v_clamp=_CLAMP * ratio,
        v_ovp=_TRIP * ratio,
        soft_start=max(0.0, 0.026 * (vout / ratio - 0.72)),
    )
    return 0.8 * 5.23e11 / r_fsw, _CLAMP_MIN * ratio  # the oscillator may be 20% slow
