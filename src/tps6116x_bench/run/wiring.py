# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Gives each light that a script makes a virtual chip, wired as its arguments and the flags say.

A script may also drive a chip without the driver. So until it makes a light, a default chip stands
on the pin that the flags name, or on the board's usual pin.
"""

from dataclasses import dataclass, replace
from math import inf

from tps6116x_bench import BenchError
from tps6116x_bench.run.hardware.circuit import OPEN_DRAIN_RISE_TIME, Circuit
from tps6116x_bench.run.hardware.rp2040 import Board
from tps6116x_bench.run.lights import UNKNOWN, Light
from tps6116x_bench.run.options import Faults, Setup
from tps6116x_bench.shared.chips import SPECS, Options, Protocol, TPS61195Chip, make_chip
from tps6116x_bench.shared.chips.log import Log

_DEFAULT_CHIP = "TPS61163A"
_SMBUS_CHIP = "TPS61195"
_LONGEST_TIMELINE = 5_000  # events or frames, where only the text report needs them
_PRESSED = "--press is for a button's pin: to ground the chip's own, use --shorted"


@dataclass(eq=False)
class Wired:
    """A virtual chip, and what the report says of its wiring."""

    circuit: Circuit
    taken: list[str]  # from the script, in words
    is_judged: bool  # false for the lights that --pin does not pick
    is_assumed: bool  # neither the script nor a flag gave its pin


class Wiring:
    """Listens to a runner. Afterwards, `judged` gives the chips for the report."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._lights: dict[object, Wired] = {}  # by `_identity`, in the order of their making
        self._stand_in_for: Light | None = None  # the light that the default chip is modelled on
        # --chip and the resistor describe the lights of one class: the one named, or the first.
        self._flagged_class = setup.chip if setup.chip in setup.source.called_chips else None
        self._pin_flags_are_used = False
        self.has_unknown_pins = False  # the script passed a pin that the bench cannot see
        source = setup.source
        if _SMBUS_CHIP in source.chips and not source.passes_en:
            first = _SMBUS_CHIP  # which answers a scan of the bus before the light is made
        else:
            first = next(iter(source.chips), _DEFAULT_CHIP)
        if setup.faults.of_the_chip.open_strings and _SMBUS_CHIP not in (setup.chip, *source.chips):
            raise BenchError("only the TPS61195 reports an open string: add --chip TPS61195")
        default = self._plan(Light(first), has_flags=True)
        if not source.chips:
            default.taken[:] = [it for it in default.taken if it != first]
        self._default: Wired | None = default
        if not default.is_assumed:
            self._refuse_a_pressed_pin(default)

    def begin(self, board: Board) -> None:
        self._board, self._history = board, board.record()
        default = self._default
        # The default chip waits outside if its pin is a button's, or if it must not answer yet.
        is_held_off = default and default.circuit.pin is None and self._setup.source.passes_en
        if default and not (self._is_pressed(default) or is_held_off):
            self._attach(default)

    def made(self, light: Light) -> None:
        self.has_unknown_pins |= UNKNOWN in (
            light.pin,
            light.pwm_pin,
            light.sense_pin,
            light.gate_pin,
        )
        if known := self._lights.get(_identity(light)):
            self._add_pins(known.circuit, light)
            known.circuit.is_in_use = True
        elif "pin" in self._setup.flagged_pins:
            self._made_under_a_pin_flag(light)
        else:
            self._flagged_class = self._flagged_class or light.chip
            self._wire(light, has_flags=light.chip == self._flagged_class)

    def released(self, light: Light) -> None:
        if wired := self._lights.get(_identity(light)):
            wired.circuit.check_the_level("at deinit()")
            wired.circuit.is_in_use = False

    @property
    def has_lights(self) -> bool:
        return bool(self._lights)

    def judged(self) -> list[Wired]:
        lights = [wired for wired in self._lights.values() if wired.is_judged]
        if lights or not self._default:
            return lights
        self._refuse_a_pressed_pin(self._default)
        if self._default.circuit not in self._board.circuits:
            self._attach(self._default)
            self._default.circuit.finish()
        return [self._default]

    def logs(self) -> list[Log]:
        return [circuit.chip.log for circuit in self._board.circuits]

    def pins_driven_high(self, before: float) -> list[int]:
        return sorted(pin for pin, at in self._history.first_highs.items() if at < before)

    def _made_under_a_pin_flag(self, light: Light) -> None:
        """The flag picks the light on its pin. If there is none, it moves the first light there."""
        is_picked = light.pin in (self._setup.flagged_pins["pin"], UNKNOWN)
        if is_picked and self._default:
            displaced = self._stand_in_for
            self._wire(light, has_flags=True)
            if displaced and _identity(displaced) not in self._lights:
                self._wire(displaced, has_flags=False, is_judged=False)
            return
        if self._default and not self._stand_in_for:
            self._drop_the_default()
            self._stand_in_for, self._default = light, self._plan(light, has_flags=True)
            self._attach(self._default)
        if light.pin is not None or light != self._stand_in_for:  # or else that is its chip
            self._wire(light, has_flags=False, is_judged=False)

    def _wire(self, light: Light, has_flags: bool, is_judged: bool = True) -> None:
        wired = self._lights[_identity(light)] = self._plan(light, has_flags, is_judged)
        self._pin_flags_are_used |= has_flags
        self._refuse_a_pressed_pin(wired)
        circuit, default = wired.circuit, self._default and self._default.circuit
        if default and is_judged and isinstance(default.chip, TPS61195Chip):
            if not isinstance(circuit.chip, TPS61195Chip):
                self._attach(wired)  # and the default stays on the bus, for a later light
                return
            if default.chip.transfers and default.pin == circuit.pin:
                # The script has talked to it already, so it keeps its registers.
                default.bus, default.chip.full_scale = circuit.bus, circuit.chip.full_scale
                wired.circuit, self._default = default, None
                return
        if is_judged:
            self._drop_the_default()
            self._history.settled.add(circuit.pin)
        self._attach(wired)

    def _attach(self, wired: Wired) -> None:
        self._board.attach(wired.circuit)
        wired.circuit.begin(self._history)

    def _drop_the_default(self) -> None:
        if self._default and self._default.circuit in self._board.circuits:
            self._board.detach(self._default.circuit)
        self._default = None

    def _add_pins(self, circuit: Circuit, light: Light) -> None:
        """A light that is made again is the same chip, which may now be given more of its pins."""
        if circuit.pwm_pin is None and light.pwm_pin not in (None, UNKNOWN):
            assert light.pwm_pin is not None
            circuit.wire_pwm(light.pwm_pin)
        if circuit.sense_pin is None and light.sense_pin != UNKNOWN:
            circuit.sense_pin = light.sense_pin
        if circuit.gate_pin is None and light.gate_pin != UNKNOWN:
            circuit.gate_pin = light.gate_pin

    def _is_pressed(self, wired: Wired) -> bool:
        pins = (*wired.circuit.fed_pins, wired.circuit.pwm_pin, wired.circuit.gate_pin)
        return any(press.pin in pins for press in self._setup.presses)

    def _refuse_a_pressed_pin(self, wired: Wired) -> None:
        if self._is_pressed(wired):
            raise BenchError(_PRESSED)

    def _plan(self, light: Light, has_flags: bool, is_judged: bool = True) -> Wired:
        """A circuit for the light, in which a flag overrides the script."""
        setup = self._setup
        name = setup.chip if has_flags and setup.chip else light.chip
        protocol = SPECS[name].protocol
        if protocol is not SPECS[light.chip].protocol:  # only its pin can carry over
            keeps_pin = protocol is not Protocol.SMBUS and light.pin is not None
            light = Light(name, light.pin if keeps_pin else UNKNOWN)
        flagged = setup.flagged_pins if has_flags and not self._pin_flags_are_used else {}
        if protocol is Protocol.TWO_BYTES and "pwm_pin" in flagged:
            raise BenchError(f"the {name} takes PWM on CTRL: use --pin, not --pwm-pin")

        taken = [] if has_flags and setup.chip else [name]
        pins = self._choose_pins(light, flagged, taken)
        is_assumed = "pin" not in pins
        pins.setdefault("pin", None if protocol is Protocol.SMBUS else setup.platform.default_pin)
        if len(set(pins.values())) < len(pins):
            raise BenchError("--pin, --pwm-pin and --sense-pin must be different pins")
        ohms = setup.ohms if has_flags else None
        if light.ohms and not ohms:
            taken.append(f"{light.ohms:g} ohms")
        if setup.board == "pi" and not setup.is_board_flagged:
            taken.append("a Raspberry Pi")

        faults = setup.faults if is_judged else Faults(Options())
        chip = make_chip(name, replace(faults.of_the_chip, ohms=ohms or light.ohms))
        chip.log.keeps_edges = setup.needs_edges
        chip.log.longest = inf if setup.needs_edges or setup.needs_json else _LONGEST_TIMELINE
        circuit = Circuit(chip, pins["pin"], pins.get("pwm_pin"), pins.get("sense_pin"))
        circuit.gate_pin = pins.get("gate_pin")
        circuit.rise_time, circuit.shorted = faults.rise_time, faults.shorted
        circuit.pulled_down, circuit.pulled_up = faults.pulled_down, faults.pulled_up
        if light.is_open_drain_uart and not circuit.rise_time:
            circuit.rise_time = OPEN_DRAIN_RISE_TIME
        # A light that passes no PWM pin has it tied high. A TPS61195's DPWM is never passed with
        # its bus, and a script without the driver passes nothing.
        circuit.finds_pwm = light.bus is not None or UNKNOWN in (light.pin, light.pwm_pin)
        if isinstance(chip, TPS61195Chip) and light.bus is not None:
            chip.strap_for_smbus()
            circuit.bus = None if light.bus == UNKNOWN else light.bus
        return Wired(circuit, taken, is_judged, is_assumed)

    def _choose_pins(
        self, light: Light, flagged: dict[str, int | None], taken: list[str]
    ) -> dict[str, int | None]:
        """Choose the flags' pins, and then the script's that are free. Add them to `taken`."""
        pins = dict(flagged)
        enable = "CTRL" if SPECS[light.chip].protocol is Protocol.TWO_BYTES else "EN"
        sense = "RX" if light.is_open_drain_uart else "sense"
        labels = {"pin": enable, "pwm_pin": "PWM", "sense_pin": sense, "gate_pin": "the gate"}
        for role, label in labels.items():
            number = getattr(light, role)
            is_given = number != UNKNOWN and (number is not None or role == "pin")
            if is_given and role not in pins and number not in pins.values():
                pins[role] = number
                taken.append(f"{label} on {self._setup.name_of(number)}")
        return pins


def _identity(light: Light) -> object:
    """A key that is equal for two lights on one chip: the EN pin, or else the other wiring."""
    return (light.pwm_pin, light.bus) if light.pin is None else light.pin
