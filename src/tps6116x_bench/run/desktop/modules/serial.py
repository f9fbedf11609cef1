# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""pyserial on the virtual Pi, and the system calls that the driver makes under it."""

import struct
from typing import Any, ClassVar

from tps6116x_bench import SECOND, US
from tps6116x_bench.run.desktop import serial_core as core
from tps6116x_bench.run.desktop.computer import Computer

_FOR_EVER = 1e6 * SECOND
_CONSTANTS = {
    **{f"{name}BITS": bits for bits, name in enumerate(("FIVE", "SIX", "SEVEN", "EIGHT"), 5)},
    **{f"PARITY_{name}": name[0] for name in ("NONE", "EVEN", "ODD", "MARK", "SPACE")},
    **{"STOPBITS_ONE": 1, "STOPBITS_ONE_POINT_FIVE": 1.5, "STOPBITS_TWO": 2},
    **{"CR": b"\r", "LF": b"\n", "XON": b"\x11", "XOFF": b"\x13"},
}
_SETTINGS = {  # in the order of the constructor's arguments
    "baudrate": 9600,
    "bytesize": 8,
    "parity": "N",
    "stopbits": 1,
    "timeout": None,
    "xonxoff": False,
    "rtscts": False,
    "write_timeout": None,
    "dsrdtr": False,
    "inter_byte_timeout": None,
}
_IN_HARDWARE = ("baudrate", "bytesize", "parity", "stopbits", "xonxoff", "rtscts")
_SYSTEM_CALLS = (
    "ioctl ask tell read write get_flags set_flags set_attribute opened_to_look signals_blocked"
)


class SerialException(OSError):
    pass


class SerialTimeoutException(SerialException):
    pass


class PortNotOpenError(SerialException):
    def __init__(self) -> None:
        super().__init__("the port is closed")


class Serial:
    """Only the driver reads RX. Like a real port, it closes when its last reference goes."""

    kernel: ClassVar[core.Kernel]
    fd: int | None = None
    device: core.Device | None = None
    timeout: float | None
    rts = dtr = True
    cts = dsr = ri = cd = _is_breaking = False

    def __init__(self, port: str | None = None, *values: Any, **settings: Any) -> None:
        self.port, self.exclusive = port, settings.pop("exclusive", None)
        if unknown := settings.keys() - {*_SETTINGS, "writeTimeout", "interCharTimeout"}:
            raise ValueError(f"Serial takes no argument {min(unknown)!r}")
        vars(self).update(_SETTINGS | dict(zip(_SETTINGS, values, strict=False)) | settings)
        if port:
            self.open()

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if self.device and name in (*_IN_HARDWARE, "device"):
            self.device.configure(*(getattr(self, each) for each in _IN_HARDWARE))

    def open(self) -> None:
        if self.is_open:
            raise SerialException("the port is open already")
        try:
            self.fd = self.kernel.open(str(self.port))
        except OSError as error:
            raise SerialException(*error.args) from None
        self.device = self.kernel.devices[self.fd]

    def close(self) -> None:
        if self.device:
            left = self.device.transmitter.register.empty_at - self.kernel.host.board.now
            self.kernel.host.wait(max(0, left))
        self.__del__()

    def __del__(self) -> None:
        if self.fd is not None:
            self.kernel.close(self.fd)
            self.fd = self.device = None

    def __enter__(self) -> "Serial":
        if self.port and not self.is_open:
            self.open()
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def is_open(self) -> bool:
        return self.fd is not None

    @property
    def closed(self) -> bool:
        return self.fd is None

    @property
    def name(self) -> str | None:
        return self.port

    def fileno(self) -> int:
        if self.fd is None:
            raise PortNotOpenError
        return self.fd

    def get_settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _SETTINGS}

    def apply_settings(self, settings: dict[str, Any]) -> None:
        for name in _SETTINGS.keys() & settings.keys():
            setattr(self, name, settings[name])

    def write(self, data: bytes) -> int:
        return self.kernel.write(self.fileno(), bytes(data))

    def writelines(self, lines: list[bytes]) -> None:
        self.write(b"".join(lines))

    def flush(self) -> None:
        self.kernel.drain(self.fileno())

    def read(self, *_: Any, **__: Any) -> bytes:
        self.fileno()
        self.kernel.host.wait(_FOR_EVER if self.timeout is None else self.timeout * SECOND + US)
        return b""

    def readinto(self, _: Any) -> int:
        return len(self.read())

    def readlines(self, _: int = -1) -> list[bytes]:
        return self.read().splitlines()

    def read_all(self) -> bytes:
        return bytes(self.in_waiting)

    @property
    def in_waiting(self) -> int:
        self.fileno()
        return 0

    @property
    def out_waiting(self) -> int:
        return int(struct.unpack("I", self.kernel.ask(self.fileno(), core.TIOCOUTQ))[0])

    def reset_input_buffer(self) -> None:
        self.fileno()

    def reset_output_buffer(self) -> None:
        self.kernel.ioctl(self.fileno(), core.TCFLSH, 1)

    def set_output_flow_control(self, enable: bool = True) -> None:
        self.kernel.ioctl(self.fileno(), core.TCXONC, int(enable))

    @property
    def break_condition(self) -> bool:
        return self._is_breaking

    @break_condition.setter
    def break_condition(self, is_breaking: bool) -> None:
        self._is_breaking = is_breaking
        if self.fd is not None:
            self.kernel.ioctl(self.fd, core.TIOCSBRK if is_breaking else core.TIOCCBRK)

    def send_break(self, duration: float = 0.25) -> None:
        """On Linux, a break of any usual ``duration`` lasts a quarter of a second."""
        self.kernel.ioctl(self.fileno(), core.TIOCSBRK)
        self.kernel.host.wait(SECOND / 4)
        self.kernel.ioctl(self.fileno(), core.TIOCCBRK)

    def _do_nothing(self, *_: object) -> None:
        """For a modem's lines and a wait in another thread, which the virtual Pi does not have."""

    def _yes(self) -> bool:
        return True

    def isOpen(self) -> bool:
        return self.is_open

    def inWaiting(self) -> int:
        return self.in_waiting

    readline = readall = read_until = read
    readable = writable = _yes
    cancel_read = cancel_write = set_input_flow_control = set_low_latency_mode = _do_nothing
    setRTS = setDTR = nonblocking = _do_nothing
    # These are the names from before pyserial 3.
    flushInput, flushOutput, sendBreak = reset_input_buffer, reset_output_buffer, send_break
    getSettingsDict, applySettingsDict = get_settings, apply_settings


def modules(host: Computer) -> dict[str, dict[str, Any]]:
    if not host.platform.is_linux:
        return {}
    kernel = core.Kernel(host)
    port_class = type("Serial", (Serial,), {"kernel": kernel})
    errors = {it.__name__: it for it in (SerialException, SerialTimeoutException, PortNotOpenError)}
    nobody = dict.fromkeys(("user_of_device", "user_of_forbidden_port"), lambda _: "")
    return {
        "serial": {"Serial": port_class, "serial_for_url": port_class} | errors | _CONSTANTS,
        "tps6116x_linux.system_calls": {it: getattr(kernel, it) for it in _SYSTEM_CALLS.split()},
        "tps6116x_linux.port_users": nobody,
    }
