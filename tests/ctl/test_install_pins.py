# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Who has a pin or a PWM channel: the wiring, another light, config.txt or the kernel."""

import re

import pytest
from installing import files_in
from pi_image import PI_3, PI_4, PI_5, channel_of

CHIP = "install --chip TPS61163A"
DPI = "dtoverlay=vc4-kms-dpi-generic"


def refusal(image, command):
    before = files_in(image.root)
    status, out, err = image.run(command)
    assert (status, out, files_in(image.root)) == (2, "", before)
    return err


def warnings(image, command):
    status, out, err = image.run(command)
    assert (status, err) == (0, "")
    return [line for line in out.splitlines() if line.startswith("Warning")]


@pytest.mark.parametrize(
    ("model", "options", "owner"),
    [
        (PI_4, "--pin D10 --ack --sense MOSI", "--pin D10"),
        (PI_4, "--pin GPIO18 --pwm-enable 18", "--pin D18"),
        (PI_3, "--uart /dev/ttyAMA0 --gate TX", "the TX of --uart"),
        (PI_4, "--uart /dev/ttyAMA5 --gate D13", "the RX of --uart"),
        (PI_5, "--uart /dev/ttyAMA4 --gate D12", "the TX of --uart"),
        (PI_4, "--chip TPS61195 --pin D3", "--scl SCL"),
    ],
)
def test_a_wiring_cannot_use_a_pin_twice(image, model, options, owner):
    image.become(model, "gpio=17=ip")
    err = refusal(image, f"{CHIP} {options}")
    assert (f"taken by {owner}" in err, err.split()[-1]) == (True, "D22")


@pytest.mark.parametrize(
    ("first", "second", "words"),
    [
        ("--pin D18", "--pin 18", "--pin D18 of tps6116x: use a free pin, such as D17"),
        ("--uart /dev/ttyAMA0 --gate D17", "--pin RX", "such as D22"),
        ("--uart /dev/ttyAMA0", "--uart /dev/serial0", "the TX of --uart /dev/ttyAMA0"),
        ("--uart /dev/ttyAMA10", "--uart /dev/ttyAMA10", "is taken by tps6116x"),
        ("--pwm D18", "--pwm D12", "channel 0, which is taken by --pwm D18 of tps6116x: use D13"),
        ("--chip TPS61195", "--chip TPS61195 --address 0x2C", "the address 0x2C"),
    ],
)
def test_a_second_light_cannot_have_what_the_first_has(image, first, second, words):
    image.become(PI_4)
    assert warnings(image, f"{CHIP} {first}") == []
    assert words in refusal(image, f"{CHIP} --name keys {second}")


def test_two_lights_share_a_bus(image):
    image.become(PI_4, "dtparam=i2c_arm=on\ndtoverlay=i2c-rtc,ds3231")
    for more in ("", "--name keys --address 0x2D"):
        assert warnings(image, f"install --chip TPS61195 {more}") == []


@pytest.mark.parametrize(
    ("config", "taken", "free"),
    [
        (DPI, 21, 22),
        (f"{DPI}\ndtparam=rgb666-padhi", 25, 18),
        (f"{DPI},backlight-gpio=26", 26, 27),
        ("dtoverlay=hifiberry-dac", 18, 17),
        ("dtoverlay=googlevoicehat-soundcard", 21, 22),
        ("dtparam=i2s=on", 19, 17),
        ("dtoverlay=audremap,pins_18_19", 19, 12),
        ("dtoverlay=pwm-2chan", 19, 13),
        ("dtoverlay=pwm-ir-tx", 18, 17),
        ("enable_uart=1", 15, 16),
        ("dtoverlay=uart5", 13, 14),
        ("dtoverlay=uart4,ctsrts", 11, 12),
        ("dtparam=i2c_arm=on", 3, 4),
        ("dtoverlay=i2c6,pins_22_23", 23, 24),
        ("dtoverlay=i2c-gpio,i2c_gpio_sda=5,i2c_gpio_delay_us=9", 24, 9),
        ("dtparam=spi=on", 10, 12),
        ("dtoverlay=spi1-2cs,cs0_pin=26", 17, 18),
        ("gpio=9,22-24=op,dh", 23, 25),
        ("dtoverlay=gpio-fan,gpiopin=18,temp=17", 18, 12),
        ("dtoverlay=w1-gpio", 4, 17),
        ("dtoverlay=ads7846,penirq=25,cs=1", 25, 1),
        ("dtparam=act_led_gpio=16", 16, 17),
    ],
)
def test_a_line_that_has_the_pin_is_quoted_with_a_pin_that_would_do(image, config, taken, free):
    image.become(PI_4, f"{config}\n[pi5]\ngpio=0-27=ip")
    (warning,) = warnings(image, f"{CHIP} --pin D{taken}")
    assert f"`{config.splitlines()[0]}`" in warning
    for pin in (f"D{free}", re.findall(r"D\d+", warning)[-1]):
        assert warnings(image, f"{CHIP} --pin {pin}") == []


@pytest.mark.parametrize(
    ("config", "pin", "cure"),
    [
        ("dtoverlay=pwm,pin=12,func=4", "D18", "use D13 or D19"),
        ("dtoverlay=pwm-ir-tx", "D18", "use D13 or D19"),
        ("dtoverlay=pwm,pin=19,func=2\ndtparam=i2s=on", "D13", "use D12"),
        ("dtoverlay=audremap", "D18", "no other pin would do"),
    ],
)
def test_a_pwm_channel_that_a_line_takes_is_refused(image, config, pin, cure):
    image.become(PI_4, config)
    assert refusal(image, f"{CHIP} --pin D17 --pwm {pin}").endswith(f"{cure}\n")


@pytest.mark.parametrize(
    ("config", "channel"),
    [
        (f"{DPI},backlight-pwm,backlight-pwm-chan=1,backlight-pwm-gpio=19", 0),
        (f"{DPI}\ndtparam=backlight-pwm", 1),
        ("dtoverlay=pwm\ndtparam=pin=13,func=4", 0),
        ("dtoverlay=pwm\ndtoverlay=\ndtparam=pin=13,func=4", 1),
    ],
)
def test_the_device_leaves_a_channel_to_the_line_that_has_it(image, config, channel):
    image.become(PI_4, config)
    image.lines_for("--chip TPS61163A --pin D26 --backlight a")
    assert channel_of(image, "a") == channel


@pytest.mark.parametrize("adds_the_first_line", [False, True])
@pytest.mark.parametrize("pins", [("D18", "D13"), ("D13", "D18")])
def test_two_pwm_lights_get_one_line(image, pins, adds_the_first_line):
    image.become(PI_4)
    (first,) = image.lines_for(f"--chip TPS61163A --pwm {pins[0]}")
    image.become(PI_4, first * adds_the_first_line)
    both = ["dtoverlay=pwm-2chan,pin=18,func=2,pin2=13,func2=4"]
    assert image.lines_for(f"--chip TPS61163A --pwm {pins[1]} --name keys") == both
    assert image.lines_for(f"--chip TPS61163A --pwm {pins[0]}") == both


@pytest.mark.parametrize(
    ("options", "lines"), [("--pwm D12", ["dtoverlay=pwm,pin=12,func=4"]), ("--pin D18", [])]
)
def test_what_the_last_install_used_is_no_clash(image, options, lines):
    image.become(PI_4, "dtoverlay=pwm")
    image.lines_for("--chip TPS61163A --pwm D18")
    out = image.run(f"{CHIP} {options}")[1]
    assert ("Warning" in out, "Delete dtoverlay=pwm from" in out) == (False, True)
    assert re.findall(r"^dtoverlay.*", out, re.MULTILINE) == lines


@pytest.mark.parametrize(
    ("options", "is_said"),
    [("--pin D4", True), ("--pin CE0", True), ("--pin D9", False), ("--pin D4 --pwm D18", False)],
)
def test_a_pin_that_is_high_from_reset_is_warned_of(image, options, is_said):
    assert ("high from reset" in image.run(f"{CHIP} {options}")[1]) == is_said


KERNEL = {
    "sys/kernel/debug/pinctrl/1f000d0000.gpio-pinctrl-rp1/pinmux-pins": (
        "pin 14 (gpio14): 1f00030000.serial (GPIO UNCLAIMED) function uart0 group gpio14\n"
        "pin 17 (gpio17): (MUX UNCLAIMED) (GPIO UNCLAIMED)\n"
        "pin 18 (gpio18): device 1f000a0000.i2s function i2s0 group gpio18\n"
    ),
    "sys/kernel/debug/pinctrl/107d504100.pinctrl-pinctrl-bcm2712/pinmux-pins": (
        "pin 17 (gpio17): 1001100000.mmc (GPIO UNCLAIMED) function sd2 group gpio17\n"
    ),
    "sys/kernel/debug/pwm": (
        "0: platform/1f00098000.pwm, 4 PWM devices\n pwm-0   ((null)   ): period: 0 ns\n"
        " pwm-1   (beeper   ): requested enabled period: 9 ns\n\n"
        "1: platform/1f0009c000.pwm, 4 PWM devices\n pwm-0   (cooling_fan): requested enabled\n"
    ),
}


def test_the_kernel_is_asked_about_the_pins_of_the_header_alone(image):
    image.become(PI_5)
    image.put(KERNEL)
    assert "1f000a0000.i2s: use a free pin, such as D17" in refusal(image, f"{CHIP} --pin D18")
    assert "beeper: use D12 or D19" in refusal(image, f"{CHIP} --pwm D13")
    assert warnings(image, f"{CHIP} --uart /dev/ttyAMA0 --gate D17 --backlight a") == []
    assert channel_of(image, "a") == 0
