# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT

name: Release

on:
  release:
    types: [published]

permissions:
  contents: write

jobs:
  attach:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      TAG: ${{ github.event.release.tag_name }}
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the Bundle's tools take the version from the tags
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Check the tag against __version__
        run: python tools/check_tag.py "$TAG"
      - name: Install the build tools
        run: pip install build 'circuitpython-build-tools>=1.21'
      - name: Build the Bundle's zips and JSON
        # circup looks for the repository's name, in lower case and with hyphens.
        run: |
          prefix=$(basename "$GITHUB_REPOSITORY" | tr '[:upper:]_' '[:lower:]-')
          circuitpython-build-bundles --filename_prefix "$prefix" --library_location . \
              --output_directory build/bundles
      - name: Build the bare .mpy, the wheel and the sdist
        run: |
          python tools/build_mpy.py
          python -m build
      - name: Attach the files to the release
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release upload "$TAG" --clobber \
              build/bundles/*.zip build/bundles/*.json build/mpy/*.mpy dist/*
