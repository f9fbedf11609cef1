# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Dim a screen when idle. Wire GP15 to EN, a button from GP2 to ground, and an ST7735 to SPI."""

import time

import board
import busdisplay
import busio
import displayio
import fourwire
import keypad

from adafruit_tps6116x import TPS61163A

AWAKE, DIMMED = 0.8, 0.05
IDLE_AFTER = 2  # seconds
# Reset, wake, 16-bit colour, on. Your display's own library does this for you.
START_UP = b"\x01\x80\x96\x11\x80\x78\x3a\x01\x05\x29\x00"

displayio.release_displays()
spi = busio.SPI(clock=board.GP18, MOSI=board.GP19)
bus = fourwire.FourWire(spi, command=board.GP20, chip_select=board.GP17)
# Leave out backlight_pin=, and use light.brightness in place of display.brightness.
display = busdisplay.BusDisplay(bus, START_UP, width=160, height=128)
display.root_group = displayio.Group()
light = TPS61163A(board.GP15, brightness=AWAKE)

keys = keypad.Keys((board.GP2,), value_when_pressed=False)
last_press = time.monotonic()
while True:
    if keys.events.get():
        last_press = time.monotonic()
        light.brightness = AWAKE
    elif light.brightness == AWAKE and time.monotonic() - last_press > IDLE_AFTER:
        light.fade(DIMMED, 0.3)
        print("Dimmed")
    time.sleep(0.05)
