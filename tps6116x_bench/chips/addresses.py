# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Why a frame's address is wrong, in the terms of the mistake that most likely made it so."""

from typing import NamedTuple

from tps6116x_bench.chips.specs import SPECS, Protocol, Spec, sharing

_SWAP = str.maketrans("01", "10")
_ELSEWHERE = {0x4E: "a TPS62400's"}  # other EasyScale parts


class Diagnosis(NamedTuple):
    text: str
    is_ours: bool  # whether this chip's address is in the frame, in some order


def on_wire(spec: Spec) -> str:
    """The address, in the order in which its bits are sent."""
    bits = f"{spec.address:08b}"
    return bits if spec.protocol is Protocol.TWO_BYTES else bits[::-1]


def pattern(spec: Spec) -> str:
    """A frame's bits in the order in which they are sent, with "?" for those that are free."""
    if spec.protocol is Protocol.TWO_BYTES:
        return on_wire(spec) + "?00?????"
    return "?????????0?00000" + on_wire(spec)


def two_byte_owner(bits: str) -> Spec | None:
    """A two-byte chip whose address those bits begin with."""
    specs = (spec for spec in SPECS.values() if spec.protocol is Protocol.TWO_BYTES)
    return next((spec for spec in specs if bits.startswith(on_wire(spec))), None)


def diagnose(spec: Spec, bits: str) -> Diagnosis:
    """``bits`` are the frame's, as they came."""
    swapped = "wrong address: every 0 and 1 is swapped. Send a 1 as a short low and a long high."
    if spec.protocol is Protocol.TWO_BYTES:
        got = int(bits[:8], 2)
        mistakes = {
            bits[8:]: "wrong byte order. Send the address before the data.",
            bits[:7:-1]: "wrong bit order. Send the address first, high bit first.",
            bits[:8].translate(_SWAP): swapped,
            bits[7::-1]: _mirrored(spec, got, "Send each byte high bit first"),
        }
    else:
        got = int(bits[:15:-1], 2)
        mistakes = {
            bits[7::-1]: "wrong bit order: the frame went MSB first. Send bit 0 first.",
            bits[:8]: "wrong byte order. Send the address after the data.",
            bits[16:].translate(_SWAP): swapped,
            bits[:15:-1]: _mirrored(spec, got, "Send each byte bit 0 first"),
        }
    owner = two_byte_owner(bits) if spec.protocol is Protocol.TWO_BYTES else None
    if on_wire(spec) in mistakes and not owner:
        return Diagnosis(mistakes[on_wire(spec)], True)
    text = f"wrong address: 0x{got:02X}, where the chip answers to 0x{spec.address:02X}."
    if owner:
        return Diagnosis(f"{text} That is for a {sharing(owner)}. Pass it as --chip.", False)
    return Diagnosis(f"{text} Send that, or check which chip this line goes to.", False)


def _mirrored(spec: Spec, got: int, remedy: str) -> str:
    whose = f", such as {_ELSEWHERE[got]}" if got in _ELSEWHERE else ""
    return (
        f"wrong address: 0x{got:02X} is either another chip's address{whose}, or"
        f" 0x{spec.address:02X} in the wrong bit order. {remedy}, or check which chip this is."
    )
