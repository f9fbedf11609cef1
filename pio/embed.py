# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Copy ``easyscale.pio`` into the module, as a template for both of its variants."""

import re
from collections.abc import Iterator
from pathlib import Path

SOURCE = Path(__file__).with_name("easyscale.pio")
MODULE = SOURCE.parent.parent / "adafruit_tps6116x.py"
BLOCK = re.compile(r"^_PROGRAM = const\(.*?^\)\n", re.DOTALL | re.MULTILINE)
CYCLES_AT = 42  # column


def rows(source: str) -> Iterator[str]:
    """A string literal for each label and instruction.

    The indents, cycles and symbols stand outside the literals, so they take no heap on a board.
    """
    for line in source.splitlines():
        code, _, comment = (part.strip() for part in line.partition(";"))
        if not code or code.startswith("."):
            continue  # The wrap is the default one: the whole program.
        if code.endswith(":"):
            used = re.search(rf"jmp [^;\n]*\b{code[:-1]}\b", source)
            yield f'    "{code}\\n"' if used else f"    # {code[:-1]}"
            continue
        code = ("{ack}" if "ack:" in comment else "") + code.replace(",", "")
        cycles, symbols = comment.split("  ")[0], ", ".join(re.findall(r"\bt_\w+", comment))
        yield f'        "{code}\\n"'.ljust(CYCLES_AT) + f"# {cycles:10}{symbols}".rstrip()


def embedded(module: str, source: str) -> str:
    """The text of the module, with its copy of the program brought up to date."""
    heading = "_PROGRAM = const(".ljust(CYCLES_AT) + "# cycles    the datasheet's symbol"
    block = "\n".join([heading, *rows(source), ")\n"])
    result, count = BLOCK.subn(lambda _: block, module)
    if count != 1:
        raise ValueError(f"{MODULE.name} must have exactly one _PROGRAM block")
    return result


if __name__ == "__main__":
    MODULE.write_text(embedded(MODULE.read_text("utf-8"), SOURCE.read_text("utf-8")), "utf-8")
