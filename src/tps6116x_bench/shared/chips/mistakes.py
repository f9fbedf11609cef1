# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Pulses that make no frame, in the terms of the mistake that most likely made them."""

from tps6116x_bench import US, apart, duration
from tps6116x_bench.shared.chips.addresses import SWAP, on_wire, pattern
from tps6116x_bench.shared.chips.limits import IDLE
from tps6116x_bench.shared.chips.specs import SPECS, Protocol, Spec, sharing

_ELSEWHERE = {0x4E: "a TPS62400's"}  # other EasyScale parts
LIKE_DETECTION = 200 * US  # a lone low this long was meant for that


def lone_pulse(spec: Spec, low: float, high: float) -> tuple[str, str]:
    """The rule that a single low pulse breaks, and the message for it."""
    text = f"a lone low of {duration(low)}"
    if low < spec.limits["short"].least:
        return "glitch", f"a glitch: {text}. Shorten the wire, and keep it away from SW."
    if low < LIKE_DETECTION:
        text += f" is no part of a frame, as {_stall(high)}"
        return "partial", f"{text}. Keep the line high between frames, and interrupts out of them."
    text += f" is too short to be sure of a shutdown, and {_needs_a_shutdown(spec)}"
    return "long_low" if low > IDLE else "detection", text


def long_low(low: float) -> str:
    return (
        f"a low of {duration(low)} is no part of a frame, and may shut the chip down."
        " Keep interrupts and other tasks out of the frame."
    )


def detection_in_a_frame(spec: Spec, bits: str, lows: list[float]) -> int:
    """How many of a stream's first pulses were meant as a start, and have shifted the address.

    That is 1 for a detection pulse alone, and 2 if a low that was meant as a shutdown is before it.
    """
    address = bits[:8] if spec.protocol is Protocol.TWO_BYTES else bits[16:]
    for count in (2, 1):
        least = min(max(LIKE_DETECTION, 2 * max(lows[count:])), spec.limits["detect"].least)
        if lows[count - 1] >= least and on_wire(spec).startswith(address[count:]):
            return count
    return 0


def stray_detection(spec: Spec) -> str:
    return f"a frame begins with a detection pulse, but {_needs_a_shutdown(spec)}"


def no_shutdown(spec: Spec, low: float) -> str:
    lasted, needed = apart(low, spec.shutdown)
    return f"a low of {lasted} is too short to be sure of a shutdown, which needs {needed}"


def short_shutdown(spec: Spec, low: float) -> str:
    return (
        f"short shutdown: {no_shutdown(spec, low)}, so the detection pulse after it does not count."
        f" Hold the line low for {duration(max(spec.shutdown, spec.off_time))} before a start."
    )


def _needs_a_shutdown(spec: Spec) -> str:
    return (
        f"detection counts only after a shutdown. Hold the line low for {duration(spec.shutdown)}"
        " first, or send no detection pulse to a chip that is listening."
    )


def _two_byte_owner(bits: str) -> Spec | None:
    """A two-byte chip whose address is at the start of ``bits``."""
    specs = (spec for spec in SPECS.values() if spec.protocol is Protocol.TWO_BYTES)
    return next((spec for spec in specs if bits.startswith(on_wire(spec))), None)


def wrong_address(spec: Spec, bits: str) -> str:
    """The message for a frame with the wrong address. ``bits`` are in the order received."""
    swapped = "wrong address: every 0 and 1 is swapped. Send a 1 as a short low and a long high."
    if spec.protocol is Protocol.TWO_BYTES:
        got = int(bits[:8], 2)
        mistakes = {
            bits[8:]: "wrong byte order. Send the address before the data.",
            bits[:7:-1]: "wrong bit order. Send the address first, high bit first.",
            bits[:8].translate(SWAP): swapped,
            bits[7::-1]: _mirrored(spec, got, "Send each byte high bit first"),
        }
    else:
        got = int(bits[:15:-1], 2)
        mistakes = {
            bits[7::-1]: "wrong bit order: the frame went MSB first. Send bit 0 first.",
            bits[:8]: "wrong byte order. Send the address after the data.",
            bits[16:].translate(SWAP): swapped,
            bits[:15:-1]: _mirrored(spec, got, "Send each byte bit 0 first"),
        }
    owner = _two_byte_owner(bits) if spec.protocol is Protocol.TWO_BYTES else None
    if on_wire(spec) in mistakes and not owner:
        return mistakes[on_wire(spec)]
    text = f"wrong address: 0x{got:02X}, where the chip answers to 0x{spec.address:02X}."
    if owner:
        return f"{text} That is for a {sharing(owner)}. Pass it as --chip."
    return f"{text} Send the chip's address, or check which chip this line goes to."


def partial_frame(spec: Spec, bits: str, high: float) -> str:
    """The message for a frame that stopped after ``bits``, and then stayed high for ``high``."""
    length = len(pattern(spec))
    text = f"a frame stopped after {len(bits)} of {length} bits"
    owner = _two_byte_owner(bits)
    if owner and owner.address != spec.address and len(bits) in (8, 17):
        whose = f"0x{owner.address:02X}, which is for a {sharing(owner)}"
        return f"{text}; it begins with {whose}. Pass it as --chip."
    if len(bits) == length - 1:
        text += f", and {_stall(high)}"
        return f"{text}; the last bit needs the falling edge of an end of stream. Add that low."
    doubt = " (an assumed limit)" if "most" in spec.limits["long"].assumed else ""
    return (
        f"{text}, in a stall: {_stall(high)}. Send them all, with no high of over {duration(IDLE)}"
        f"{doubt} among them, and keep interrupts out of the frame."
    )


def _stall(high: float) -> str:
    return f"the line then stayed high for {apart(high, IDLE)[0]} or more"


def _mirrored(spec: Spec, got: int, remedy: str) -> str:
    whose = f", such as {_ELSEWHERE[got]}" if got in _ELSEWHERE else ""
    return (
        f"wrong address: 0x{got:02X} is either another chip's address{whose}, or"
        f" 0x{spec.address:02X} in the wrong bit order. {remedy}, or check which chip this is."
    )
