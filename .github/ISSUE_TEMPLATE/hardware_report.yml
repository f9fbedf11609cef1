# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT

name: Hardware report
description: Tell us what the driver did with a real chip, whether it worked or not.
title: "Hardware report: "
body:
  - type: textarea
    id: report
    attributes:
      label: The self-test's report
      description: >-
        Run examples/tps6116x_selftest.py. Paste all that follows "Report to paste", and answer its
        questions about the light.
      render: text
    validations:
      required: true
  - type: textarea
    id: circuit
    attributes:
      label: The circuit
      description: The chip's marking, the panel or the LEDs, the supply, and anything on EN or CTRL.
    validations:
      required: true
  - type: textarea
    id: measurements
    attributes:
      label: Measurements
      description: Any meter readings or captures. For the service, the output of tps6116xctl status.
