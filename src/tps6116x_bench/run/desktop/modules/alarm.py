# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""``alarm`` and ``microcontroller.nvm``, as in CircuitPython's port for the RP2040."""

from collections.abc import Callable, Sequence
from types import SimpleNamespace
from typing import Any, NoReturn

from tps6116x_bench import MS, SECOND
from tps6116x_bench.run.desktop import lacking
from tps6116x_bench.run.desktop.computer import BOOT_TIME, Computer
from tps6116x_bench.run.desktop.modules import clocks
from tps6116x_bench.run.hardware.circuit import Drive
from tps6116x_bench.run.hardware.system_clock import BOOT_FREQUENCY

_AWAKE_FOR = 5 * SECOND  # after each boot, in which CircuitPython waits for a host on USB
_FOR_EVER = 1e6 * SECOND
_FROZEN = (
    "The PWM pin froze during a light sleep, so the light was dark or at full scale, by chance."
    " Use time.sleep, or set the level by EasyScale, which needs no clock."
)


class DeepSleepRequest(SystemExit):
    """As on a board, it unwinds the script. As an exit, it does so from any task."""

    def __init__(self, alarms: Sequence[object]) -> None:
        super().__init__()
        self.alarms = alarms


class ByteArray:
    """Memory whose size is fixed."""

    def __init__(self, content: bytes) -> None:
        self._memory = memoryview(bytearray(content))

    def __len__(self) -> int:
        return len(self._memory)

    def __getitem__(self, index: int | slice) -> int | bytearray:
        return bytearray(self._memory[index]) if isinstance(index, slice) else self._memory[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        if not isinstance(index, slice):
            if not 0 <= value <= 255:
                raise ValueError("byte must be 0-255")
        elif len(value) != len(self._memory[index]):
            raise ValueError("Slice and value different lengths.")
        self._memory[index] = value


class Sleeper:
    """The board's sleep, and the memory that lasts through a deep one."""

    def __init__(self, host: Computer) -> None:
        self._host = host
        self.nvm, self._sleep_memory = ByteArray(b"\xff" * 4096), ByteArray(bytes(256))
        self._wake_alarm: object = None
        self._time_alarm, self._pin_alarm = _time_alarm_class(host), _pin_alarm_class(host)

    def modules(self) -> dict[str, dict[str, Any]]:
        times, pins = {"TimeAlarm": self._time_alarm}, {"PinAlarm": self._pin_alarm}
        members = {
            "time": SimpleNamespace(**times),
            "pin": SimpleNamespace(**pins),
            "sleep_memory": self._sleep_memory,
            "light_sleep_until_alarms": self._light_sleep,
            "exit_and_deep_sleep_until_alarms": self._exit,
            "__getattr__": self._member,
        }
        return {"alarm": members, "alarm.time": times, "alarm.pin": pins}

    def deep_sleep(self, alarms: Sequence[object]) -> None:
        """The RP2040 is reset when it wakes, so its clocks begin again."""
        host = self._host
        for circuit in host.board.circuits:
            circuit.check_the_level("before the deep sleep")
        self._tell("the board releases its pins, to sleep deeply")
        host.release_all()
        woken_by = self._wait_for(alarms, deaf_until=host.booted_at + _AWAKE_FOR)
        self._tell("the board wakes, and the script starts again")
        # The firmware remembers only which kind of alarm it was.
        self._wake_alarm = object.__new__(type(woken_by))
        host.booted_at = host.midnight = host.board.now
        host.board.frequency = BOOT_FREQUENCY
        host.wait(BOOT_TIME)

    def _member(self, name: str) -> object:
        if name != "wake_alarm":
            lacking.missing("alarm", name)
        return self._wake_alarm

    def _light_sleep(self, *alarms: object) -> object:
        """The clocks of PWM and PIO stop, so their pins freeze."""
        self._check(alarms)
        if not alarms:
            return None
        self._tell("the board sleeps lightly")
        for circuit in self._host.board.circuits:
            if circuit.chip.follows_pwm and 0 < circuit.chip.meter.duty < 1:
                circuit.chip.log.notes["frozen"] = _FROZEN
        for peripheral in self._host.peripherals:
            peripheral._set_clock(is_running=False)
        self._wake_alarm = self._wait_for(alarms)
        self._tell("the board wakes")
        for peripheral in self._host.peripherals:
            peripheral._set_clock(is_running=True)
        return self._wake_alarm

    def _exit(self, *alarms: object, preserve_dios: Sequence[object] = ()) -> NoReturn:
        if preserve_dios:
            raise NotImplementedError("preserve_dios")
        self._check(alarms)
        raise DeepSleepRequest(alarms)

    def _check(self, alarms: Sequence[object]) -> None:
        if not all(isinstance(it, _Alarm) for it in alarms):
            raise TypeError("Expected a kind of Alarm")
        if sum(isinstance(it, self._time_alarm) for it in alarms) > 1:
            raise ValueError("Only one alarm.time alarm can be set.")

    def _wait_for(self, alarms: Sequence[Any], deaf_until: float = 0.0) -> object:
        host = self._host
        timers = [it for it in alarms if not isinstance(it, self._pin_alarm)]
        tests = [(it._arm(), it) for it in timers]
        if deaf_until > host.board.now:
            host.wait(deaf_until - host.board.now)
            self._tell("5 s after its boot, the board sleeps, and begins to hear its alarms")
        tests += [(it._arm(), it) for it in alarms if it not in timers]
        rung: list[object] = []

        def has_rung() -> bool:
            rung.extend(alarm for test, alarm in tests if test())
            return bool(rung)

        while not has_rung():
            host.wait(_FOR_EVER, has_rung)
        for alarm in alarms:
            if isinstance(alarm, self._pin_alarm):
                host.drive(vars(alarm)["pin"]._number, Drive.FLOAT)
        return rung[0]

    def _tell(self, text: str) -> None:
        for circuit in self._host.board.circuits:
            circuit.chip.advance(circuit.now)
            circuit.chip.log.event(circuit.now, "sleep", text)


class _Alarm(lacking.Native):
    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"


def _time_alarm_class(host: Computer) -> type:
    class TimeAlarm(_Alarm):
        _listed_as = "alarm.time.TimeAlarm"
        monotonic_time = 0.0

        def __init__(self, *, monotonic_time: Any = None, epoch_time: Any = None) -> None:
            if (monotonic_time is None) == (epoch_time is None):
                raise ValueError("Supply one of monotonic_time or epoch_time")
            now = (host.board.now - host.booted_at) // MS / 1000
            if monotonic_time is None:
                monotonic_time = now + epoch_time - clocks.board_time(host)
            if monotonic_time < now:
                raise ValueError("Time is in the past.")
            self.monotonic_time = float(monotonic_time)

        def _arm(self) -> Callable[[], bool]:
            """The real-time clock rings at a whole second, after the wait's own whole seconds."""
            board = host.board
            seconds = int(max(0, self.monotonic_time - (board.now - host.booted_at) / SECOND)) + 1
            due = board.now - (board.now - host.midnight) % SECOND + seconds * SECOND
            board.clock.create_alarm(lambda: None).schedule(due - board.now)
            return lambda: board.now >= due

    return TimeAlarm


def _pin_alarm_class(host: Computer) -> type:
    class PinAlarm(_Alarm):
        _listed_as = "alarm.pin.PinAlarm"
        pin: Any = None
        value = False

        def __init__(
            self, pin: Any, *, value: bool, edge: bool = False, pull: bool = False
        ) -> None:
            host.check_free(pin)
            self.pin, self.value, self._edge, self._pull = pin, bool(value), edge, pull

        def _arm(self) -> Callable[[], bool]:
            host.drive(
                self.pin._number, Drive.PULL_UP if self._pull and not self.value else Drive.FLOAT
            )
            is_armed = not self._edge

            def has_rung() -> bool:
                nonlocal is_armed
                is_active = host.read(self.pin._number) == self.value
                is_armed = is_armed or not is_active
                return is_armed and is_active

            return has_rung

    return PinAlarm
