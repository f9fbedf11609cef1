# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The client. A hotkey starts it afresh each time, so it imports as little as it can."""

from __future__ import annotations

import _socket  # `socket` adds nothing that is needed here, and a quarter to the start-up
import json
import os
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from tps6116x_ctl.reply import Reply

LINE_LIMIT = 4096  # bytes in a request, with its newline
_RECONNECT_AFTER = 0.2  # seconds


class NoServiceError(ConnectionError):
    """The service could not be reached, or did not answer."""


def service_name(name: str | None = None) -> str:
    """The name of a light's systemd unit, and of its folders. The first light has no ``name``."""
    if name is None:
        return "tps6116x"
    if not (name.isascii() and name.replace("-", "").replace("_", "").isalnum() and len(name) < 32):
        raise ValueError(f"a light's name is up to 31 letters, digits, - and _, not {name!r}")
    return f"tps6116x-{name}"


def system_socket(name: str | None = None) -> str:
    """Where a service that systemd started listens."""
    return f"/run/{service_name(name)}/socket"


def user_socket(name: str | None = None) -> str:
    """Where a service that a user started listens."""
    folder, file = os.environ.get("XDG_RUNTIME_DIR"), f"{service_name(name)}.sock"
    return f"{folder}/{file}" if folder else os.path.expanduser(f"~/.{file}")


class Client:
    """Each call connects, asks, and returns the light's state as a dict.

    A ``fade`` is in seconds, and goes on after the call returns.

    A wrong value raises `ValueError`, and a service that is not there raises `NoServiceError`. A
    change that cannot reach the chip raises `RuntimeError`, and the service keeps trying.
    """

    def __init__(
        self,
        path: str | os.PathLike[str] | None = None,
        timeout: float = 10.0,
        *,
        name: str | None = None,
    ) -> None:
        """Choose the service. Nothing connects until the first call.

        :param path: The service's socket. By default, the user's and then the system's is tried.
        :param timeout: The seconds to wait for an answer.
        :param name: Of a second light, as it was given to ``--name``.
        """
        self._paths = [os.fspath(path)] if path else [user_socket(name), system_socket(name)]
        self._unit = service_name(name)
        self._options = {"--socket": path and os.fspath(path), "--name": name}
        self._timeout = timeout

    def get(self) -> Reply:
        """Return the state, and change nothing."""
        return self._ask(command="get")

    def set(
        self,
        brightness: float | None = None,
        *,
        code: int | None = None,
        relative: bool = False,
        fade: float = 0.0,
        wake: bool = True,
    ) -> Reply:
        """Go to a brightness or a code, or move by one.

        With ``wake=False``, it neither turns the light on nor ends a `dim`.
        """
        return self._ask(
            command="set", brightness=brightness, code=code, relative=relative, fade=fade, wake=wake
        )

    def step(self, amount: float, *, fade: float = 0.0) -> Reply:
        """Get brighter or dimmer by a share of the range as the eye sees it.

        Any finite amount stops at the end that it reaches.
        """
        return self._ask(command="step", amount=amount, fade=fade)

    def dim(
        self, brightness: float | None = None, *, code: int | None = None, fade: float = 0.0
    ) -> Reply:
        """Lower the light to a brightness or a code until `undim`, or a call that wakes it."""
        return self._ask(command="dim", brightness=brightness, code=code, fade=fade)

    def undim(self, *, fade: float = 0.0) -> Reply:
        """Undo `dim`, and nothing else. A light that is off stays off."""
        return self._ask(command="undim", fade=fade)

    def limit(
        self, brightness: float | None = None, *, code: int | None = None, fade: float = 0.0
    ) -> Reply:
        """Hold the light at or under a brightness or a code. A limit of 1.0 lifts it."""
        return self._ask(command="limit", brightness=brightness, code=code, fade=fade)

    def on(self, *, fade: float = 0.0) -> Reply:
        """Turn the light on, at the last level that was neither dark nor set by `dim`."""
        return self._ask(command="on", fade=fade)

    def off(self, *, fade: float = 0.0) -> Reply:
        """Shut the chip down."""
        return self._ask(command="off", fade=fade)

    def toggle(self, *, fade: float = 0.0) -> Reply:
        """`off` if the light is lit, or will be when its fade ends; and otherwise `on`."""
        return self._ask(command="toggle", fade=fade)

    def watch(self) -> Generator[Reply, None, None]:
        """Yield the state at once, and then after each change. A fade gives its start and its end.

        It raises `NoServiceError` only at first. After that, it waits for a service that stops to
        start again.
        """
        has_answered = False
        while True:
            try:
                for state in self._replies({"command": "watch"}):
                    has_answered = True
                    yield state
            except NoServiceError:
                if not has_answered:
                    raise
            time.sleep(_RECONNECT_AFTER)

    def _ask(self, **request: object) -> Reply:
        replies = self._replies(request)
        try:
            return next(replies)
        finally:
            replies.close()

    def _replies(self, request: dict[str, object]) -> Generator[Reply, None, None]:
        """Send one request, and yield each line that comes back."""
        line = json.dumps(request, default=lambda number: number.item()) + "\n"  # NumPy's
        connection, unsent, received = self._connect(), line.encode(), b""
        try:
            while True:
                try:
                    if unsent:
                        connection.sendall(unsent)
                    while b"\n" not in received and (data := connection.recv(LINE_LIMIT)):
                        received += data
                    answer, _, received = received.partition(b"\n")
                    reply: Any = json.loads(answer)
                except (OSError, ValueError) as error:
                    raise NoServiceError("the service did not answer: see its log") from error
                if not reply.pop("ok"):
                    raise (RuntimeError if reply["error"] == "link" else ValueError)(
                        reply["message"]
                    )
                yield reply
                unsent = b""
                connection.settimeout(None)  # the next change may be days away
        finally:
            connection.close()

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
        from shlex import quote  # only now, as a hotkey must start quickly

        options = "".join(f" {flag} {quote(it)}" for flag, it in self._options.items() if it)
        raise NoServiceError(
            f"no service on {' or '.join(self._paths)}: start one with"
            f" `tps6116xctl serve --chip TPS61163A --pin D18{options}`, or"
            f" `sudo systemctl start {self._unit}`"
        )
