# SPDX-FileCopyrightText: 2026 The adafruit_tps6116x contributors
# SPDX-License-Identifier: MIT
"""The public names that a Pico has in each module and class that the desktop plays.

They are from ``dir()`` on CircuitPython 10.2.1, and 9.1.4 has no others. A firmware test compares.
"""

import re

_TABLE = """
alarm: SleepMemory exit_and_deep_sleep_until_alarms light_sleep_until_alarms pin sleep_memory time
    touch wake_alarm
alarm.pin: PinAlarm
alarm.pin.PinAlarm: pin value
alarm.time: TimeAlarm
alarm.time.TimeAlarm: monotonic_time
analogio: AnalogIn AnalogOut
analogio.AnalogIn: deinit reference_voltage value
busio: I2C SPI UART
busio.I2C: deinit probe readfrom_into scan try_lock unlock writeto writeto_then_readfrom
digitalio: DigitalInOut Direction DriveMode Pull
digitalio.DigitalInOut: deinit direction drive_mode pull switch_to_input switch_to_output value
digitalio.Direction: INPUT OUTPUT
digitalio.DriveMode: OPEN_DRAIN PUSH_PULL
digitalio.Pull: DOWN UP
gc: collect disable enable isenabled mem_alloc mem_free
io: BytesIO IOBase StringIO open
keypad: Event EventQueue KeyMatrix Keys ShiftRegisterKeys
keypad.Event: key_number pressed released timestamp
keypad.EventQueue: clear get get_into overflowed
keypad.Keys: deinit events key_count reset
microcontroller: Pin Processor ResetReason RunMode cpu cpus delay_us disable_interrupts
    enable_interrupts nvm on_next_reset pin reset watchdog
microcontroller.Pin:
microcontroller.cpu: frequency reset_reason temperature uid voltage
micropython: const
os: chdir getcwd getenv listdir mkdir remove rename rmdir sep stat statvfs sync uname unlink urandom
    utime
pwmio: PWMOut
pwmio.PWMOut: deinit duty_cycle frequency
rp2pio: StateMachine pins_are_sequential
rp2pio.StateMachine: background_read background_write clear_rxfifo clear_txstall deinit frequency
    in_waiting last_read last_write offset pc pending pending_read pending_write reading readinto
    restart run rxfifo rxstall stop stop_background_read stop_background_write txstall write
    write_readinto writing
rtc: RTC set_time_source
rtc.RTC: calibration datetime
supervisor: RunReason SafeModeReason get_previous_traceback get_setting reload reset_terminal
    runtime set_next_code_file set_usb_identification status_bar ticks_ms
supervisor.runtime: autoreload ble_workflow display rgb_status_brightness run_reason
    safe_mode_reason serial_bytes_available serial_connected usb_connected
time: localtime mktime monotonic monotonic_ns sleep struct_time time
"""
NAMES = {
    owner: frozenset(names.split())
    for owner, names in re.findall(r"^(\S+):(.*(?:\n .*)*)", _TABLE, re.MULTILINE)
}
