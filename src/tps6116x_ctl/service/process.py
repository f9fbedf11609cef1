# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The service as a process: the signals that stop it, and the word to systemd that it is ready."""

import logging
import os
import signal
import socket

_log = logging.getLogger(__name__)


class Stop:
    """A signal ends the process at once, until ``defer`` is called."""

    def __init__(self) -> None:
        self.asked = self._deferred = False
        self.alarm, self._bell = socket.socketpair()
        self._bell.setblocking(False)
        signal.set_wakeup_fd(self._bell.fileno())
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
                signal.signal(number, self._handle)

    def defer(self) -> None:
        """From now on a signal only sets a flag and rings the alarm, so it cuts no frame short."""
        self._deferred = True

    def _handle(self, *_: object) -> None:
        again, self.asked = self.asked, True
        if not (self._deferred or again):  # a second would cut the tidying up short
            raise SystemExit(0)


def say_ready() -> None:
    """As sd_notify does. A unit of ``Type=notify`` counts as started only after this."""
    address = os.environ.get("NOTIFY_SOCKET")
    if not address:
        return
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as connection:
        try:
            connection.sendto(b"READY=1", "\0" + address[1:] if address[0] == "@" else address)
        except OSError as error:
            _log.warning("cannot tell systemd that the service is ready: %s", error)
