# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The datasheets' limits, by which a virtual chip judges timings."""

from math import inf, isclose
from typing import Any, NamedTuple

from tps6116x_bench import MS, US, apart, duration

LOW_UP_TO, HIGH_FROM = 0.4, 1.2  # volts on EN or CTRL
ROUNDING = 1e-9  # relative: a value this near a limit meets it


class Limit(NamedTuple):
    """The legal range of one quantity, what to call a miss, and what to do about it."""

    label: str
    least: float
    most: float
    fault: str
    remedy: str
    unit: str | None = None  # None for a time
    assumed: tuple[str, ...] = ()  # "least" or "most", if that is not from the chip's datasheet

    def show(self, value: float) -> str:
        """A value that misses the limit never reads the same as the limit."""
        nearest = min(max(value, self.least), self.most)
        is_met = isclose(value, nearest, rel_tol=ROUNDING)
        return self._text(value, 0) if is_met else apart(value, nearest, self._text)[0]

    def _text(self, value: float, more_digits: int) -> str:
        if self.unit is None:
            return duration(value, more_digits)
        return f"{value:.{3 + more_digits}g}{self.unit}"

    def missed_by(self, value: float) -> str:
        side = "least" if value < self.least else "most"
        doubt = ", which is an assumed limit" if side in self.assumed else ""
        return f"{self.fault}: the {self.label} is {self.show(value)}, and must be {self}{doubt}"

    def __str__(self) -> str:
        if self.most == inf:
            return f"at least {self.show(self.least)}"
        if self.least <= 0:
            return f"at most {self.show(self.most)}"
        return f"{self.show(self.least)} to {self.show(self.most)}"


_MISSED = "missed detection"
_TIMING = "bad timing"
_LEVEL = "bad level"
_PACE = "Change the bit's timing, and keep interrupts out of the frame"
# fmt: off
LIMITS = {
    "off_time": Limit("time off before a start", 100 * MS, inf, "restarted too soon",
                      "Hold the line low for longer before raising it", assumed=("least",)),
    "delay": Limit("high before the detection pulse", 100 * US, inf, _MISSED,  # t_es_delay
                   "Wait longer after the first rise"),
    "detect": Limit("detection pulse", 260 * US, inf, _MISSED, "Lengthen the pulse"),  # t_es_det
    "window": Limit("time to the end of detection", 0, 1 * MS, _MISSED,  # t_es_win
                    "End the pulse sooner after the first rise"),
    "start": Limit("high before a stream", 2 * US, inf, _TIMING,  # t_start
                   "Hold the line high for longer before the first bit"),
    "short": Limit("short phase", 2 * US, 180 * US, _TIMING, _PACE),
    "long": Limit("long phase", 4 * US, 360 * US, _TIMING, _PACE),
    "ratio": Limit("long phase / short phase", 2, inf, "bad ratio",
                   "Lengthen the long phase, to about three times the short", unit=""),
    "period": Limit("bit period", 6.25 * US, inf, "over 160 kbit/s", "Send more slowly"),
    "eos": Limit("end of stream", 2 * US, 360 * US, _TIMING,  # t_EOS
                 "Change the low that follows the last bit"),
    # This is the sum of t_valACK (2 us), t_ACKN (512 us), and 10 us for the pull-up.
    "ack": Limit("low for an acknowledge", 0, 524 * US, "line held low",
                 "Release the line sooner, and check its pull-up"),
    # What only a scope shows.
    "high_level": Limit("high level", HIGH_FROM, 7, _LEVEL,  # up to the pin's absolute maximum
                        "Check the probe's attenuation, which --scale can correct, and the pull-up"
                        " or divider", unit=" V"),
    "low_level": Limit("low level", -inf, LOW_UP_TO, _LEVEL,
                       "Check the common ground, and any series resistor", unit=" V"),
    "ack_level": Limit("acknowledge level", -inf, LOW_UP_TO, _LEVEL,
                       "Change to a weaker pull-up or a larger series resistor, for 500 uA at most",
                       unit=" V"),
}
# fmt: on

IDLE = LIMITS["long"].most  # a longer high is no part of a bit
SHORTEST_ACK = 20 * US  # assumed, as only a maximum is given


def _assuming(rule: str, **changes: Any) -> dict[str, Limit]:
    return {rule: LIMITS[rule]._replace(**changes, assumed=tuple(changes))}


# Their CTRL may be tied to a VIN of 18 V.
TPS61165_LIMITS = LIMITS | _assuming("high_level", most=20)

# Detection, the start, the end of stream and the acknowledge are from TI's Linux driver. The window
# and the rate are second hand. The shortest phases are what that rate needs, and the longest are
# the TPS61165's.
TPS61158_LIMITS = (
    LIMITS
    | _assuming("delay", least=100 * US)
    | _assuming("detect", least=450 * US)
    | _assuming("window", most=3.5 * MS)
    | _assuming("start", least=3.5 * US)
    | _assuming("short", least=3 * US, most=LIMITS["short"].most)
    | _assuming("long", least=6 * US, most=IDLE)
    | _assuming("period", least=10 * US, fault="over 100 kbit/s")
    | _assuming("eos", least=3.5 * US, most=LIMITS["eos"].most)
    | _assuming("ack", most=913.5 * US)
)
