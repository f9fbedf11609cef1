# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Follow the room's light through the service, with a sensor that has a Linux driver.

For a BH1750, add dtoverlay=i2c-sensor,bh1750 to config.txt.
"""

import sys
import time
from contextlib import suppress
from pathlib import Path

from tps6116x_ctl import Client, NoServiceError

SENSOR = Path(
    sys.argv[1] if sys.argv[1:] else "/sys/bus/iio/devices/iio:device0/in_illuminance_raw"
)
DAYLIGHT = 500  # the reading that gets full brightness
DIMMEST = 0.02  # still readable in the dark; a level of 0 would turn the light off

light = Client()
taste = 1.0  # the user's level, as a multiple of the room's
room = ours = None  # the last reading that was followed, and the level that it gave
while True:
    now = min(max(float(SENSOR.read_text()) / DAYLIGHT, DIMMEST), 1.0)
    with suppress(NoServiceError, RuntimeError):  # the service may restart, or lose its chip
        level = light.get()["level"]
        if room and level != ours:  # the user has chosen this one
            taste, ours = level / room, level
        if not room or abs(now - room) > 0.02:  # ignore the sensor's noise
            room = now
            ours = light.set(min(taste * room, 1.0), fade=1, wake=False)["level"]
    time.sleep(1)
