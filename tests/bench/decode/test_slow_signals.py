# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""An analog signal that moves, but is not logic."""

import numpy as np
import pytest

COUNT = 2_000


def filtered(levels, samples):
    """Through an RC filter whose time constant is that many samples."""
    volts, out = 0.0, []
    for level in levels:
        volts += (level - volts) / samples
        out.append(volts)
    return np.array(out)


PWM = 3.3 * (np.arange(COUNT) % 50 < 15)
SIGNALS = {  # each with the seconds between its samples
    "a ramp between the thresholds": (np.linspace(0.45, 0.95, COUNT), 1e-3),
    "a ramp above them": (np.linspace(2, 2.4, COUNT), 1e-3),
    "a ramp through them": (np.linspace(0, 3.3, COUNT), 1e-4),
    "a ramp down": (np.linspace(5, 0, COUNT), 1e-6),
    "a filter that settles": (filtered([0] * 600 + [3.3] * 1_400, 40), 1e-5),
    "a filter that discharges": (3.3 - filtered([0] * 600 + [3.3] * 1_400, 40), 1e-5),
    "PWM, well filtered": (filtered(PWM, 400), 1e-6),
    "PWM, with ripple across the thresholds": (filtered(PWM, 20), 1e-6),
    "a sine": (1.6 + 1.6 * np.sin(np.arange(COUNT) / 30), 1e-6),
}


@pytest.mark.parametrize("name", SIGNALS)
@pytest.mark.parametrize("noise", [0, 0.005, 0.04])
@pytest.mark.parametrize("titles", ["Time (s),CH2 (V)", "time,CH2"])
def test_it_is_said_to_move_with_no_logic_edges(decode_file, name, noise, titles):
    volts, step = SIGNALS[name]
    volts = volts + np.random.default_rng(3).normal(0, noise, COUNT)
    rows = "".join(f"{n * step:.6f},{value:.4f}\n" for n, value in enumerate(volts))
    status, out, err = decode_file(f"{titles}\n{rows}")
    assert (status, out, "the signal moves, but has no logic edges" in err) == (2, "", True), err


def test_the_ramp_is_named_beside_a_steady_supply_with_its_range(decode_file):
    rows = "".join(f"{n / 1e3:.3f},5.0,{0.6 + n / 1e3:.3f}\n" for n in range(301))
    err = decode_file(f"Time (s),VIN (V),FB (V)\n{rows}")[2]
    assert ("on 'FB'" in err, "between 0.6 and 0.9 V" in err) == (True, True)
