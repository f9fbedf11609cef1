# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The inductor's current, the duty cycle and the ripple, at their worst."""

from dataclasses import replace
from math import ceil, floor

from tps6116x_bench.design.worksheet import Design, Request, apart, either

_SATURATION = 1.3  # times the peak, as the TPS61195's datasheet advises
_DERATING = 0.7  # an inductor may be 30% under its value
_INDUCTORS = (4.7e-6, 6.8e-6, 10e-6, 15e-6, 22e-6)  # the usual values
_E96_ERROR = 1.02  # the most that the nearest resistor can add to a current


def size_power(request: Request, load: float, fsw: float, result: Design) -> None:
    boost = request.boost
    cout, duty = request.cout or boost.cout, _duty(request)
    peak = _peak(request, load, fsw)
    result.values.update(
        inductor_peak=peak,
        switch_limit=boost.switch_limit,
        inductor_ripple=max(_swing(it, fsw) for it in _inputs_to_check(request)),
        input_current=_average(request, load),
        efficiency=_efficiency(request),
        output_ripple=duty * load / (fsw * cout),
        duty=duty,
        inductor=_inductor(request),
        cout=cout,
        diode=request.diode,
    )
    if request.chip == "TPS61195":
        result.values["inductor_saturation"] = _SATURATION * peak
    result.within("inductor", _inductor(request), boost.inductors, "uH")
    result.within("output capacitor", cout, boost.couts, "uF")
    if peak >= boost.switch_limit:
        result.broken.append(
            f"switch current limit: the inductor's peak, {apart(peak, boost.switch_limit, 3)} A,"
            f" must be under {boost.switch_limit:g} A; {_to_lower_the_peak(request, load, fsw)}"
        )
    elif request.ohms and not request.inductor:  # the board is built, with any legal inductor
        least = boost.inductors[0]
        if (worst := _peak(replace(request, inductor=least), load, fsw)) >= boost.switch_limit:
            result.questions.append(
                f"With an inductor of {least * 1e6:g} uH, which the chip allows, the peak of"
                f" {apart(worst, boost.switch_limit, 3)} A would reach the switch's limit of"
                f" {boost.switch_limit:g} A. Give the board's inductor with --inductor"
            )
    if duty > boost.max_duty:
        most = f"{'typical ' if request.chip == 'TPS61195' else ''}{boost.max_duty:.0%}"
        remedies = [it.vin for it in _higher_inputs(request) if _duty(it) <= boost.max_duty]
        advice = [f"raise the input to {vin:g} V" for vin in remedies[:1]] + ["lower the output"]
        shown = apart(100 * duty, 100 * boost.max_duty, 3)
        result.broken.append(f"duty cycle: {shown}% is over the chip's {most}; {either(advice)}")


def _top(request: Request) -> float:
    """Only the one-string parts' datasheets have the diode in these equations."""
    return request.vout + request.diode * (request.boost.sinks == 1)


def _inductor(request: Request) -> float:
    return request.inductor or request.boost.inductor


def _duty(request: Request) -> float:
    return 1 - request.vin / _top(request)


def _swing(request: Request, fsw: float) -> float:
    return request.vin * _duty(request) / (_inductor(request) * _DERATING * fsw)


def _efficiency(request: Request) -> float:
    return request.efficiency or request.boost.efficiency


def _average(request: Request, load: float) -> float:
    """The current that the converter takes from its input."""
    return request.vout * load / (request.vin * _efficiency(request))


def _inputs_to_check(request: Request) -> list[Request]:
    """The design at each end of its input range, and between them where the ripple is greatest."""
    highest = min(request.highest_vin, request.vout)
    inputs = {request.vin, highest, min(max(_top(request) / 2, request.vin), highest)}
    return [replace(request, vin=vin) for vin in inputs]


def _peak(request: Request, load: float, fsw: float) -> float:
    return max(_average(it, load) + _swing(it, fsw) / 2 for it in _inputs_to_check(request))


def _higher_inputs(request: Request) -> list[Request]:
    """The same design at each higher input that the chip can boost from, in steps of 0.1 V."""
    lowest, highest = request.boost.vin
    steps = range(ceil(10 * max(request.vin, lowest)), floor(10 * highest) + 1)
    return [replace(request, vin=step / 10) for step in steps if step / 10 < request.vout]


def _to_lower_the_peak(request: Request, load: float, fsw: float) -> str:
    """Name each change that is enough by itself, and keeps within the chip's ranges."""
    boost, limit = request.boost, request.boost.switch_limit
    inputs = [it.vin for it in _higher_inputs(request) if _peak(it, load, fsw) < limit]
    inductors = [
        value
        for value in _INDUCTORS
        if boost.inductors[0] <= value <= boost.inductors[1]
        and _peak(replace(request, inductor=value), load, fsw) < limit
    ]
    remedies = [f"raise the input to {vin:g} V" for vin in inputs[:1]]
    remedies += [f"raise the inductance to {value * 1e6:g} uH" for value in inductors[:1]]
    most = min((limit - _swing(it, fsw) / 2) / _average(it, 1) for it in _inputs_to_check(request))
    tenths = floor(10_000 * most / _E96_ERROR / request.string_count)  # of a mA
    if tenths >= 10:
        remedies.append(f"lower the current to {tenths / 10:g} mA a string")
    return either(remedies) or "no one change is enough"
