# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Adds the packages that only pip installs. Everything else is in pyproject.toml."""

from setuptools import find_packages, setup

packages = [*find_packages("src"), "adafruit_tps6116x-stubs"]
setup(packages=packages, package_dir={name: f"src/{name}" for name in packages if "." not in name})
