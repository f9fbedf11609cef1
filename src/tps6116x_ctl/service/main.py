# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``tps6116xctl serve``: starts the light, runs the loop, and ends the process."""

import logging
import os
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

from tps6116x_ctl.client import system_socket, user_socket
from tps6116x_ctl.hardware.claims import refuse_a_pin_used_twice
from tps6116x_ctl.hardware.computer import Pi, RealPi
from tps6116x_ctl.hardware.make_light import make_light, warning_about_the_wiring
from tps6116x_ctl.hardware.raspberry_pi import PI_4, read_model
from tps6116x_ctl.light.dimmer import Dimmer
from tps6116x_ctl.light.requested import Requested
from tps6116x_ctl.options.settings import Settings, Wiring
from tps6116x_ctl.service.connections import listening
from tps6116x_ctl.service.event_loop import EventLoop
from tps6116x_ctl.service.process import Stop, say_ready
from tps6116x_ctl.service.state_file import StateFile

_log = logging.getLogger(__name__)


def _virtual_pi(wiring: Wiring) -> Pi:
    try:
        from tps6116x_ctl.hardware.virtual import VirtualPi
    except ImportError as error:
        raise ValueError(
            f"--virtual needs the bench extra ({error}): pip install '.[bench]'"
        ) from error
    return VirtualPi(wiring)


def start_light(settings: Settings, pi: Pi, requested: Requested) -> Dimmer:
    # Only the light can say what the dimmest level, --min, --max and a limit come to. Where one
    # of them may apply, the light is made with the chip shut down, and the dimmer starts it.
    is_plain = requested.is_on and requested.dim is None and requested.level > 0
    at_once = is_plain and not settings.minimum and settings.maximum == requested.limit == 1
    try:
        light = make_light(settings.wiring, pi, brightness=requested.level, enabled=at_once)
        with ExitStack() as on_failure:
            on_failure.enter_context(light)  # or closing a UART might start the chip at full scale
            can_check = settings.wiring.can_be_checked
            dimmer = Dimmer(light, settings.minimum, settings.maximum, can_check)
            dimmer.begin(requested)
            on_failure.pop_all()
    except OSError as error:
        raise RuntimeError(f"cannot use the pin or the bus: {error}") from error
    return dimmer


def serve(settings: Settings) -> None:
    """Run until a signal, and then end the process."""
    stop, wiring = Stop(), settings.wiring
    logging.basicConfig(format="tps6116xctl: %(message)s", level=logging.INFO)
    for_all = os.access(os.path.dirname(system_socket(settings.name)), os.W_OK)
    path = settings.socket or Path((system_socket if for_all else user_socket)(settings.name))
    refuse_a_pin_used_twice(wiring, read_model(Path("/")) or PI_4)
    state = StateFile(settings.state)
    with listening(path) as listener:  # first, so that a second service never touches the pin
        pi = _virtual_pi(wiring) if settings.virtual else RealPi()
        dimmer = start_light(settings, pi, state.first_request(settings.restore_off))
        stop.defer()
        if warning := warning_about_the_wiring(wiring):
            _log.warning("%s", warning)
        loop = EventLoop(dimmer, listener, state, pi)
        if settings.backlight:
            loop.follow_backlight(settings.backlight)
        _log.info("serving a %s by %s on %s", wiring.chip, dimmer.interface, path)
        say_ready()
        try:
            loop.run(stop)
        finally:
            state.save()
            if pi.software_pwm:  # which cannot outlast the process, and might freeze high
                dimmer.close()
                pi.software_pwm.deinit()
            elif wiring.uart and dimmer.link.is_shut_down:  # closing the port might start the chip
                pi.catch_up()
                with suppress(RuntimeError):
                    dimmer.close()
                pi.report(at_rest=True)
    sys.stdout.flush()
    os._exit(0)  # a normal exit would run Blinka's finalizers, which can turn a PWM output off
