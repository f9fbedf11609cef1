# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Boots the Pi, runs shell scripts on it, and ends it."""

import base64
import gzip
import socket
import subprocess
import tempfile
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from tools.emulated_pi import image
from tools.emulated_pi.echo import echo
from tools.emulated_pi.trace import Trace, parse

_MASKED = "systemd-udev-trigger.service getty.target ldconfig.service systemd-sysusers.service"
_KERNEL_OPTIONS = (
    "console=ttyS1 maxcpus=1 quiet loglevel=2 cryptomgr.notests systemd.wants=steps.service",
    f"systemd.setenv=PATH=/{image.VENV}/bin:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin",
    *(f"systemd.mask={unit}" for unit in _MASKED.split()),
)

# The three unused cores would spin, which makes an idle second as slow to emulate as a busy one.
# So they start at two instructions in the page that the kernel leaves alone: wfi, and a jump back.
_PARKING = (
    *("-device", "loader,addr=0x800,data=0x17ffffffd503207f,data-len=8"),
    *(word for core in (1, 2, 3) for word in ("-device", f"loader,addr=0x800,cpu-num={core}")),
)


@dataclass(frozen=True)
class Result:
    """What came of one step."""

    status: int
    output: str  # with its errors
    trace: Trace


def boot(
    steps: Mapping[str, str],
    files: Mapping[str, str] | None = None,
    nanoseconds: int = 1,
    limit: float = 600,
    overlay: bytes | None = None,
    has_echo: bool = False,
) -> dict[str, Result]:
    """Run each step as root, with ``sh -e``, in a folder like a clone, for a minute at most.

    :param files: Text to put in that folder first, by name.
    :param nanoseconds: That an instruction takes on the Pi's clock: 1, 2, 4 and so on.
    :param limit: The real seconds after which QEMU is killed.
    :param overlay: Compiled, to apply to the device tree in place of the one for hardware PWM.
    :param has_echo: Whether the PL011's RX reads the chip's line.
    """
    system = image.system()
    uart, far_end = socket.socketpair()
    threading.Thread(target=echo, args=(far_end,), daemon=True).start()
    with uart, tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        texts = {f"steps/{index:03}": script for index, script in enumerate(steps.values())}
        texts |= {f"home/pi/clone/{path}": text for path, text in (files or {}).items()}
        for path, text in texts.items():
            (scratch / "root" / path).parent.mkdir(parents=True, exist_ok=True)
            (scratch / "root" / path).write_text(text, "utf-8")
        archives = (system / "root.cpio").read_bytes(), image.project()
        (scratch / "initrd").write_bytes(b"".join(archives) + image.archive(scratch / "root"))
        tree = image.tree_with(overlay, scratch) if overlay else system / "tree.dtb"
        command = [
            *("setpriv", "--pdeathsig", "KILL", "timeout", "--foreground", "-sKILL", str(limit)),
            *("setpriv", "--pdeathsig", "KILL", "qemu-system-aarch64"),  # it dies with this process
            *("-machine", "raspi3b", "-display", "none", "-monitor", "none"),
            *("-chardev", f"socket,id=echo,fd={uart.fileno()}"),
            # The PL011, and then the console on the mini UART.
            *("-serial", "chardev:echo" if has_echo else "null", "-serial", "stdio"),
            *("-nic", "none", "-icount", f"shift={nanoseconds.bit_length() - 1},sleep=off"),
            *_PARKING,
            *("-kernel", str(system / "kernel"), "-dtb", str(tree)),
            *("-initrd", str(scratch / "initrd"), "-append", " ".join(_KERNEL_OPTIONS)),
        ]
        return _collect(command, list(steps), limit, uart.fileno())


def _collect(command: list[str], names: list[str], limit: float, uart: int) -> dict[str, Result]:
    results: dict[str, Result] = {}
    console: list[str] = []
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        pass_fds=[uart],
    ) as qemu:
        try:
            for line in qemu.stdout or ():
                if line.startswith(b"@step ") and line.endswith(b"\n"):
                    results[names[len(results)]] = _result(line)
                    if len(results) == len(names):
                        return results
                else:
                    console.append(line.decode(errors="replace"))
        finally:
            qemu.kill()
    raise image.PiError(
        f"the Pi did not finish {names[len(results)]!r} within {limit:g} s. Its console ends:\n"
        + "".join(console[-40:])
    )


def _result(line: bytes) -> Result:
    """From what ``run-steps`` prints."""
    _, status, base, *packed = line.split()
    output, events, times = (
        gzip.decompress(base64.b64decode(text)).decode(errors="replace") for text in packed
    )
    return Result(int(status), output, parse(events, times, int(base)))
