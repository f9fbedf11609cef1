#!/bin/sh
# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
#
# `make install-pi`: installs or upgrades the project on a Raspberry Pi, from a clone.
set -eu
umask 022
folder=/opt/tps6116x

# pip builds where the source is, so it gets a copy, and leaves none of root's files in the clone.
copy=$(mktemp -d)
trap 'sudo rm -rf "$copy"' EXIT
cp -R adafruit_tps6116x.py src pyproject.toml setup.py requirements.txt README.md LICENSE* "$copy"

sudo apt-get install --yes gcc python3-dev python3-venv device-tree-compiler
# sudo runs what is in this folder, so only root may change it.
sudo mkdir -p $folder
sudo chown -R root:root $folder
sudo chmod -R go-w $folder
sudo python3 -m venv $folder
sudo $folder/bin/pip install "${copy}[pi]"
sudo ln -sf $folder/bin/tps6116xctl /usr/local/bin/
sudo systemctl try-restart 'tps6116x*.service'
echo "Installed in $folder. To check each light, run: tps6116xctl status"
