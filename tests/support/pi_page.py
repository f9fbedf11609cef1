# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Turns the commands on the manual's Pi page into steps for the emulated Pi."""

import re

from rig import ROOT

PAGE = (ROOT / "docs/pi.md").read_text("utf-8")


def blocks(heading, language):
    section = PAGE.partition(f"## {heading}\n")[2].partition("\n## ")[0]
    return re.findall(rf"```{language}\n(.*?)```", section, re.DOTALL)


def as_typed(heading):
    """The section's commands as the user would type them, with no venv on the path.

    The wheel is installed already, as the Pi has no network.
    """
    link = re.search(r"sudo ln .*", (ROOT / "tools/install_pi.sh").read_text("utf-8"))[0]
    script = "".join(blocks(heading, "sh")).replace("make install-pi", link)
    lines = script.replace("$folder", "/opt/tps6116x").splitlines()
    typed = (line[5:] if line.startswith("sudo ") else f"as-pi {line}" for line in lines)
    return "\n".join(["PATH=/usr/local/bin:/usr/bin:/bin", *typed])


def journal(script):
    """Then show what the service said meanwhile."""
    show = "journalctl --sync; journalctl -q -o cat --cursor-file /run/cursor -t env -t tps6116xctl"
    return f"({show}) > /dev/null || true\n{script}\n{show}"


def succeeded(result):
    assert result.status == 0, result.output
    return result
