# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT

name: Checks

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    # The emulated Pi is built from the packages of the Debian release that it runs on.
    container: python:3.11-bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - name: Let git read the checkout, which belongs to a user outside the container
        run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run

  firmware:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        circuitpython: ["9.1.4", "10.2.1"]
    env:
      IMAGE: adafruit-circuitpython-raspberry_pi_pico-en_US-${{ matrix.circuitpython }}.uf2
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Download the firmware
        run: |
          curl --fail --silent --show-error --location --retry 3 --output "$RUNNER_TEMP/$IMAGE" \
              "https://downloads.circuitpython.org/bin/raspberry_pi_pico/en_US/$IMAGE"
      - name: Download CircuitPython's compiler, so that no test is skipped
        run: |
          make mpy
          echo "MPY_CROSS=$(realpath build/compiler/mpy-cross-*)" >> "$GITHUB_ENV"
      - name: Run the firmware tests
        run: CIRCUITPYTHON_UF2="$RUNNER_TEMP/$IMAGE" make test ARGS="-m firmware"

  workflows:
    runs-on: ubuntu-latest
    timeout-minutes: 5
    steps:
      - uses: actions/checkout@v4
      - uses: docker://rhysd/actionlint:1.7.7
