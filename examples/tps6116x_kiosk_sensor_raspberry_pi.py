# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Follow the room's light through the service, with a sensor that has a Linux driver.

For a BH1750, add dtoverlay=i2c-sensor,bh1750 to config.txt.
"""

import sys
import time
from pathlib import Path

from tps6116x_ctl import Client

SENSOR = Path(
    sys.argv[1] if sys.argv[1:] else "/sys/bus/iio/devices/iio:device0/in_illuminance_raw"
)
DAYLIGHT = 500  # the reading that gets full brightness
DIMMEST = 0.02  # still readable in the dark; a level of 0 would turn the light off

light = Client()
last = -1.0
while True:
    level = min(max(float(SENSOR.read_text()) / DAYLIGHT, DIMMEST), 1.0)
    if abs(level - last) > 0.02:  # ignore the sensor's noise
        light.set(level, fade=1, wake=False)
        last = level
    time.sleep(1)
