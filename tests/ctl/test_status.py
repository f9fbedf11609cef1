# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116xctl status --root`. The emulated Pi runs it beside a service."""

import re

import pytest
from installing import files_in
from pi_image import GPIO, PI_3, PI_4, RELEASED_UNIT, UART, UNITS

from tps6116x_ctl.install.device import compile_overlay, udev_rule


def faults(image, *options):
    before = files_in(image.root)
    status, out, _ = image.run("status", *options)
    found = re.findall(r"^! (.*(?:\n {16}.*)*)", out, re.MULTILINE)
    assert (status, files_in(image.root)) == (int(bool(found)), before)
    return "\n".join(found)


def test_it_shows_the_model_and_each_lights_options_and_says_what_it_did_not_see(image):
    image.become(PI_4)
    image.lines_for(f"{GPIO} --max 70%")
    image.lines_for("--name keys --chip TPS61165 --r-set 10 --pin D17")
    status, out, _ = image.run("status")
    assert (status, out.splitlines()[0].endswith(f"on Raspberry Pi {PI_4}")) == (0, True)
    assert all(words in out for words in ("--max=70%", "--pin=D17", "nothing that runs"))
    assert "--max" not in image.run("status --name keys")[1]


def test_with_no_light_it_says_so(image):
    status, _, err = image.run("status")
    assert (status, "not installed" in err) == (1, True)


@pytest.mark.parametrize(
    "options", [f"{UART}0 --backlight", "--chip TPS61163A --pwm D13", "--chip TPS61195"]
)
def test_it_lists_the_lines_that_install_printed_until_they_are_added(image, options):
    config = "dtparam=audio=on\ndtoverlay=vc4-kms-v3d\n"
    image.become(PI_3, config)
    lines = image.lines_for(options)
    assert faults(image).split("lines:")[1].split() == lines
    image.become(PI_3, config + "\n".join(lines))
    assert faults(image) == ""


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("dtoverlay=hifiberry-dac", "GPIO 18, which is taken by `dtoverlay=hifiberry-dac`"),
        ("dtoverlay=pwm,pin=13,func=4", "its PWM channel is taken"),
        ("overlay_prefix=other/", "does not look for"),
        ("include config.txt", "includes itself"),
    ],
)
def test_it_finds_what_a_later_line_has_broken(image, line, words):
    image.lines_for(f"{GPIO} --backlight a")
    image.become(PI_4, f"dtoverlay=tps6116x-a\n{line}")
    assert words in faults(image)


def test_it_finds_an_overlay_that_a_kernel_update_has_removed(image):
    image.become(PI_4, "dtoverlay=tps6116x-a")
    image.lines_for(f"{GPIO} --backlight a")
    (image.root / "boot/firmware/overlays/tps6116x-a.dtbo").unlink()
    assert "tps6116x-a.dtbo is missing" in faults(image)


@pytest.mark.parametrize(
    ("model", "line", "found"),
    [
        (PI_4, "", []),
        (PI_3, "", ["1 kHz"]),
        (PI_4, "dtoverlay=vc4-kms-dpi-generic", ["name panel"]),
    ],
)
def test_a_released_install_is_told_its_faults_and_is_taken_over(image, model, line, found):
    image.become(model, f"dtoverlay=tps6116x-panel\n{line}")
    image.put(dict.fromkeys(re.findall("X-Wrote=(.*)", RELEASED_UNIT), ""))
    image.put({f"{UNITS}/tps6116x.service": RELEASED_UNIT})
    slow = compile_overlay("panel", 1).replace(
        (4000).to_bytes(4, "big"), (10**6).to_bytes(4, "big")
    )
    for path, content in (udev_rule("panel"), ("boot/firmware/overlays/tps6116x-panel.dtbo", slow)):
        (image.root / path).write_bytes(content)
    assert re.findall("1 kHz|name panel", faults(image)) == found
    out = image.run("install --chip TPS61163A --pin D26 --max 70% --backlight")[1]
    assert ("edited" in out, "Delete dtoverlay=tps6116x-panel" in out) == (False, True)
    image.become(model, f"dtoverlay=tps6116x-tps6116x\n{line}")
    assert (faults(image), [it for it in image.files if "panel" in it]) == ("", [])
