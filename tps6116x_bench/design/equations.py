# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The datasheets' equations for the parts around a chip. Units are V, A, ohms, Hz, H, F and s."""

from dataclasses import dataclass, field, replace
from math import floor, log10

from tps6116x_bench import BenchError
from tps6116x_bench.shared.chips.specs import SPECS, Protocol

_FEEDBACK = 0.2  # across R_SET
_SATURATION = 1.3  # times the peak, as the TPS61195's datasheet advises
_DERATING = 0.7  # an inductor may be 30% under its value
_R_TOP = 1e6  # R5, the upper half of the TPS61195's over-voltage divider
_CLAMP_MIN, _CLAMP, _TRIP = 1.90, 1.95, 2.03  # at its OVP pin


@dataclass(frozen=True)
class Boost:
    """The limits of one chip's converter."""

    strings: int
    current: tuple[float, float]  # in a string
    vin: tuple[float, float]
    headroom: float  # across the current sink, or R_SET
    over_voltage: float  # the lowest threshold on SW, or the highest output if a divider sets it
    switch_limit: float  # the least
    max_duty: float  # the least; on the TPS61195, the typical
    fsw: float  # the slowest
    inductors: tuple[float, float]
    inductor: float  # by default
    couts: tuple[float, float]
    cout: float  # by default
    efficiency: float  # what to assume


_DUAL = Boost(
    strings=2,
    current=(0.000_14, 0.030),  # any less needs an R_ISET that the driver refuses
    vin=(2.7, 6.5),
    headroom=0.09,
    over_voltage=36,
    switch_limit=1.0,
    max_duty=0.89,
    fsw=1e6,
    inductors=(4.7e-6, 10e-6),
    inductor=10e-6,
    couts=(1e-6, 2.2e-6),
    cout=1e-6,
    efficiency=0.8,
)
_SINGLE = Boost(
    strings=1,
    current=(0.001, 0.7),  # from where FB's bias of 2 uA matters, to the switch's typical limit
    vin=(2.7, 18),
    headroom=_FEEDBACK,
    over_voltage=37,
    switch_limit=0.56,
    max_duty=0.93,
    fsw=500e3,
    inductors=(10e-6, 22e-6),
    inductor=22e-6,
    couts=(0.47e-6, 10e-6),
    cout=1e-6,
    efficiency=0.8,
)
BOOSTS = {
    "TPS61160": replace(_SINGLE, over_voltage=25),
    "TPS61161": _SINGLE,
    "TPS61162A": replace(_DUAL, over_voltage=25),
    "TPS61163": replace(_DUAL, max_duty=0.91),
    "TPS61163A": _DUAL,
    "TPS61165": replace(
        _SINGLE,
        current=(0.001, 1.2),
        vin=(3, 18),
        switch_limit=0.96,
        max_duty=0.90,
        fsw=1e6,
        inductor=10e-6,
        couts=(1e-6, 10e-6),
    ),
    "TPS61195": replace(
        _DUAL,
        strings=8,
        vin=(4.5, 21),
        headroom=0.45,
        over_voltage=45,
        switch_limit=2.5,
        max_duty=0.94,
        couts=(2.2e-6, 10e-6),
        cout=4.7e-6,
        efficiency=0.9,
    ),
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
    inductor: float | None = None
    cout: float | None = None
    efficiency: float | None = None
    fsw: float | None = None
    fdim: float | None = None
    ovp: float | None = None
    diode: float = 0.5  # its forward drop


@dataclass
class Design:
    """The results, by their names in the JSON, and the limits that they break."""

    values: dict[str, float] = field(default_factory=dict)
    broken: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    resistor: str | None = None  # the driver's argument, if the driver would take its value

    def require(self, holds: bool, text: str) -> None:
        if not holds:
            self.broken.append(text)

    def within(self, name: str, value: float, limits: tuple[float, float], unit: str) -> None:
        scale = {"u": 1e-6, "k": 1e3}.get(unit[0], 1)
        low, high, shown = (number / scale for number in (*limits, value))
        text = f"{name}: {shown:.4g} {unit} is outside {low:g} to {high:g} {unit}"
        self.require(low <= round(shown, 6) <= high or abs(shown - low) < 1e-6, text)


def e96_near(ohms: float) -> list[float]:
    """The E96 values near a resistance, the nearest first."""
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
        result.values["r_set_power"] = _FEEDBACK * current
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
