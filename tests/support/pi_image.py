# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""A folder that stands for a Pi's root, for `tps6116xctl install --root`."""

import subprocess

from rig import ROOT

from tps6116x_ctl import cli

GPIO = "--chip TPS61163A --pin D18"
UART = "--chip TPS61163A --pwm-enable D23 --uart /dev/ttyAMA"
UNITS = "etc/systemd/system"
PI_3, PI_4, PI_5 = "3 Model B Plus Rev 1.3", "4 Model B Rev 1.4", "5 Model B Rev 1.0"


# As version 0.4.0 wrote it, for `--pin D26 --max 70% --backlight panel`. Never change it.
RELEASED_UNIT = (ROOT / "tests/ctl/released/tps6116x.service").read_text("utf-8")


class Image:
    def __init__(self, root, capsys):
        self.root, self._capsys = root, capsys

    def put(self, files):
        for name, text in files.items():
            (self.root / name).parent.mkdir(parents=True, exist_ok=True)
            (self.root / name).write_text(text)

    def become(self, model, config=""):
        self.put(
            {
                "proc/device-tree/model": f"Raspberry Pi {model}\0",
                "boot/firmware/config.txt": config,
            }
        )

    def run(self, words, *more):
        try:
            status = cli.main([*words.split(), *more, "--root", str(self.root)])
        except SystemExit as leaving:
            status = leaving.code
        return status, *self._capsys.readouterr()

    def lines_for(self, options):
        status, out, err = self.run(f"install {options}")
        assert (status, err) == (0, "")
        return out.partition("reboot:\n\n")[2].partition("\n\n")[0].split()

    def unit(self, name="tps6116x"):
        return (self.root / UNITS / f"{name}.service").read_text()

    @property
    def files(self):
        paths = (it for it in self.root.rglob("*") if it.is_symlink() or it.is_file())
        return {str(it.relative_to(self.root)) for it in paths}


def channel_of(image, name):
    overlay = image.root / f"boot/firmware/overlays/tps6116x-{name}.dtbo"
    assert b"pinctrl" not in overlay.read_bytes()
    command = ["fdtget", overlay, f"/fragment@1/__overlay__/{name}", "pwms"]
    return int(subprocess.check_output(command).split()[1])
