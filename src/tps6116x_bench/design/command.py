# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116x design``."""

import json
from argparse import Namespace
from textwrap import fill

from tps6116x_bench import BenchError
from tps6116x_bench.design.boosts import PWM_ONLY
from tps6116x_bench.design.current import with_the_resistors_current
from tps6116x_bench.design.equations import design
from tps6116x_bench.design.worksheet import Design, Request

_LINES = (  # each is printed if the design has its first value
    ("r_iset", "R_ISET", "{r_iset}, for {current_ma:.2f} mA a string"),
    ("r_set", "R_SET", "{r_set}, for {total_ma:.2f} mA{in_each}; it dissipates {power_mw:.3g} mW"),
    (
        "current_max_ma",
        "Worst case",
        "{current_min_ma:.2f} to {current_max_ma:.2f} mA, with a 1% resistor",
    ),
    ("duty", "Inductor", "{inductor_uh:g} uH{inductor_is}"),
    ("duty", "Output capacitor", "{cout_uf:g} uF{cout_is}"),
    ("v_sw", "Diode", "a drop of {diode:g} V{diode_is}"),
    ("v_sw", "Output", "{vout_min:.2f} to {vout:.2f} V"),
    ("v_sw", "SW", "{v_sw:.2f} V, against {over_voltage:.2f} V, the lowest over-voltage trip"),
    (
        "v_clamp",
        "Output",
        "{vout_min:.2f} to {vout:.2f} V, against {over_voltage:.2f} V, the lowest clamp",
    ),
    (
        "duty",
        "Input current",
        "{input_ma:.1f} mA at {vin:g} V, at an assumed efficiency of {efficiency:.0%}",
    ),
    (
        "duty",
        "Inductor peak",
        "{inductor_peak:.3f} A at worst, against a limit of {switch_limit:g} A",
    ),
    ("inductor_saturation", "Saturation", "{inductor_saturation:.2f} A or more, 30% over the peak"),
    ("duty", "Inductor ripple", "{inductor_ripple:.3f} A peak to peak"),
    ("duty", "Output ripple", "{ripple_mv:.1f} mV peak to peak"),
    ("r_fsw", "R_FSW", "{r_fsw}, for {fsw_khz:.0f} kHz, typical"),
    ("r_fdim", "R_FDIM", "{r_fdim}, for {fdim:.0f} Hz, typical"),
    ("r_fdpwm", "R_FDPWM", "{r_fdpwm}, which the chip requires"),
    (
        "v_ovp",
        "OVP divider",
        "{r_ovp_top} over {r_ovp_bottom}: clamp {v_clamp:.1f} V and trip {v_ovp:.1f} V, typical",
    ),
    ("soft_start", "Soft start", "{soft_start_ms:.1f} ms, typical"),
)
_WIDTH = 100
_DIODE = 0.5  # V
_SCALED = {
    "inductor_uh": ("inductor", 1e6),
    "cout_uf": ("cout", 1e6),
    "input_ma": ("input_current", 1e3),
    "ripple_mv": ("output_ripple", 1e3),
    "power_mw": ("r_set_power", 1e3),
    "fsw_khz": ("fsw", 1e-3),
    "soft_start_ms": ("soft_start", 1e3),
}


def _ohms(value: float) -> str:
    scale, prefix = (1e6, "M") if value >= 1e6 else (1e3, "k") if value >= 1e3 else (1, "")
    return f"{value / scale:g} {prefix}ohm"


def _constructor(request: Request, result: Design) -> str | None:
    """None where the driver would refuse the resistor."""
    if not result.resistor:
        return None
    link = "i2c" if request.chip == "TPS61195" else "board.GP15"
    if request.chip in PWM_ONLY:
        link = f"pwm=pwmio.PWMOut({link}, frequency=20_000)"
    resistor = f"{result.resistor}={result.values[result.resistor]:_.8g}"
    return f"light = {request.spec.name}({link}, {resistor})"


def main(args: Namespace) -> int:
    request = Request(
        args.chip,
        args.leds,
        args.vf[1] or args.vf[0],
        (args.current or 0) / 1000,
        args.vin[0],
        args.strings,
        args.inductor and args.inductor * 1e-6,
        args.cout and args.cout * 1e-6,
        args.efficiency,
        args.fsw,
        args.fdim,
        args.ovp,
        _DIODE if args.diode is None else args.diode,
        args.vin[1],
        vf_min=args.vf[1] and args.vf[0],
    )
    if args.ohms:
        request = with_the_resistors_current(request, args.ohms)
    result = design(request)
    if result.questions and not result.broken:
        raise BenchError(". ".join(["no verdict", *result.questions]))
    values = result.values
    assumed = [part for part in ("inductor", "cout", "diode") if getattr(args, part) is None]
    constructor = _constructor(request, result)
    if args.json:
        verdict = {
            "violations": result.broken,
            "notes": result.notes,
            "assumed": assumed,
            "constructor": constructor,
        }
        print(json.dumps({"chip": args.chip, **values, **verdict}, indent=2))
    else:
        shown = {
            key: _ohms(value) if key.startswith("r_") else value for key, value in values.items()
        }
        shown |= {name: values.get(key, 0) * scale for name, (key, scale) in _SCALED.items()}
        shown |= {"vin": request.vin, "diode": request.diode}
        for part in ("inductor", "cout", "diode"):
            shown[f"{part}_is"] = f", assumed: set it with --{part}" if part in assumed else ""
        each = f" in all, or {values['current_ma']:.2f} mA a string"
        shown["in_each"] = each if request.string_count > 1 else ""
        lines = [
            f"{label:17}{text.format(**shown)}" for key, label, text in _LINES if key in values
        ]
        lines += [fill(note, _WIDTH) for note in result.notes]
        lines += [f"Limit broken: {text}" for text in result.broken]
        print("\n".join([*lines, "", constructor] if constructor else lines))
    return 1 if result.broken else 0
