# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The limits of each chip's boost converter. Units are V, A, Hz, H and F."""

from dataclasses import dataclass, replace

FEEDBACK = 0.2  # across R_SET


@dataclass(frozen=True)
class Boost:
    """The limits of one chip's converter."""

    sinks: int  # that each regulate a string; with 1, the chip regulates the current in R_SET
    current: tuple[float, float]  # in a sink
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
    can_join_sinks: bool = False  # to share a string's current
    accuracy: float | None = None  # of the current, at worst, if the datasheet was there to give it


_DUAL = Boost(
    sinks=2,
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
    accuracy=0.023,
)
_SINGLE = Boost(
    sinks=1,
    current=(0.001, 0.7),  # from where FB's bias of 2 uA matters, to the switch's typical limit
    vin=(2.7, 18),
    headroom=FEEDBACK,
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
    # Assumed: the least values of 28 V, 0.6 A and 750 kHz, and the TPS61165's duty.
    "TPS61158": replace(
        _SINGLE,
        current=(0.001, 0.030),
        vin=(2.7, 5.5),
        over_voltage=27,
        switch_limit=0.48,
        max_duty=0.90,
        fsw=600e3,
        couts=(0.47e-6, 2.2e-6),
    ),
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
        sinks=8,
        vin=(4.5, 21),
        headroom=0.45,
        over_voltage=45,
        switch_limit=2.5,
        max_duty=0.94,
        couts=(4.7e-6, 10e-6),  # for a stable loop, says the text; its table allows 2.2 uF
        cout=4.7e-6,
        efficiency=0.9,
        can_join_sinks=True,
        accuracy=0.015,
    ),
}
# These have no EasyScale. Each has the converter and the driver's class of the chip it names.
PWM_ONLY = {"TPS61160A": "TPS61160", "TPS61161A": "TPS61161"}
BOOSTS |= {name: BOOSTS[twin] for name, twin in PWM_ONLY.items()}
