# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Twelve filtered notes take a quarter of the processor while a light on GP15 is made."""

import audiopwmio
import board
import digitalio
import synthio

from adafruit_tps6116x import TPS61163A

speaker = audiopwmio.PWMAudioOut(board.GP2)
synth = synthio.Synthesizer(sample_rate=22_050)
speaker.play(synth)
if hasattr(synthio, "FilterMode"):
    low_pass = synthio.Biquad(synthio.FilterMode.LOW_PASS, 2_000)
else:  # CircuitPython 9
    low_pass = synth.low_pass_filter(2_000)
synth.press([synthio.Note(hertz, filter=low_pass) for hertz in range(220, 460, 20)])

light = TPS61163A(digitalio.DigitalInOut(board.GP15), brightness=0.25)
