# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116x run``: runs a user's script, and judges its lights.

``options`` and ``source`` settle what must be known first. A runner from ``desktop`` or
``firmware`` then executes the script on the board in ``hardware``, and ``wiring`` gives each light
a virtual chip.
"""
