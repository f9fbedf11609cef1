# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The datasheets' limits, by which a virtual chip judges timings."""

from math import inf
from typing import NamedTuple

from tps6116x_bench import MS, US, duration


class Limit(NamedTuple):
    """The legal range of one quantity."""

    label: str
    least: float
    most: float
    advice: str
    is_time: bool = True

    def show(self, value: float) -> str:
        return duration(value) if self.is_time else f"{value:.3g}"

    def __str__(self) -> str:
        if self.most == inf:
            return f"at least {self.show(self.least)}"
        if not self.least:
            return f"at most {self.show(self.most)}"
        return f"{self.show(self.least)} to {self.show(self.most)}"


_MISSED = "missed detection"
_TIMING = "bad timing"
LIMITS = {
    "off_time": Limit("time off before a start", 100 * MS, inf, "restarted too soon"),
    "delay": Limit("high before the detection pulse", 100 * US, inf, _MISSED),
    "detect": Limit("detection pulse", 260 * US, inf, _MISSED),
    "window": Limit("time to the end of detection", 0, 1 * MS, _MISSED),
    "start": Limit("high before a stream", 2 * US, inf, _TIMING),
    "short": Limit("short phase", 2 * US, 180 * US, _TIMING),
    "long": Limit("long phase", 4 * US, 360 * US, _TIMING),
    "ratio": Limit("long phase / short phase", 2, inf, "bad ratio", is_time=False),
    "period": Limit("bit period", 6.25 * US, inf, "over 160 kbit/s"),
    "eos": Limit("end of stream", 2 * US, 360 * US, _TIMING),
    # The chip's 2 us to begin and 512 us to hold, and 10 us for the pull-up.
    "ack": Limit("low for an acknowledge", 0, 524 * US, "line held low"),
}

# From TI's Linux driver, whose minimums are about 1.75 times the others'. That factor is assumed
# for the phases and the rate, and the upper limits are assumed to be the others'.
TPS61158_LIMITS = LIMITS | {
    "detect": LIMITS["detect"]._replace(least=450 * US),
    "start": LIMITS["start"]._replace(least=3.5 * US),
    "short": LIMITS["short"]._replace(least=3.5 * US),
    "long": LIMITS["long"]._replace(least=7 * US),
    "period": LIMITS["period"]._replace(least=1.75 * 6.25 * US, advice="over 91 kbit/s"),
    "eos": LIMITS["eos"]._replace(least=3.5 * US),
    "ack": LIMITS["ack"]._replace(most=913.5 * US),
}
