# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The client. A hotkey starts it afresh each time, so it imports as little as it can."""

from __future__ import annotations

import _socket  # `socket` adds nothing that is needed here, and a quarter to the start-up
import json
import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tps6116x_ctl.reply import LightState

SYSTEM_SOCKET = "/run/tps6116x/socket"
LINE_LIMIT = 4096  # bytes in a request, with its newline


class NoServiceError(ConnectionError):
    """The service could not be reached, or did not answer."""


def user_socket() -> str:
    """Where a service that a user started listens."""
    folder = os.environ.get("XDG_RUNTIME_DIR")
    return f"{folder}/tps6116x.sock" if folder else os.path.expanduser("~/.tps6116x.sock")


class Client:
    """Each call connects, asks, and returns the light's state as a dict.

    A ``fade`` is in seconds, and goes on after the call returns.

    A wrong value raises `ValueError`, a link that failed raises `RuntimeError`, and a service that
    is not there raises `NoServiceError`.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None, timeout: float = 10.0) -> None:
        """Choose the service. Nothing connects until the first call.

        :param path: The service's socket. By default, the user's and then the system's is tried.
        :param timeout: The seconds to wait for an answer.
        """
        self._paths = [os.fspath(path)] if path else [user_socket(), SYSTEM_SOCKET]
        self._timeout = timeout

    def get(self) -> LightState:
        """``brightness``, ``code``, ``current``, ``enabled`` and ``restarts``."""
        return self._ask(command="get")

    def set(
        self,
        brightness: float | None = None,
        *,
        code: int | None = None,
        relative: bool = False,
        fade: float = 0.0,
    ) -> LightState:
        """Go to a brightness or a code, or move by one."""
        return self._ask(
            command="set", brightness=brightness, code=code, relative=relative, fade=fade
        )

    def step(self, amount: float, *, fade: float = 0.0) -> LightState:
        """Get brighter or dimmer by a share of the range as the eye sees it.

        Any finite amount stops at the end that it reaches.
        """
        return self._ask(command="step", amount=amount, fade=fade)

    def dim(
        self, brightness: float | None = None, *, code: int | None = None, fade: float = 0.0
    ) -> LightState:
        """Lower the light to a brightness or a code until `on`. It never raises the light."""
        return self._ask(command="dim", brightness=brightness, code=code, fade=fade)

    def on(self, *, fade: float = 0.0) -> LightState:
        """Turn the light on, at the last level that was neither dark nor set by `dim`."""
        return self._ask(command="on", fade=fade)

    def off(self, *, fade: float = 0.0) -> LightState:
        """Shut the chip down."""
        return self._ask(command="off", fade=fade)

    def toggle(self, *, fade: float = 0.0) -> LightState:
        """`off` if the light is lit, or will be when its fade ends; and otherwise `on`."""
        return self._ask(command="toggle", fade=fade)

    def _ask(self, **request: object) -> LightState:
        if request.get("fade") == 0:
            del request["fade"]  # which an older service, still running, takes only with `set`
        line = json.dumps(request, default=lambda number: number.item()) + "\n"  # NumPy's
        connection, answer = self._connect(), b""
        try:
            connection.sendall(line.encode())
            while not answer.endswith(b"\n") and (data := connection.recv(LINE_LIMIT)):
                answer += data
            reply: Any = json.loads(answer)
        except (OSError, ValueError) as error:
            raise NoServiceError("the service did not answer: see its log") from error
        finally:
            connection.close()
        if not reply.pop("ok"):
            raise (RuntimeError if reply["error"] == "link" else ValueError)(reply["message"])
        state: LightState = reply
        return state

    def _connect(self) -> _socket.socket:
        for path in self._paths:
            connection = _socket.socket(_socket.AF_UNIX)
            connection.settimeout(self._timeout)
            try:
                connection.connect(path)
                return connection
            except OSError as error:
                connection.close()
                if isinstance(error, PermissionError):
                    text = f"not allowed to use {path}: join its group (video, under systemd)"
                    raise NoServiceError(text) from error
                if not isinstance(error, FileNotFoundError | ConnectionRefusedError):
                    raise NoServiceError(f"cannot use {path}: {error}") from error
        raise NoServiceError(
            f"no service on {' or '.join(self._paths)}: start one with"
            " `tps6116xctl serve --chip TPS61163A --pin D18`, or `sudo systemctl start tps6116x`"
        )
