# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""What is known of the system that a light is set up on."""

from functools import cached_property
from pathlib import Path

from tps6116x_ctl.hardware.raspberry_pi import FAMILIES, PI_4, read_model
from tps6116x_ctl.install.config_txt import Config
from tps6116x_ctl.install.unit import installed_units


class System:
    """The running computer, or with a `root`, an image in that folder."""

    def __init__(self, root: str | None) -> None:
        if root is not None and not (root and Path(root).is_dir()):
            raise ValueError(f"--root {root!r} is not a folder")
        self.is_live = root is None
        self.root = Path(root or "/").resolve()
        self.known_model = read_model(self.root)
        self.model = self.known_model or PI_4
        self.units = installed_units(self.root)

    @property
    def has_config_txt(self) -> bool:
        """A running computer that is no Pi has none."""
        return bool(self.known_model) or not self.is_live

    @cached_property
    def configs(self) -> list[Config]:
        """An image whose model is not known may run on any, so it gets one for each family."""
        return [Config(self.root, it) for it in ([self.model] if self.known_model else FAMILIES)]
