# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""Bit-bang on GP0 to GP2 (sensed on GP3), PWM on GP6 and GP7, and SMBus with EN on GP8."""

import sys
import time

import board
import busio
import digitalio
import pwmio

from adafruit_tps6116x import TPS61163A, TPS61165, TPS61195

pin = digitalio.DigitalInOut(board.GP0)
for rate in (None, 2_000):
    with TPS61163A(pin, brightness=0.25, bit_rate=rate) as light:
        for code in (0, 341, 511):
            light.code = code
print(light.max_code, pin.value)

with TPS61165(digitalio.DigitalInOut(board.GP1), r_set=10, brightness=0.5) as light:
    if sys.implementation.name == "circuitpython":
        # With the heap nearly full, the timestamps soon need a collection.
        ballast = [None] * 250
        try:
            for index in range(250):
                ballast[index] = bytearray(1_000)
        except MemoryError:
            for index in range(20, 28):
                ballast[index] = None
    for code in range(3, 23):
        light.code = code
    ballast = None

with TPS61163A(digitalio.DigitalInOut(board.GP2), ack=True, sense=board.GP3) as light:
    light.code = 77
    print(light.interface)

with pwmio.PWMOut(board.GP7, frequency=10_000) as pwm, TPS61163A(board.GP6, pwm=pwm) as light:
    light.brightness = 0.25
    time.sleep(0.005)
    light.fade(0.001, 0.02)
    print(light.interface, pwm.duty_cycle)

with pwmio.PWMOut(board.GP9, frequency=200) as pwm, TPS61195(en=board.GP8, pwm=pwm) as light:
    light.brightness = 0.5
    time.sleep(0.02)

i2c = busio.I2C(board.GP5, board.GP4)
try:
    TPS61195(i2c, address=0x2D, en=board.GP8)
except RuntimeError as error:
    print(error)
with TPS61195(i2c, brightness=0.2, en=board.GP8) as light:
    light.mode = "dpst"
    light.enabled = False
    light.enabled = True
    light.mode = "smbus"
    light.clear_faults()
    light.code = 200
    second = TPS61195(i2c, brightness=None)
    print(second.code, second.mode, second.enabled)
    status = light.status
    print(light.interface, light.revision, status.backlight_on, status.failed_strings)
