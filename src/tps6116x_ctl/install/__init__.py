# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``install``, ``uninstall`` and ``status``, which look after the service under systemd."""
