# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The pins and PWM channels that the lines of ``config.txt`` give away.

The facts are from the README of Raspberry Pi's overlays. An overlay that is not known here counts
only for the pins that its parameters name.
"""

import re
from collections.abc import Iterable, Iterator

from tps6116x_ctl.hardware.claims import Claim, Function
from tps6116x_ctl.hardware.raspberry_pi import HEADER, Model
from tps6116x_ctl.install.config_txt import Config, Overlay

DPI_PANEL = re.compile(r"vc4-kms-(dpi-.+|kippah-7inch)")

_ROUTING = ("pwm", "pwm-2chan")  # the overlays that put PWM on pins
_I2S = range(18, 22)
_SOUND_CARD = re.compile(
    r"(hifiberry|iqaudio|allo|justboom|pifi|adau|akkordion|merus|ghost-amp|i-sabre|max98357a|pibell"
    r"|pisound|rpi-(proto|digiamp)|udrc|draws|ugreen).*|.*(audio|dac|i2s|codec|cirrus|soundcard"
    r"|voicecard).*"
)
_PADDED_565 = (*range(9), *range(12, 18), *range(20, 25))
_PADDED_666 = (*range(10), *range(12, 18), *range(20, 26))
_DPI_FORMATS = {  # by the parameter that chooses one
    "rgb565": range(20),
    **dict.fromkeys(("rgb565-padhi", "mzp280"), _PADDED_565),
    **dict.fromkeys(("rgb666-padhi", "bgr666-padhi"), _PADDED_666),
    **dict.fromkeys(("rgb888", "bgr888"), HEADER),
}
# The pins that an overlay always takes, by a pattern for its name. The first match counts.
_FIXED: dict[str, tuple[Function | None, Iterable[int]]] = {
    r".*hyperpixel.*|dpi24": (None, HEADER),
    r"dpi18cpadhi": (None, _PADDED_666),
    r"dpi18": (None, range(22)),
    r".*vga666": (None, range(2, 22)),
    r"disable-bt|miniuart-bt": ("uart", (14, 15)),
    r"i2c-(rtc|sensor|mux|fan)": ("i2c", (2, 3)),
    _SOUND_CARD.pattern: (None, _I2S),
}
# The GPIOs of each SPI bus, and then its chip selects.
_SPI = {
    0: ((9, 10, 11), (8, 7)),
    1: ((19, 20, 21), (18, 17, 16)),
    3: ((1, 2, 3), (0, 24)),
    4: ((5, 6, 7), (4, 25)),
    5: ((13, 14, 15), (12, 26)),
    6: ((19, 20, 21), (18, 27)),
}
_SPI_ON_A_PI_5 = _SPI | {2: _SPI[3], 3: _SPI[4]}
# The SDA of each I2C bus, unless a parameter such as pins_4_5 moves it. SCL is the next GPIO.
_I2C = {0: 0, 1: 2, 3: 4, 4: 8, 5: 12, 6: 22}
_I2C_ON_A_PI_5 = {0: 0, 1: 2, 2: 4, 3: 6}
_NAMES_A_PIN = re.compile(r".*(gpio|pin)(\d|_sda|_scl|_a|_b)?|interrupt|(pen)?irq|reset")
_DEFAULT_PINS = {
    "pwm": {"pin": 18},
    "pwm-2chan": {"pin": 18, "pin2": 19},
    "pwm-gpio": {"gpio": 4},
    "pwm-gpio-fan": {"fan_gpio": 18},
    "gpio-fan": {"gpiopin": 12},
    "gpio-led": {"gpio": 19},
    "gpio-poweroff": {"gpiopin": 26},
    "gpio-shutdown": {"gpio_pin": 3},
    "gpio-key": {"gpio": 3},
    "i2c-gpio": {"i2c_gpio_sda": 23, "i2c_gpio_scl": 24},
    "pps-gpio": {"gpiopin": 18},
    "rotary-encoder": {"pin_a": 4, "pin_b": 17},
    **{name: {"gpio_pin": 18} for name in ("gpio-ir", "gpio-ir-tx", "pwm-ir-tx")},
    **{name: {"gpiopin": 4} for name in ("w1-gpio", "w1-gpio-pi5", "w1-gpio-pullup", "dht11")},
}
_BASE: dict[str, tuple[Function | None, Iterable[int]]] = {
    **dict.fromkeys(("i2c", "i2c_arm", "i2c1"), ("i2c", (2, 3))),
    **dict.fromkeys(("i2c_vc", "i2c0"), ("i2c", (0, 1))),
    **dict.fromkeys(("enable_uart", "uart0", "uart0_console"), ("uart", (14, 15))),
    "i2s": (None, _I2S),
    "spi": (None, range(7, 12)),
}


def routing_overlay(config: Config) -> Overlay | None:
    """The one that puts PWM on pins for programs to use. A later one replaces an earlier's pins."""
    return next((it for it in reversed(config.overlays) if it.name in _ROUTING), None)


def routed_pins(config: Config) -> set[int | None]:
    """The GPIOs that have PWM from the `routing_overlay`."""
    return {claim.pin for claim in claims_in(config) if claim.function == "pwm"}


def claims_in(config: Config) -> Iterator[Claim]:
    def claim(line: str, pins: Iterable[int], function: Function | None) -> Iterator[Claim]:
        return (Claim(f"`{line}` in config.txt", pin, function) for pin in pins)

    has_own_spi0 = any(it.name.startswith("spi0-") for it in config.overlays)
    for key, setting in config.settings.items():
        if key in _BASE and setting.is_on and not (key == "spi" and has_own_spi0):
            yield from claim(setting.line, _BASE[key][1], _BASE[key][0])
        elif key.endswith("_led_gpio") and setting.value.isdecimal():
            yield from claim(setting.line, [int(setting.value[:9])], None)
    for line in config.gpio_lines:
        for first, last in re.findall(r"(\d{1,9})(?:-(\d{1,9}))?", line.split("=")[1]):
            yield from claim(line, HEADER[int(first) : int(last or first) + 1], None)
    routing = routing_overlay(config)
    for overlay in config.overlays:
        if overlay is routing or overlay.name not in _ROUTING:
            function, pins = _fixed_pins(overlay, config.model)
            yield from _pwm_channels(overlay)
            yield from claim(overlay.line, pins, function)
            yield from _named_pins(overlay, config.model)


def _owner(overlay: Overlay, parameter: str) -> str:
    setting = overlay.parameters.get(parameter)
    if setting and setting.line != overlay.line:
        return f"`{overlay.line}` and its `{setting.line}` in config.txt"
    return f"`{overlay.line}` in config.txt"


def _numbers(overlay: Overlay) -> dict[str, int]:
    values = {key: setting.value for key, setting in overlay.parameters.items()}
    return {key: int(value) for key, value in values.items() if re.fullmatch(r"[0-9]{1,9}", value)}


def _chosen_pair(overlay: Overlay, first: int) -> tuple[int, int]:
    """The pins that a parameter such as pins_18_19 chooses, or else `first` and the next."""
    for key in overlay.parameters:
        if (found := re.fullmatch(r"pins_(\d\d?)_\d+", key)) and overlay.is_on(key):
            first = int(found[1])
    return first, first + 1


def _fixed_pins(overlay: Overlay, model: Model) -> tuple[Function | None, Iterable[int]]:
    is_pi_5, numbers = model.generation == 5, _numbers(overlay)
    for pattern, found in _FIXED.items():
        if re.fullmatch(pattern, overlay.name):
            return found
    if DPI_PANEL.fullmatch(overlay.name):
        formats = [pins for key, pins in _DPI_FORMATS.items() if overlay.is_on(key)]
        return None, formats[-1] if formats else range(22)
    if not (bus := re.fullmatch(r"(uart|i2c|spi)(\d)(?:-(\d)cs)?(?:-pi5)?", overlay.name)):
        return None, ()
    number = int(bus[2])
    if bus[1] == "spi":
        pins, selects = (_SPI_ON_A_PI_5 if is_pi_5 else _SPI).get(number, ((), ()))
        used = enumerate(selects[: int(bus[3] or 2)])
        return None, (*pins, *(numbers.get(f"cs{index}_pin", pin) for index, pin in used))
    if bus[1] == "i2c":
        sda = (_I2C_ON_A_PI_5 if is_pi_5 else _I2C).get(number)
        return "i2c", () if sda is None else _chosen_pair(overlay, sda)
    tx = numbers.get(f"txd{number}_pin", ({1: 14} | model.uart_pins).get(number))
    if tx is None:
        return None, ()
    flow_control = (tx + 2, tx + 3) if overlay.is_on("ctsrts") else ()
    return "uart", (tx, tx + 1, *flow_control)


def _pwm_channels(overlay: Overlay) -> Iterator[Claim]:
    """Those that a kernel driver takes, whichever pins they are on."""
    if overlay.name == "audremap":
        for channel, pin in enumerate(_chosen_pair(overlay, 12)):
            yield Claim(_owner(overlay, ""), pin, channel=channel)
    elif overlay.is_on("backlight-pwm"):
        numbers = _numbers(overlay)
        pin = numbers.get("backlight-pwm-gpio", 18)
        channel = numbers.get("backlight-pwm-chan", 0)
        yield Claim(_owner(overlay, "backlight-pwm"), pin, channel=channel)


def _named_pins(overlay: Overlay, model: Model) -> Iterator[Claim]:
    given = {key: pin for key, pin in _numbers(overlay).items() if _NAMES_A_PIN.fullmatch(key)}
    is_routing = overlay.name in _ROUTING
    for key, pin in (_DEFAULT_PINS.get(overlay.name, {}) | given).items():
        has_a_channel = is_routing or overlay.name == "pwm-ir-tx"
        channel = model.pwm_channels.get(pin) if has_a_channel else None
        if not re.fullmatch(r"[tr]xd\d_pin", key):  # which `_fixed_pins` has, as a UART's
            yield Claim(_owner(overlay, key), pin, "pwm" if is_routing else None, channel)
