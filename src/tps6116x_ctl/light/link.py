# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Watches the link to the chip: tries again after a failure, and checks a chip that can answer."""

from __future__ import annotations

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, cast

from tps6116x_ctl.light.fader import Fader
from tps6116x_ctl.light.requested import Output

if TYPE_CHECKING:
    from adafruit_tps6116x import TPS61195, Backlight

# Seconds. Each try can flash, so the wait doubles after each one that fails.
_FIRST_WAIT, _LONGEST_WAIT = 1.0, 60.0
_CHECK_EVERY = 2.0
_KEEPS_RESETTING = "The chip keeps resetting: check its supply, and that its LEDs are connected"

_log = logging.getLogger(__name__)


class Link:
    """``error`` is set from a failure until the chip has what was asked for.

    With ``can_check``, the chip can answer with no risk of a blink.
    """

    def __init__(self, light: Backlight, fader: Fader, can_check: bool) -> None:
        self._light, self._fader, self._can_check = light, fader, can_check
        self.error: str | None = None
        self.due: float | None = None  # when to call `check`, on the monotonic clock
        self._wait = _FIRST_WAIT  # after the next failure
        self._resets = 0  # that checks have found, in a row

    @property
    def is_shut_down(self) -> bool:
        """Whether the driver holds the chip off, as it does at zero unless there is a code 0."""
        light = self._light
        has_code_0 = light.code_for(light.min_brightness) == 1
        return not (light.enabled and (light.code or has_code_0))

    @contextmanager
    def sending(self) -> Iterator[None]:
        """Send a change in this block. A failure of the link is noted, and not raised."""
        try:
            yield
        except (RuntimeError, OSError) as error:
            self._wait = _FIRST_WAIT
            self._fail(error)
        else:
            self.succeed()

    def send(self, output: Output, seconds: float = 0, is_relative: bool = False) -> None:
        with self.sending():
            self._move_to(output, seconds, is_relative)

    def check(self, wanted: Output) -> None:
        """Send what is wanted if the chip lacks it, and otherwise see that it still has it."""
        try:
            if self.error and not (wanted.is_lit and wanted == self._fader.shown):
                self._move_to(wanted, 0, False)
            else:
                self._resets = self._resets + 1 if self._restart_if_reset() else 0
        except (RuntimeError, OSError) as error:
            self._fail(error)
            return
        if self._resets < 2 or self.is_shut_down:
            self.succeed()
        else:
            self._wait = max(self._wait, 2 * _CHECK_EVERY)
            self._back_off(_KEEPS_RESETTING)

    def _move_to(self, output: Output, seconds: float, is_relative: bool) -> None:
        if self.error and not output.is_lit:  # a start can flash, and a shutdown cannot
            output, seconds = output._replace(enabled=False), 0
        self._fader.move_to(output, seconds, is_relative)

    def _restart_if_reset(self) -> bool:
        light = self._light
        if light.interface == "smbus":
            # Read first, as a write might restart a chip that has latched a fault.
            status = cast("TPS61195", light).status
            if status.backlight_on or status.fault:
                return False
        restarts = light.restarts
        light.enabled = True
        return light.interface == "smbus" or light.restarts > restarts

    def succeed(self) -> None:
        """The chip has what was asked for, or is on its way there."""
        if self.error:
            _log.info("the chip has what was asked for again")
        self.error = None
        if not self._resets:
            self._wait = _FIRST_WAIT
        is_checked = self._can_check and not (self._fader.fade or self.is_shut_down)
        self.due = time.monotonic() + _CHECK_EVERY if is_checked else None

    def _fail(self, error: Exception) -> None:
        # EasyScale's own retries usually leave the chip shut down. Make sure, so that it is known.
        if self._light.interface != "smbus":
            with suppress(RuntimeError, OSError):
                self._light.enabled = False
        self._back_off(str(error))

    def _back_off(self, message: str) -> None:
        if not self.error:
            _log.warning("%s. The service will keep trying", message)
        self.error, self.due = message, time.monotonic() + self._wait
        self._wait = min(2 * self._wait, _LONGEST_WAIT)
