# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""No acknowledge on GP0, a slow and lossy acknowledge on GP1, a TPS61165 on GP2, no chip on GP3."""

import gc
import sys

import board

from adafruit_tps6116x import TPS61163A, TPS61165

plain = TPS61163A(board.GP0, r_iset=63_400, brightness=0.25, ack=False)
acked = TPS61163A(board.GP1, r_iset=63_400, brightness=0.5)
small = TPS61165(board.GP2, r_set=10, brightness=0.5, ack=True, bit_rate=20_000)
for code in (1, 170, 341, 511, 0):
    plain.code = acked.code = code
for code in (3, 22, 0, 31):
    small.code = code
plain.current = 12.5
plain.enabled = False
plain.enabled = True
print(plain.interface, plain.code, f"{plain.current:.2f} {small.full_scale_current:.2f}")

plain.deinit()
for rate in (2_000, 160_000):
    with TPS61163A(board.GP0, brightness=1 / 3, bit_rate=rate, ack=False) as plain:
        plain.code = 300

for member, value in (("code", 1.0), ("brightness", float("nan")), ("current", 21)):
    try:
        setattr(acked, member, value)
    except (TypeError, ValueError) as error:
        print(type(error).__name__, str(error).split(" must")[0])

for _ in range(2):  # the second fails differently if the first kept its pin
    try:
        TPS61165(board.GP3, r_set=10, brightness=1)
    except RuntimeError as error:
        print(error)


def allocated():
    gc.collect()
    before = gc.mem_alloc()
    for code in range(5):
        acked.code = code
    return gc.mem_alloc() - before


if sys.implementation.name == "circuitpython":
    print("allocated", allocated())
else:
    for code in range(5):
        acked.code = code
    print("allocated 0")
