# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Copy ``easyscale.pio`` into the module, as a template for both of its variants."""

import re
import textwrap
from pathlib import Path

SOURCE = Path(__file__).with_name("easyscale.pio")
MODULE = SOURCE.parent.parent / "adafruit_tps6116x.py"
BLOCK = re.compile(r"^_PROGRAM = \(\n.*?^\)\n", re.DOTALL | re.MULTILINE)


def template(source: str) -> list[str]:
    """The instructions and labels in use, with fields for ``str.format``.

    {0} is the register that moves the line, {1} and {2} are its values for low and high, and {3}
    comments out the lines that only the open-drain variant has.
    """
    lines = []
    for line in source.splitlines():
        code, _, comment = line.partition(";")
        code = code.strip()
        if not code or code.startswith("."):
            continue  # The wrap is the default one: the whole program.
        if code.endswith(":") and not re.search(rf"jmp [^;\n]*\b{code[:-1]}\b", source):
            continue
        code = code.replace("set pindirs, 1", "set {0} {1}").replace(
            "set pindirs, 0", "set {0} {2}"
        )
        code = code.replace("pindirs", "{0}").replace(",", "")
        lines.append("{3}" + code if "ack:" in comment else code)
    return lines


def embedded(module: str, source: str) -> str:
    """The text of the module, with its copy of the program brought up to date."""
    text = "".join(line.replace(" ", "~") + "\\n " for line in template(source))
    rows = [""]
    for piece in textwrap.wrap(text, 94, break_on_hyphens=False):
        rows.append('    "' + piece.replace(" ", "").replace("~", " ") + '"')
    block = "_PROGRAM = (" + "\n".join(rows) + "\n)\n"
    result, count = BLOCK.subn(lambda _: block, module)
    if count != 1:
        raise ValueError(f"{MODULE.name} must have exactly one _PROGRAM block")
    return result


if __name__ == "__main__":
    MODULE.write_text(embedded(MODULE.read_text("utf-8"), SOURCE.read_text("utf-8")), "utf-8")
