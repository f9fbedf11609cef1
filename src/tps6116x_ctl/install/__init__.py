# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116xctl install`` and ``uninstall``, which set the service up under systemd."""
