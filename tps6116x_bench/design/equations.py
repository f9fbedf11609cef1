# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The datasheets' equations for the parts around a chip. Units are V, A, ohms, Hz, H, F and s."""

from tps6116x_bench import BenchError
from tps6116x_bench.design.boosts import BOOSTS, FEEDBACK
from tps6116x_bench.design.worksheet import Design, Request, e96_near
from tps6116x_bench.shared.chips.specs import SPECS, Protocol

_SATURATION = 1.3  # times the peak, as the TPS61195's datasheet advises
_DERATING = 0.7  # an inductor may be 30% under its value
_R_TOP = 1e6  # R5, the upper half of the TPS61195's over-voltage divider
_CLAMP_MIN, _CLAMP, _TRIP = 1.90, 1.95, 2.03  # at its OVP pin


def design(request: Request) -> Design:
    boost, result = BOOSTS[request.chip], Design()
    strings = request.strings or boost.strings
    result.require(strings <= boost.strings, f"strings: the chip drives {boost.strings} at most")
    current = _set_current(request, result)
    vout = request.leds * request.vf + boost.headroom
    result.values["vout"] = vout
    result.within("input voltage", request.vin, boost.vin, "V")
    if request.chip == "TPS61195":  # whose divider senses the output itself
        slowest, threshold = _size_tps61195(request, vout, result)
        sensed, where = vout, "the output"
    elif request.fsw or request.fdim or request.ovp:
        raise BenchError(f"--fsw, --fdim and --ovp are fixed inside the {request.chip}")
    else:
        slowest, threshold = boost.fsw, boost.over_voltage
        sensed, where = vout + request.diode, "the output with the diode's drop"
        result.values["v_sw"] = sensed
    result.values["over_voltage"] = threshold
    text = f"over-voltage: {where}, {sensed:.4g} V, must be under {threshold:.4g} V; use fewer LEDs"
    result.require(sensed < threshold, text)
    if vout > request.vin:
        _size_power(request, vout, strings * current, slowest, result)
    else:
        result.broken.append(f"boost: the output, {vout:.4g} V, must be above the input; add LEDs")
    return result


def _has_r_set(request: Request) -> bool:
    return SPECS[request.chip].protocol is Protocol.TWO_BYTES


def _set_current(request: Request, result: Design) -> float:
    (least, rating), wanted = BOOSTS[request.chip].current, request.current
    if wanted < least:
        typed = f"{wanted * 1000:g}"
        raise BenchError(
            f"--current: {typed} mA is under the {least * 1000:g} mA that a {request.chip} can be"
            f" set to. Did you mean amperes? Then write {typed}A, or {wanted * 1e6:g} in mA"
        )
    gain = SPECS[request.chip].gain / 1000
    nearest = e96_near(gain / wanted)
    ohms, lowest = nearest[0], int(100 * gain / rating + 1) / 100  # as the driver rounds it
    if ohms < lowest and wanted <= rating:
        ohms = next(value for value in nearest if value >= lowest)
        over = f"is too low for the rating of {rating * 1000:g} mA"
        result.notes.append(f"The nearest E96 value, {nearest[0]:g} ohms, {over}.")
    current, name = gain / ohms, SPECS[request.chip].resistor
    result.values.update({name: ohms, "current_ma": current * 1000})
    if _has_r_set(request):
        result.values["r_set_power"] = FEEDBACK * current
    if ohms >= lowest:
        result.resistor = name
    text = f"string current: {max(current, wanted) * 1000:.4g} mA is over the rating"
    result.require(wanted <= rating, f"{text}, {rating * 1000:g} mA")
    return current


def _size_power(request: Request, vout: float, load: float, fsw: float, result: Design) -> None:
    boost, vin = BOOSTS[request.chip], request.vin
    inductor, cout = request.inductor or boost.inductor, request.cout or boost.cout
    # Only the one-string parts' datasheets have the diode in these equations.
    top = vout + request.diode if _has_r_set(request) else vout
    average = vout * load / (vin * (request.efficiency or boost.efficiency))
    swing = 1 / (inductor * _DERATING * (1 / (top - vin) + 1 / vin) * fsw)
    peak, duty = average + swing / 2, 1 - vin / top
    result.values.update(
        inductor_peak=peak,
        switch_limit=boost.switch_limit,
        inductor_ripple=swing,
        output_ripple=duty * load / (fsw * cout),
        duty=duty,
    )
    if request.chip == "TPS61195":
        result.values["inductor_saturation"] = _SATURATION * peak
    result.within("inductor", inductor, boost.inductors, "uH")
    result.within("output capacitor", cout, boost.couts, "uF")
    result.require(
        peak < boost.switch_limit,
        f"switch current limit: the inductor's peak, {peak:.3g} A, must be under"
        f" {boost.switch_limit:g} A; raise the input or the inductance, or lighten the load",
    )
    most = f"{'typical ' if request.chip == 'TPS61195' else ''}{boost.max_duty:.0%}"
    text = f"duty cycle: {duty:.1%} is over the chip's {most}; raise the input"
    result.require(duty <= boost.max_duty, text)


def _size_tps61195(request: Request, vout: float, result: Design) -> tuple[float, float]:
    """Choose its resistors. Return the slowest switching frequency and the lowest clamp."""
    fsw, fdim = request.fsw or 1e6, request.fdim or 210
    result.within("switching frequency", fsw, (600e3, 1e6), "kHz")
    result.within("dimming frequency", fdim, (200, 5000), "Hz")
    r_fsw, r_fdim = e96_near(5.23e11 / fsw)[0], e96_near(2e8 / fdim)[0]
    highest = BOOSTS["TPS61195"].over_voltage
    # Unless told, leave 2 V between the output and the clamp at its lowest.
    wanted = request.ovp or min((vout + 2) * _CLAMP / _CLAMP_MIN, highest)
    result.require(wanted <= highest, f"output clamp: {wanted:g} V is over the chip's {highest} V")
    r_bottom = e96_near(_R_TOP / (wanted / _CLAMP - 1))[0]
    ratio = 1 + _R_TOP / r_bottom
    result.values.update(
        r_fsw=r_fsw,
        fsw=5.23e11 / r_fsw,
        r_fdim=r_fdim,
        fdim=2e8 / r_fdim,
        r_ovp_top=_R_TOP,
        r_ovp_bottom=r_bottom,
        v_clamp=_CLAMP * ratio,
        v_ovp=_TRIP * ratio,
        soft_start=max(0.0, 0.026 * (vout / ratio - 0.72)),
    )
    return 0.8 * 5.23e11 / r_fsw, _CLAMP_MIN * ratio  # the oscillator may be 20% slow
