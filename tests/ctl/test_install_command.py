# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""`tps6116xctl install --root`. The emulated Pi runs it on a live system."""

import subprocess

import pytest
from installing import files_in
from pi_image import GPIO, PI_3, PI_4, PI_5, UART, UNITS, channel_of

from tps6116x_ctl import Client, NoServiceError, cli
from tps6116x_ctl.install.device import compile_overlay
from tps6116x_ctl.options.arguments import settings_from, words_for


def test_the_unit_runs_the_images_python_and_systemd_accepts_it(image):
    assert image.run(f"install {GPIO} --backlight panel --restore-off")[0] == 0
    assert (
        "\nExecStart=/opt/venv/bin/python -m tps6116x_ctl serve --chip=TPS61163A " in image.unit()
    )
    image.put({"test.service": image.unit().replace("/opt/venv/bin/python", "/bin/true")})
    done = subprocess.run(
        ["systemd-analyze", "verify", image.root / "test.service"], capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert {"DynamicUser=yes", "Group=video", "LimitRTPRIO=1"} <= set(image.unit().splitlines())


@pytest.mark.parametrize(
    "options",
    [
        f"{GPIO} --ack --sense D23 --bit-rate 2k5 --min 0.07% --max 99.9% --name a --backlight b",
        "--chip tps61165 --r-set 0R57 --pwm D18 --frequency 40kHz --state /a --restore-off",
        "--chip TPS61195 --scl D1 --sda D0 --address 0x2D --socket /b --virtual --max 100%",
    ],
)
def test_every_option_reaches_the_service(options):
    settings = settings_from(cli._parse(["install", *options.split()]))
    assert settings_from(cli._parse(["serve", *words_for(settings)])) == settings


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("a b", "a b"),
        ("%n", "%%n"),
        ("$HOME", "$$HOME"),
        ('a" "b', r"a\x22 \x22b"),
        ("a\\", r"a\x5c"),
        ("a\nUser=root", r"a\x0aUser=root"),
    ],
)
def test_an_options_text_cannot_add_a_setting(image, typed, written):
    assert image.run("install --chip TPS61163A", "--uart", f"/dev/{typed}")[0] == 0
    assert f' "--uart=/dev/{written}" ' in image.unit()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--chip TPS61163A", "--pin"),
        ("--chip TPS61163A --pin D99", "not a pin"),
        (f"{GPIO} --r-iset 1k", "30 mA at most"),
        (f"{GPIO} --bit-rate 500k", "bit_rate"),
        (f"{UART}0 --bit-rate 2000", "2304 or more"),
        ("--chip TPS61165 --r-set 10 --pin D18 --max 5%", "5.5% or more"),
        ("--chip TPS61163A --pwm D18 --frequency 500", "PWM frequency"),
        ("--chip TPS61163A --pwm D17", "needs hardware PWM"),
        ("--chip TPS61163A --uart /dev/ttyS0", "mini UART"),
        ("--chip TPS61163A --uart /dev/ttyUSB1", "USB adapter"),
        ("--chip TPS61195 --address 0x90", "address"),
        (f"{GPIO} --name ../x", "a light's name"),
        (f"{GPIO} --backlight leds", "belongs to the device tree"),
        (f"{GPIO} --backlight 1@2", "must be a letter"),
    ],
)
def test_wrong_options_are_refused_before_anything_is_written(image, options, cause):
    before = files_in(image.root)
    status, out, err = image.run(f"install {options}")
    assert (status, out, cause in err, files_in(image.root)) == (2, "", True, before)


def test_a_python_that_the_service_cannot_read_is_refused(image):
    (image.root / "opt/venv").chmod(0o750)
    status, _, err = image.run(f"install {GPIO}")
    assert (status, "venv is private" in err, "under /opt" in err) == (2, True, True)


@pytest.mark.parametrize(
    ("model", "config", "options", "lines"),
    [
        (PI_4, "dtparam=audio=on", GPIO, ""),
        (
            PI_4,
            "dtparam=audio=on",
            f"{GPIO} --backlight a",
            "dtparam=audio=off dtoverlay=tps6116x-a",
        ),
        (PI_5, "dtparam=audio=on", f"{GPIO} --backlight a", "dtoverlay=tps6116x-a"),
        (
            PI_3,
            "dtparam=audio\ndtparam=audio=off\ndtoverlay=tps6116x-a",
            f"{GPIO} --backlight a",
            "",
        ),
        (PI_3, "#enable_uart=1", f"{UART}0", "enable_uart=1 dtoverlay=disable-bt"),
        (
            PI_3,
            "enable_uart=1\r\n[pi4]\ndtoverlay=disable-bt\n[all]",
            f"{UART}0",
            "dtoverlay=disable-bt",
        ),
        (PI_3, "[pi3]\ndtoverlay=disable-bt\n[cm4]", f"{UART}0", "[all] enable_uart=1"),
        ("Zero Rev 1.3", "", f"{UART}0", "enable_uart=1"),
        ("Zero 2 W Rev 1.0", "[pi0]\nenable_uart=1", f"{UART}0", "dtoverlay=disable-bt"),
        (PI_4, "", f"{UART}5", "dtoverlay=uart5"),
        (PI_5, "", f"{UART}0", "dtoverlay=uart0-pi5"),
        (PI_5, "dtparam=uart0_console", f"{UART}0", ""),
        (PI_5, "", "--chip TPS61163A --uart /dev/serial0", ""),
        (
            PI_4,
            "dtparam=audio=on\ndtoverlay=pwm\ndtoverlay=vc4-kms-v3d\ndtparam=audio=off",
            "--chip TPS61163A --pwm D18",
            "dtoverlay= dtparam=audio=off",
        ),
        (
            PI_4,
            "dtparam=audio=on\ndtoverlay=vc4-kms-v3d\ndtoverlay=\ndtparam=audio=off\ndtoverlay=pwm",
            "--chip TPS61163A --pwm D18",
            "",
        ),
        (PI_4, "dtoverlay=vc4-kms-v3d\ndtparam=i2c_arm=on", "--chip TPS61195", ""),
        (PI_4, "dtoverlay=pwm\ndtparam=pin=13,func=4", "--chip TPS61163A --pwm GPIO13", ""),
        (PI_5, "dtparam=uart0=on", f"{UART}0", ""),
        (PI_4, "dtparam=audio=on", "--chip TPS61163A --pwm D18", "dtparam=audio=off dtoverlay=pwm"),
        (PI_4, "", "--chip TPS61163A --pwm D13", "dtoverlay=pwm,pin=13,func=4"),
        (PI_4, "dtoverlay=pwm-2chan", "--chip TPS61163A --pwm D19", ""),
        (
            PI_4,
            "dtoverlay=pwm",
            "--chip TPS61163A --pwm D13",
            "dtoverlay=pwm-2chan,pin=18,func=2,pin2=13,func2=4",
        ),
        (PI_4, "dtparam=audio=on", "--chip TPS61195 --pwm D17", ""),
        (PI_4, "#dtparam=i2c_arm=on", "--chip TPS61195", "dtparam=i2c_arm=on"),
        (PI_4, "dtparam=spi=on,i2c=on", "--chip TPS61195", ""),
    ],
)
def test_it_prints_exactly_the_missing_lines_and_edits_nothing(
    image, model, config, options, lines
):
    image.become(model, config)
    assert image.lines_for(options) == lines.split()
    assert (image.root / "boot/firmware/config.txt").read_bytes() == config.encode()


def test_an_image_of_no_known_model_gets_a_section_for_each(image):
    lines = " ".join(image.lines_for(f"{UART}5 --backlight a"))
    assert lines == "dtoverlay=tps6116x-a [pi4] dtoverlay=uart5 [all]"


@pytest.mark.parametrize(("model", "is_said"), [(PI_3, True), (PI_4, True), (PI_5, False)])
def test_it_says_where_the_device_costs_the_audio_jack(image, model, is_said):
    image.become(model)
    assert ("audio jack" in image.run(f"install {GPIO} --backlight a")[1]) == is_said


def test_it_says_that_the_serial_console_must_go(image):
    image.become(PI_4)
    image.put({"boot/firmware/cmdline.txt": "console=serial0,115200 console=tty1"})
    assert ["serial console" in image.run(f"install {UART}{n}")[1] for n in (0, 5)] == [True, False]


@pytest.mark.parametrize(
    ("config", "options", "channel"),
    [("", "--pwm D18", 1), ("", "--pwm D13", 0), ("dtoverlay=pwm,pin=19,func=2", "--pin D17", 0)],
)
def test_the_device_takes_a_channel_that_leads_to_no_pin(image, config, options, channel):
    image.become(PI_4, config)
    image.lines_for(f"--chip TPS61163A {options} --backlight a")
    assert channel_of(image, "a") == channel


def test_with_no_free_channel_it_says_who_has_them(image):
    image.become(PI_4)
    image.lines_for("--chip TPS61163A --pwm D18 --backlight a")
    for options, who in (
        (
            "--chip TPS61163A --pin D17 --backlight b",
            ["--pwm D18 of tps6116x", "backlight a of tps6116x"],
        ),
        ("--chip TPS61163A --pwm D19", ["backlight a of tps6116x"]),
    ):
        status, _, err = image.run(f"install --name keys {options}")
        assert (status, [it for it in who if it not in err]) == (2, [])
    image.become(PI_5)
    image.lines_for("--name keys --chip TPS61163A --pin D17 --backlight b")
    assert (channel_of(image, "a"), channel_of(image, "b")) == (1, 0)


def test_two_lights_cannot_have_one_device(image):
    image.lines_for(f"{GPIO} --backlight a")
    assert "belongs to tps6116x" in image.run(f"install {GPIO} --backlight a --name keys")[2]


def test_a_second_install_and_uninstall_remove_only_what_they_replace(image):
    image.put({"var/lib/tps6116x/state.json": "{}"})
    image.lines_for("--name keys --chip TPS61195 --backlight keys")
    before = image.files
    image.lines_for(f"{GPIO} --backlight old")
    image.lines_for(f"{GPIO} --backlight new")
    assert image.files - before == {
        f"{UNITS}/tps6116x.service",
        f"{UNITS}/multi-user.target.wants/tps6116x.service",
        f"{UNITS}/systemd-backlight@backlight:new.service",
        "etc/udev/rules.d/90-tps6116x-new.rules",
        "boot/firmware/overlays/tps6116x-new.dtbo",
    }
    assert (image.run("uninstall")[0], image.files) == (0, before)


BY_HAND = """[Service]
Environment="OPTIONS=--chip TPS61163A --pin D17 --pwm D18"
ExecStart=/usr/bin/env tps6116xctl serve $OPTIONS --state %S/tps6116x/state.json
"""


def test_a_unit_that_install_did_not_write_is_refused_and_keeps_its_pwm_channel(image):
    image.put({f"{UNITS}/tps6116x.service": BY_HAND})
    before = files_in(image.root)
    status, _, err = image.run(f"install {GPIO}")
    assert (status, "Remove it" in err, image.run("uninstall")[0]) == (2, True, 1)
    assert image.run("install --name keys --chip TPS61163A --pwm D12")[0] == 2
    assert files_in(image.root) == before


def test_a_group_that_the_image_lacks_is_left_out(image):
    image.put({"etc/group": "video:x:44:\ndialout:x:20:\n"})
    image.lines_for(GPIO)
    assert "\nSupplementaryGroups=dialout\n" in image.unit()


def test_a_client_looks_for_a_named_light_where_install_puts_it(image):
    image.lines_for(f"{GPIO} --name no-such-light")
    path = "/run/tps6116x-no-such-light/socket"
    assert f"--socket={path}" in image.unit("tps6116x-no-such-light")
    with pytest.raises(NoServiceError, match=path):
        Client(name="no-such-light").get()


@pytest.mark.parametrize(
    ("config", "port", "is_said"),
    [
        ("", "ttyAMA0", False),
        ("", "serial0", True),
        ("enable_uart=1", "ttyAMA0", True),
        ("dtparam=uart0_console", "ttyAMA0", True),
    ],
)
def test_a_pi_5s_console_is_on_gpio_14_only_if_config_txt_moves_it(image, config, port, is_said):
    image.become(PI_5, f"os_prefix=os/\n{config}")
    image.put({"boot/firmware/os/cmdline.txt": "console=serial0,115200"})
    out = image.run(f"install --chip TPS61163A --uart /dev/{port}")[1]
    assert ("serial console" in out) == is_said


def test_hciuart_is_named_only_where_it_is_enabled(image):
    image.become(PI_3)
    assert "disable hciuart" not in image.run(f"install {UART}0")[1]
    image.put({f"{UNITS}/dev-serial1.device.wants/hciuart.service": ""})
    assert "disable hciuart" in image.run(f"install {UART}0")[1]


@pytest.mark.parametrize(
    ("config", "readme", "file"),
    [
        ("os_prefix=current/", "current/overlays/README", "current/overlays/tps6116x-a.dtbo"),
        ("os_prefix=current/", "overlays/README", "overlays/tps6116x-a.dtbo"),
        ("os_prefix=new-\noverlay_prefix=o/", "new-o/README", "new-o/tps6116x-a.dtbo"),
        ("os_prefix=new/\noverlay_prefix=/o/", "new/o/README", "o/tps6116x-a.dtbo"),
    ],
)
def test_the_overlay_goes_where_the_firmware_looks(image, config, readme, file):
    image.become(PI_4, config)
    image.put({f"boot/firmware/{readme}": ""})
    image.lines_for(f"{GPIO} --backlight a")
    assert {it for it in image.files if it.endswith(".dtbo")} == {f"boot/firmware/{file}"}


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"firmware/config.txt": "dtoverlay=pwm".encode("utf-16")}, "UTF-16"),
        (
            {"firmware/config.txt": b"include a\n" * 9, "firmware/a": b"include config.txt"},
            "itself",
        ),
        ({"firmware/config.txt": b"#" * 1_000_001}, "1,000,000 bytes"),
        ({"firmware/config.txt": b"overlay_prefix=../../"}, "outside the boot partition"),
        ({"config.txt": b"This file has moved to /boot/firmware/config.txt"}, "not mounted"),
    ],
)
def test_a_config_txt_that_cannot_be_followed_is_refused(image, files, cause):
    (image.root / "boot/firmware").mkdir(parents=True)
    for name, content in files.items():
        (image.root / "boot" / name).write_bytes(content)
    before = files_in(image.root)
    status, _, err = image.run(f"install {GPIO} --backlight")
    assert (status, cause in err, files_in(image.root)) == (2, True, before)


@pytest.mark.parametrize(("more", "name"), [("", "tps6116x"), ("--name keys", "tps6116x-keys")])
def test_the_device_takes_the_services_name_and_a_frequency_far_above_hearing(image, more, name):
    assert image.lines_for(f"{GPIO} --backlight {more}") == [f"dtoverlay=tps6116x-{name}"]
    overlay = image.root / f"boot/firmware/overlays/tps6116x-{name}.dtbo"
    cells = subprocess.check_output(["fdtget", overlay, f"/fragment@1/__overlay__/{name}", "pwms"])
    assert 2_000 <= int(cells.split()[2]) <= 10_000  # ns: two counts at 1 MHz, and 100 kHz


def test_a_name_that_an_overlay_has_is_refused_with_one_that_is_free(image):
    image.become(PI_4, "dtoverlay=vc4-kms-dpi-panel,kippah-7inch\ndtoverlay=mine")
    (image.root / "boot/firmware/overlays").mkdir()
    (image.root / "boot/firmware/overlays/mine.dtbo").write_bytes(compile_overlay("tps6116x", 0))
    for name, line in (("panel", "vc4-kms-dpi-panel"), ("tps6116x", "mine")):
        status, _, err = image.run(f"install --chip TPS61163A --pin D26 --backlight {name}")
        assert (status, f"`dtoverlay={line}" in err) == (2, True)
    assert image.run(f"install --chip TPS61163A --pin D26 --backlight {err.split()[-1]}")[0] == 0
