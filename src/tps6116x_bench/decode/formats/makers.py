# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What is known of each maker's CSV. ``layout`` finds the rest from the shape of the table."""

import re
from typing import NamedTuple

# What makers call each setting, as patterns in which case does not count.
STEP = r"sampl(?:e|ing) ?(?:interval|period)|time interval|x? ?increment|tinc|delta ?t|clock"
START = r"start(?: time)?|t0|x ?origin"
UNIT = r"vertical units?|units"
SOURCE = r"source|channel"
DIVISION = r"vertical scale"  # in volts


class Maker(NamedTuple):
    """What a file means and does not say."""

    name: str
    mark: str  # a pattern that the text above its samples has
    volts: float | None = None  # in each unit of a column that states none
    counts: int | None = None  # whole numbers are the ADC's, with so many to a division
    counts_down: bool = False  # the time may be how long before the trigger, and so fall
    extra: str | None = None  # a pattern for the names of columns that only repeat another
    has_logic: bool = False  # its logic export has the same mark


MAKERS = (
    Maker("GW Instek", r"^Waveform Data\b", counts=25),
    Maker("Hantek DSO5000", r"^#timebase=", volts=1e-3),
    Maker("Owon VDS", r"(^|\t)#(\t|$)", counts_down=True),
    Maker("Saleae", r"^Time ?\[s\]\tChannel \d", volts=1.0, has_logic=True),
    Maker("SPICE", r"^time\tv\(\w+\)", volts=1.0),
    Maker("Tektronix", r"Peak Detect", extra=r".* Peak Detect"),
)
_ANY = Maker("", "")


def maker_of(heading: str) -> Maker:
    """Who made a file. ``heading`` is the rows above the samples, with tabs between the cells."""
    return next((it for it in MAKERS if re.search(it.mark, heading, re.MULTILINE | re.I)), _ANY)
