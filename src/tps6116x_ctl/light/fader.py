# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Takes the light to an output, at once or in a fade that the service's loop steps."""

from __future__ import annotations

import time
from collections.abc import Generator
from typing import TYPE_CHECKING, NamedTuple

from tps6116x_ctl.light.requested import Output

if TYPE_CHECKING:
    from adafruit_tps6116x import Backlight


class Fade(NamedTuple):
    output: Output
    steps: Generator[float, None, None]
    ends: float  # on the monotonic clock
    is_relative: bool  # it came from a change by some amount

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.ends - time.monotonic())


class Fader:
    """A fade from or to the dark runs from or to ``floor``, the dimmest level that is allowed.

    A failure of the link is raised, and ends any fade.
    """

    def __init__(self, light: Backlight, floor: float) -> None:
        self._light, self._floor = light, floor
        self.fade: Fade | None = None
        self.due: float | None = None  # when to call `advance`, on the monotonic clock

    @property
    def shown(self) -> Output:
        return Output(self._light.brightness, self._light.enabled)

    @property
    def output(self) -> Output:
        """What is shown, or will be when the fade ends."""
        return self.fade.output if self.fade else self.shown

    def move_to(self, output: Output, seconds: float, is_relative: bool = False) -> None:
        light, fade = self._light, self._stop()
        is_fading_out = fade and not (fade.output.is_lit or output.is_lit)
        if is_fading_out and light.code == light.code_for(self._floor):
            seconds = 0  # or fades to the dark, each taking over from the last, would never end
        if not (output.is_lit or light.enabled):
            output, seconds = output._replace(enabled=False), 0  # because any start can flash
        if not (seconds and (output.is_lit or self.shown.is_lit)):
            self._set_output(output)
            return
        # Both branches send a frame, so that the reply can report a link that has failed.
        if self.shown.is_lit:
            light.enabled = True
        else:
            self._set_output(Output(light.brightness_for(light.code_for(self._floor))))
        steps = light.fade_steps(output.level if output.is_lit else self._floor, seconds)
        self.fade = Fade(output, steps, time.monotonic() + seconds, is_relative)
        self.advance()

    def lower_the_fade_out(self, level: float, seconds: float) -> None:
        """Have a fade to the dark pass a lit level within those seconds, and still end on time."""
        if not (fade := self.fade) or seconds >= fade.seconds_left:
            return

        def steps() -> Generator[float, None, None]:
            if seconds:
                yield from self._light.fade_steps(level, seconds)
            else:
                self._set_output(Output(level))
            yield from self._light.fade_steps(self._floor, fade.seconds_left)

        self._stop()
        self.fade = fade._replace(steps=steps())
        self.advance()

    def keep_for_later(self, output: Output) -> None:
        """Change the level that is kept by a light that is dark or fading out, and move no pin."""
        if self.fade:
            self.fade = self.fade._replace(output=output)
        elif output.level and not self._light.enabled:
            self._light.brightness = output.level

    def advance(self) -> None:
        """Send the next step of the fade."""
        if not (fade := self.fade):
            return
        self.fade = self.due = None
        wait = next(fade.steps, None)
        if wait is None:
            self._set_output(fade.output)
        else:
            self.fade, self.due = fade, time.monotonic() + wait

    def _stop(self) -> Fade | None:
        fade, self.fade, self.due = self.fade, None, None
        if fade:
            fade.steps.close()
        return fade

    def _set_output(self, output: Output) -> None:
        light = self._light
        if not output.enabled:
            light.enabled = False
        code = light.code_for(output.level)
        if light.brightness_for(code) == output.level:
            light.code = code  # which no rule of `brightness` can round
        else:
            light.brightness = output.level
        if output.enabled and not light.enabled:
            light.enabled = True
