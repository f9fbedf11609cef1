# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116x design``."""

import json
from argparse import Namespace

from tps6116x_bench.design import Request, design

_LINES = (  # each is printed if the design has its first value
    ("r_iset", "R_ISET", "{r_iset}, for {current_ma:.2f} mA a string"),
    ("vout", "Output", "{vout:.2f} V, against {over_voltage:.2f} V, the lowest over-voltage trip"),
    (
        "duty",
        "Inductor peak",
        "{inductor_peak:.3f} A at worst, against a limit of {switch_limit:g} A",
    ),
    ("duty", "Inductor ripple", "{inductor_ripple:.3f} A peak to peak"),
    ("duty", "Output ripple", "{ripple_mv:.1f} mV peak to peak"),
    ("r_fsw", "R_FSW", "{r_fsw}, for {fsw_khz:.0f} kHz"),
    ("r_fdim", "R_FDIM", "{r_fdim}, for {fdim:.0f} Hz"),
    (
        "v_ovp",
        "OVP divider",
        "{r_ovp_top} over {r_ovp_bottom}: clamps at {v_clamp:.1f} V, trips at {v_ovp:.1f} V",
    ),
    ("soft_start", "Soft start", "{soft_start_ms:.1f} ms"),
)
_SCALED = {
    "ripple_mv": ("output_ripple", 1e3),
    "fsw_khz": ("fsw", 1e-3),
    "soft_start_ms": ("soft_start", 1e3),
}


def _ohms(value: float) -> str:
    return f"{value / 1e6:g} Mohm" if value >= 1e6 else f"{value / 1e3:g} kohm"


def main(args: Namespace) -> int:
    request = Request(
        args.chip,
        args.leds,
        args.vf,
        args.current / 1000,
        args.vin,
        args.strings,
        args.inductor * 1e-6,
        args.cout and args.cout * 1e-6,
        args.efficiency,
        args.fsw,
        args.fdim,
        args.ovp,
    )
    result = design(request)
    values = result.values
    link = "i2c" if args.chip == "TPS61195" else "board.GP15"
    constructor = f"light = {args.chip}({link}, r_iset={values['r_iset']:_.0f})"
    if args.json:
        verdict = {"violations": result.broken, "notes": result.notes, "constructor": constructor}
        print(json.dumps({"chip": args.chip, **values, **verdict}, indent=2))
    else:
        shown = {
            key: _ohms(value) if key.startswith("r_") else value for key, value in values.items()
        }
        shown |= {name: values.get(key, 0) * scale for name, (key, scale) in _SCALED.items()}
        lines = [
            f"{label:17}{text.format(**shown)}" for key, label, text in _LINES if key in values
        ]
        lines += result.notes + [f"Limit broken: {text}" for text in result.broken]
        print("\n".join([*lines, "", constructor]))
    return 1 if result.broken else 0
