# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The datasheets' equations for the parts round a chip. Units are V, A, ohms, Hz, H, F and s."""

from dataclasses import dataclass, field, replace
from math import floor, log10

from tps6116x_bench import BenchError
from tps6116x_bench.chips.specs import SPECS

RATING = 0.030  # of a string
_DERATING = 0.7  # an inductor may be 30% under its value
_R_TOP = 1e6  # R5, the upper half of the TPS61195's over-voltage divider
_CLAMP_MIN, _CLAMP, _TRIP = 1.90, 1.95, 2.03  # at its OVP pin


@dataclass(frozen=True)
class Boost:
    """The limits of one chip's converter."""

    strings: int
    vin: tuple[float, float]
    headroom: float  # across the current sink
    over_voltage: float  # the lowest threshold, or the highest output if a divider sets that
    switch_limit: float  # the least
    max_duty: float
    cout: tuple[float, float]
    efficiency: float  # what the datasheet says to assume


_DUAL = Boost(2, (2.7, 6.5), 0.09, 36, 1.0, 0.89, (1e-6, 2.2e-6), 0.8)
BOOSTS = {
    "TPS61162A": replace(_DUAL, over_voltage=25),
    "TPS61163": replace(_DUAL, max_duty=0.91),
    "TPS61163A": _DUAL,
    "TPS61195": Boost(8, (4.5, 21), 0.45, 45, 2.5, 0.94, (4.7e-6, 10e-6), 0.9),
}


@dataclass(frozen=True)
class Request:
    """What is wanted. None takes the datasheet's typical value."""

    chip: str
    leds: int
    vf: float
    current: float
    vin: float
    strings: int | None = None
    inductor: float = 10e-6
    cout: float | None = None
    efficiency: float | None = None
    fsw: float | None = None
    fdim: float | None = None
    ovp: float | None = None


@dataclass
class Design:
    """The results, by their names in the JSON, and the limits that they break."""

    values: dict[str, float] = field(default_factory=dict)
    broken: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def require(self, holds: bool, text: str) -> None:
        if not holds:
            self.broken.append(text)

    def within(self, name: str, value: float, limits: tuple[float, float], unit: str) -> None:
        scale = {"u": 1e-6, "k": 1e3}.get(unit[0], 1)
        low, high, shown = (number / scale for number in (*limits, value))
        text = f"{name}: {shown:.4g} {unit} is outside {low:g} to {high:g} {unit}"
        self.require(low <= round(shown, 6) <= high or abs(shown - low) < 1e-6, text)


def e96_near(ohms: float) -> list[float]:
    """The E96 values round a resistance, the nearest first."""
    step = floor(96 * log10(ohms))
    values = (
        round(100 * 10 ** (n % 96 / 96)) * 10.0 ** (n // 96 - 2) for n in range(step - 2, step + 4)
    )
    return sorted((round(value, 6) for value in values), key=lambda value: abs(value - ohms))


def design(request: Request) -> Design:
    boost, result = BOOSTS[request.chip], Design()
    strings = request.strings or boost.strings
    result.require(strings <= boost.strings, f"strings: the chip drives {boost.strings} at most")
    current = _set_current(request, result)
    vout = request.leds * request.vf + boost.headroom
    result.values["vout"] = vout
    result.within("input voltage", request.vin, boost.vin, "V")
    if request.chip == "TPS61195":
        slowest, threshold = _size_tps61195(request, vout, result)
    elif request.fsw or request.fdim or request.ovp:
        raise BenchError(f"--fsw, --fdim and --ovp are fixed inside the {request.chip}")
    else:
        slowest, threshold = 1e6, boost.over_voltage
    result.values["over_voltage"] = threshold
    text = (
        f"over-voltage: the output, {vout:.4g} V, must be under {threshold:.4g} V; use fewer LEDs"
    )
    result.require(vout < threshold, text)
    if vout > request.vin:
        _size_power(request, vout, strings * current, slowest, result)
    else:
        result.broken.append(f"boost: the output, {vout:.4g} V, must be above the input; add LEDs")
    return result


def _set_current(request: Request, result: Design) -> float:
    gain = SPECS[request.chip].gain / 1000
    nearest = e96_near(gain / request.current)
    ohms = nearest[0]
    if gain / ohms > RATING >= request.current:
        ohms = next(value for value in nearest if gain / value <= RATING)
        result.notes.append(f"The nearest E96 value, {nearest[0]:g} ohms, would give over 30 mA.")
    current = gain / ohms
    result.values.update(r_iset=ohms, current_ma=current * 1000)
    text = (
        f"string current: {max(current, request.current) * 1000:.4g} mA is over the rating, 30 mA"
    )
    result.require(request.current <= RATING, text)
    return current


def _size_power(request: Request, vout: float, load: float, fsw: float, result: Design) -> None:
    boost, vin = BOOSTS[request.chip], request.vin
    cout = request.cout or boost.cout[0]
    average = vout * load / (vin * (request.efficiency or boost.efficiency))
    swing = 1 / (request.inductor * _DERATING * (1 / (vout - vin) + 1 / vin) * fsw)
    peak, duty = average + swing / 2, 1 - vin / vout
    result.values.update(
        inductor_peak=peak,
        switch_limit=boost.switch_limit,
        inductor_ripple=swing,
        output_ripple=duty * load / (fsw * cout),
        duty=duty,
    )
    result.within("inductor", request.inductor, (4.7e-6, 10e-6), "uH")
    result.within("output capacitor", cout, boost.cout, "uF")
    result.require(
        peak < boost.switch_limit,
        f"switch current limit: the inductor's peak, {peak:.3g} A, must be under"
        f" {boost.switch_limit:g} A; raise the input or the inductance, or lighten the load",
    )
    text = f"duty cycle: {duty:.1%} is over the chip's {boost.max_duty:.0%}; raise the input"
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
