# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""JSON lines on a Unix socket. One thread serves every client, a request at a time in turn."""

import json
import os
import selectors
import socket
import stat
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from tps6116x_ctl.client import LINE_LIMIT

MOST_CLIENTS = 200  # one more, and the longest silent is dropped, a watcher last
_OWNER_AND_GROUP = 0o117  # as a umask


@contextmanager
def listening(path: Path) -> Iterator[socket.socket]:
    """Take the path, unless a live service has it, and give it up afterwards."""
    with socket.socket(socket.AF_UNIX) as listener:
        umask = os.umask(_OWNER_AND_GROUP)
        try:
            _clear_if_stale(path)
            listener.bind(str(path))
        except OSError as error:
            raise ValueError(f"cannot listen on {path}: {error.strerror or error}") from error
        finally:
            os.umask(umask)
        try:
            listener.listen(socket.SOMAXCONN)
            listener.setblocking(False)
            yield listener
        finally:
            path.unlink(missing_ok=True)


def _clear_if_stale(path: Path) -> None:
    if not os.path.lexists(path):
        return
    if not stat.S_ISSOCK(path.lstat().st_mode):
        raise ValueError(f"{path} is not a socket: choose another with --socket")
    with socket.socket(socket.AF_UNIX) as probe:
        probe.setblocking(False)
        try:
            with suppress(BlockingIOError):  # a live one whose queue is full
                probe.connect(str(path))
        except ConnectionRefusedError:
            path.unlink()
            return
    raise ValueError(f"a service is already running on {path}")


class Readable(Protocol):
    def fileno(self) -> int: ...


@dataclass(eq=False)
class _Client:
    connection: socket.socket
    received: bytes = b""
    unsent: bytes = b""
    finished: bool = False  # nothing more will be read
    event: int = 0  # that the selector waits for
    is_watching: bool = False
    news: bytes = b""  # the latest state, for a watcher that has yet to take `unsent`

    @property
    def has_request(self) -> bool:
        """Whether a request is waiting. The next one is taken only after the last reply is sent."""
        whole = b"\n" in self.received or len(self.received) >= LINE_LIMIT
        return not self.unsent and (whole or (self.finished and bool(self.received)))


class Connections:
    """Never blocks on a client, and holds at most a line, an answer and a state for each."""

    def __init__(self, listener: socket.socket, answer: Callable[[Any], dict[str, Any]]) -> None:
        self._answer = answer
        self._listener = listener
        self._clients: list[_Client] = []  # the longest silent first
        self._asking: _Client | None = None
        self._selector = selectors.DefaultSelector()
        self._selector.register(listener, selectors.EVENT_READ)

    def wake_on(self, source: Readable) -> None:
        """Make `poll` return as soon as ``source`` can be read."""
        self._selector.register(source, selectors.EVENT_READ)

    def publish(self, state: Mapping[str, object]) -> None:
        """Send the state to each watcher. One that has not been reading gets only the latest."""
        for client in [client for client in self._clients if client.is_watching]:
            client.news = _line(state)
            if client is not self._asking:  # whose turn goes on to send it
                self._exchange(client, may_read=False)

    def poll(self, timeout: float | None) -> None:
        """Wait for ``timeout`` at most, and then give each client that is ready one turn."""
        waiting = [client for client in self._clients if client.has_request]
        ready = self._selector.select(0 if waiting else timeout)
        for client in dict.fromkeys([key.data for key, _ in ready if key.data] + waiting):
            if client in self._clients:  # an earlier client's request may have led to its drop
                self._exchange(client, may_read=True)
        if any(key.fileobj is self._listener for key, _ in ready):
            self._accept()

    def _accept(self) -> None:
        try:
            connection, _ = self._listener.accept()
        except BlockingIOError:
            return
        except OSError:  # out of file descriptors
            if self._clients:
                self._make_room()
            return
        if len(self._clients) == MOST_CLIENTS:
            self._make_room()
        connection.setblocking(False)
        self._clients.append(_Client(connection))
        self._wait_for(self._clients[-1], selectors.EVENT_READ)

    def _exchange(self, client: _Client, may_read: bool) -> None:
        try:
            with suppress(BlockingIOError):
                is_due_to_send = client.has_request or client.unsent or client.news
                if may_read and not (is_due_to_send or client.finished):
                    data = client.connection.recv(LINE_LIMIT - len(client.received))
                    client.received, client.finished = client.received + data, not data
                if may_read and client.has_request:
                    self._take_request(client)
                if not client.unsent:
                    client.unsent, client.news = client.news, b""
                # Even an empty send fails if the client has gone, and not only stopped sending.
                client.unsent = client.unsent[client.connection.send(client.unsent) :]
        except OSError:
            self._drop(client)
            return
        if client.unsent or client.news:
            self._wait_for(client, selectors.EVENT_WRITE)
        elif client.received or not client.finished:
            self._wait_for(client, selectors.EVENT_READ)
        elif client.is_watching:
            self._wait_for(client, 0)  # it would always be ready to read, and keep the service busy
        else:
            self._drop(client)

    def _wait_for(self, client: _Client, event: int) -> None:
        if event != client.event:
            if client.event:
                self._selector.unregister(client.connection)
            if event:
                self._selector.register(client.connection, event, client)
            client.event = event

    def _take_request(self, client: _Client) -> None:
        self._clients.remove(client)
        self._clients.append(client)
        line, _, client.received = client.received.partition(b"\n")
        if len(line) >= LINE_LIMIT:
            reply = _refusal(f"a line may have {LINE_LIMIT} bytes at most")
            client.finished = True
        elif not line.strip():
            return
        else:
            try:
                request = json.loads(line)
            except (ValueError, RecursionError):
                reply = _refusal("that line is not JSON")
            else:
                self._asking = client
                reply = self._answer(request)
                self._asking = None
                client.is_watching |= reply["ok"] and request["command"] == "watch"
        client.unsent = _line(reply)

    def _make_room(self) -> None:
        self._drop(min(self._clients, key=lambda client: client.is_watching))

    def _drop(self, client: _Client) -> None:
        self._clients.remove(client)
        self._wait_for(client, 0)
        client.connection.close()


def _line(reply: Mapping[str, object]) -> bytes:
    return json.dumps(reply).encode() + b"\n"


def _refusal(message: str) -> dict[str, Any]:
    return {"ok": False, "error": "request", "message": message}
