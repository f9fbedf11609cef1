# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Random commands, writes, restarts and failures, against a model of what the panel must show."""

import errno
import random

import pytest

EVENTS = [
    *("set", "no wake", "down", "zero", "limit", "lift", "dim", "undim", "off", "on", "toggle"),
    *("restart", "reboot", "write", "power off", "power on", "glitch", "dip", "refusal"),
]
IN_A_GLITCH = ["set", "no wake", "zero", "limit", "lift", "undim", "off", "on"]
SETTLED = 0.4  # seconds, in which any fade ends


class Model:
    """What was asked for. Levels are in thousandths, and each that is used is over the floor."""

    def __init__(self):
        self.level, self.limit, self.dim, self.is_on = 500, 1000, 1000, True
        self.held, self.power_is_off = 0, False

    @property
    def shown(self):
        return min(self.level, self.limit, self.dim) * self.is_on

    def wake(self):
        self.is_on, self.dim, self.power_is_off = True, 1000, False

    def take(self, level, is_absolute):
        """A level at the limit gives way to a higher one that the limit held back."""
        self.held = 0 if is_absolute else self.held
        self.level = level
        if level >= self.limit < 1000:
            self.level = self.held = max(level, self.held)


def a_command(event, dice, service, model):
    """Do one thing to both, and return whether it may light a screen that is off."""
    # No level is near enough to a limit for the size of a code to matter.
    value, fade = dice.randrange(200, 1001, 200), dice.choice([0, 0, 0.02, 0.2])
    share = {"brightness": value / 1000, "fade": fade}
    if event == "toggle":
        service.try_to("toggle", fade=fade)
        event = "off" if model.shown else "on"
    elif event in ("off", "on", "undim"):
        service.try_to(event, fade=fade)
    elif event in ("set", "no wake"):
        service.try_to("set", **share, wake=event == "set")
        model.take(value, is_absolute=True)
    elif event in ("limit", "lift"):
        limit = value - 100 if event == "limit" else 1000
        model.held = 0 if limit > model.limit or model.level > limit else model.held
        model.limit = limit
        model.take(model.level, is_absolute=False)
        service.try_to("limit", brightness=limit / 1000, fade=fade)
    elif event == "zero":
        wake = dice.random() < 0.5
        service.try_to("set", brightness=0, wake=wake)
        model.dim = 1000 if wake else model.dim
    else:
        service.wait(SETTLED)  # what these do depends on what is shown
        event = a_change_from_rest(event, value, fade, service, model)
    if event in ("set", "on"):
        model.wake()
    elif event in ("off", "zero"):
        model.is_on = False
    elif event == "undim":
        model.dim = 1000
    return event in ("set", "on")


def a_change_from_rest(event, value, fade, service, model):
    """Return the command that it comes to."""
    if event == "dim":
        service.ask("dim", brightness=value / 1000, fade=fade)
        model.dim = min(model.dim, value)
    elif event == "down" and (model.shown > 300 or not model.is_on):
        before = service.ask("get")["brightness"]
        service.ask("set", brightness=-0.2, relative=True, fade=fade)
        if model.is_on:
            model.take(1000 * before - 200, is_absolute=False)
            return "set"
    elif event == "write":
        service.write(brightness=value)
        model.take(value, is_absolute=False)
        return "no wake" if model.power_is_off else "set"
    elif event.startswith("power"):
        model.power_is_off = event == "power off"
        service.write(bl_power=4 * model.power_is_off)
        return event.removeprefix("power ")
    return event


def a_random_event(dice, service, model):
    event = dice.choice(EVENTS)
    if event in ("restart", "reboot"):
        getattr(service, event)()
        model.power_is_off = False
        if event == "reboot":
            model.wake()
    elif event == "glitch":
        service.cut_the_link()
        for _ in range(2):
            a_command(dice.choice(IN_A_GLITCH), dice, service, model)
            service.wait(dice.choice([0.01, 1.5]))
        service.cut_the_link(False)
        service.wait(9)
    elif event == "dip":
        service.wait(SETTLED)
        service.rig.chip.brown_out(service.rig.now)
        service.wait(4.5)
    elif event == "refusal":
        service.device.refusal = OSError(errno.ENXIO, "No such device or address")
        a_command(dice.choice(IN_A_GLITCH), dice, service, model)
        service.wait(0.3)
        service.device.refusal = None
    else:
        return a_command(event, dice, service, model)
    return True


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    ("chip", "wiring"), [("TPS61163A", "ack"), ("TPS61165", "ack"), ("TPS61195", "smbus")]
)
def test_the_panels_real_current_follows_the_model(virtual_service, chip, wiring, seed):
    dice, service, model = random.Random(seed), virtual_service(chip=chip, wiring=wiring), Model()
    code_size = 62 if chip == "TPS61165" else 4  # the largest step between two codes
    for _ in range(60):
        was_dark = not (model.is_on or service.ask("get")["fading"])
        seen, was_power_off = len(service.rig.log.currents), model.power_is_off
        may_light = a_random_event(dice, service, model)
        if was_dark and not may_light:
            assert [current for _, current in service.rig.log.currents[seen:] if current] == []
        if dice.random() < 0.3 and not was_power_off:
            continue  # so that the next event meets a fade
        service.wait(SETTLED)
        state = service.ask("get")
        assert 1000 * service.share == pytest.approx(model.shown, abs=code_size)
        assert 1000 * service.share <= model.limit + 1e-6
        assert service.rig.log.current == pytest.approx(state["current"] * state["enabled"])
        assert 1000 * state["level"] == pytest.approx(model.level)
        assert (state["limit"], state["link_error"]) == (model.limit / 1000, None)
        if model.power_is_off:
            assert service.device.shows[1] == 4
        else:
            assert service.device.shows == (round(1000 * state["brightness"] * state["enabled"]), 0)
