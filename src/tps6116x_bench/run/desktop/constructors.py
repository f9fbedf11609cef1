# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Sees each light that a script makes or releases, before the driver touches a pin."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from tps6116x_bench.run.desktop.modules.peripheral import Peripheral
from tps6116x_bench.run.desktop.platforms import Pin
from tps6116x_bench.run.lights import FIRST_ARGUMENT, Light, light_from
from tps6116x_bench.shared.chips import SPECS

_DEEPEST = 2  # wrappers around a pin


def watch_constructors(
    driver: Any, made: Callable[[Light], None], released: Callable[[Light], None]
) -> None:
    """Give each chip's class a constructor of its own, as some inherit another chip's."""

    def announcing(chip: str, construct: Callable[..., None]) -> Callable[..., None]:
        @wraps(construct)
        def __init__(light: Any, *args: Any, **options: Any) -> None:
            first = {FIRST_ARGUMENT: args[0]} if args else {}
            wiring = light_from(chip, first | options, _pins_in)
            made(wiring)
            construct(light, *args, **options)
            light._bench_wiring = wiring  # only now, as a constructor that fails calls deinit

        return __init__

    # The project's own copy of the driver may lack a class.
    classes = {name: getattr(driver, name) for name in SPECS if hasattr(driver, name)}
    originals = {name: cls.__init__ for name, cls in classes.items()}
    for name, cls in classes.items():
        cls.__init__ = announcing(name, originals[name])
    if classes and (release := getattr(getattr(driver, "Backlight", None), "deinit", None)):

        @wraps(release)
        def deinit(light: Any) -> None:
            if wiring := vars(light).pop("_bench_wiring", None):
                released(wiring)
            release(light)

        driver.Backlight.deinit = deinit


def _pins_in(thing: Any, depth: int = _DEEPEST) -> set[int]:
    if isinstance(thing, Pin):
        return {thing._number}
    if isinstance(thing, Peripheral):
        return set(thing._pins[:1])
    members = getattr(thing, "__dict__", {}).values() if depth else ()
    return {pin for member in members for pin in _pins_in(member, depth - 1)}
