# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What differs between the models of Raspberry Pi."""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple


class Model(NamedTuple):
    filters: tuple[str, ...]  # the sections of config.txt that apply, its own first
    generation: int  # 1 for any Zero
    has_bluetooth: bool = False  # which takes the first PL011
    has_audio_jack: bool = True

    @property
    def pwm_channels(self) -> dict[int, int]:
        """The channel of each GPIO that can carry hardware PWM."""
        if self.generation == 5:
            return {12: 0, 13: 1, 14: 2, 15: 3, 18: 2, 19: 3}
        return {12: 0, 13: 1, 18: 0, 19: 1}


# By the words that follow "Raspberry Pi" in the device tree. The first match counts.
_MODELS = {
    "Zero 2": Model(("pi02", "pi0w", "pi0"), 1, has_bluetooth=True, has_audio_jack=False),
    "Zero W": Model(("pi0w", "pi0"), 1, has_bluetooth=True, has_audio_jack=False),
    "Zero": Model(("pi0",), 1, has_audio_jack=False),
    "500": Model(("pi500", "pi5"), 5, has_audio_jack=False),
    "5": Model(("pi5",), 5, has_audio_jack=False),
    "Compute Module 5": Model(("cm5", "pi5"), 5, has_audio_jack=False),
    "400": Model(("pi400", "pi4"), 4, has_bluetooth=True, has_audio_jack=False),
    "4": Model(("pi4",), 4, has_bluetooth=True),
    "Compute Module 4": Model(("cm4", "pi4"), 4, has_bluetooth=True, has_audio_jack=False),
    "3 Model [AB](?: Plus|\\+)": Model(("pi3+", "pi3"), 3, has_bluetooth=True),
    "3": Model(("pi3",), 3, has_bluetooth=True),
    "Compute Module 3": Model(("cm3", "pi3"), 3, has_audio_jack=False),
    "2": Model(("pi2",), 2),
    "": Model(("pi1",), 1),
}
# Between them, the sections of these cover every model.
FAMILIES = tuple(_MODELS[name] for name in ("Zero", "Zero W", "", "2", "3", "4", "5"))
PI_4 = _MODELS["4"]  # assumed for an image's PWM channels, as most models have the same two


def read_model(root: Path) -> Model | None:
    """None if the computer is no Pi, or is an image whose model is not known yet."""
    with suppress(OSError):
        text = (root / "proc/device-tree/model").read_text("ascii", "replace")
        for words, model in _MODELS.items():
            if re.match(f"Raspberry Pi {words}", text):
                return model
    return None
