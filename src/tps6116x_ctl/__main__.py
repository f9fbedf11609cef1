# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``python -m tps6116x_ctl``."""

import sys

from tps6116x_ctl.cli import main

sys.exit(main())
