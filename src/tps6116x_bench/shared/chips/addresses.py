# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The fixed bits of a frame, in the order in which they are sent."""

from tps6116x_bench.shared.chips.specs import Protocol, Spec

SWAP = str.maketrans("01", "10")


def on_wire(spec: Spec) -> str:
    """The address, in the order in which its bits are sent."""
    bits = f"{spec.address:08b}"
    return bits if spec.protocol is Protocol.TWO_BYTES else bits[::-1]


def pattern(spec: Spec) -> str:
    """A frame's bits in the order in which they are sent, with "?" for each bit that can vary."""
    if spec.protocol is Protocol.TWO_BYTES:
        return on_wire(spec) + "?00?????"
    return "?????????0?00000" + on_wire(spec)


def rfa_at(spec: Spec) -> int:
    """The index of the RFA bit, in the order in which the bits are sent."""
    return 8 if spec.protocol is Protocol.TWO_BYTES else 10


def misordered(bits: str) -> list[str]:
    """A frame as each common mistake of order would send it."""
    octets = [bits[at : at + 8] for at in range(0, len(bits), 8)]
    rotated, mirrored = bits[-8:] + bits[:-8], "".join(octet[::-1] for octet in octets)
    return [bits[::-1], rotated, "".join(reversed(octets)), mirrored, bits.translate(SWAP)]
