# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The far end of the PL011's line. QEMU's UART has no loopback, so this sends each byte back.

It acknowledges as a TPS61163A or a TPS61165 would, with a last byte of 0. No TPS61158 is there.
"""

import socket
from contextlib import suppress

_PAIRS = {0x08: "00", 0x0F: "10", 0xE8: "01", 0xEF: "11"}  # the bits of a byte, in their order
_END_OF_STREAM = 0xFF


def _is_acknowledged(before: str, stream: str) -> bool:
    if len(stream) == 24:
        return stream[16:] == f"{0x8F:08b}"[::-1] and stream[10] == "1"
    return len(stream) == 8 and before == f"{0x72:08b}" and stream[0] == "1"


def echo(line: socket.socket) -> None:
    """Run until QEMU ends."""
    before = stream = ""
    with line, suppress(OSError):
        while data := line.recv(64):
            answer = bytearray(data)
            for index, byte in enumerate(data):
                if byte == _END_OF_STREAM:
                    answer[index] = 0 if _is_acknowledged(before, stream) else byte
                    before, stream = stream, ""
                else:
                    stream += _PAIRS.get(byte, "?")
            line.sendall(answer)
