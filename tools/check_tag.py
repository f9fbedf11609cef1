# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Stops a release whose tag differs from the module's ``__version__``."""

import re
import sys
from pathlib import Path

MODULE = Path(__file__).resolve().parent.parent / "adafruit_tps6116x.py"


def module_version() -> str:
    """Read from the source, because importing the module needs Blinka."""
    (version,) = re.findall(r'^__version__ = "(.+)"$', MODULE.read_text("utf-8"), re.MULTILINE)
    return str(version)


def main(arguments: list[str]) -> None:
    if len(arguments) != 1:
        sys.exit("usage: check_tag.py TAG")
    tag, version = arguments[0], module_version()
    if tag != version:
        sys.exit(
            f"The tag is {tag!r}, but __version__ in {MODULE.name} is {version!r}, so circup would"
            " never offer this release as an update. Delete the release and its tag, make the two"
            " the same, with no leading v, and publish again."
        )
    print(f"The tag and __version__ are both {version}.")


if __name__ == "__main__":
    main(sys.argv[1:])
