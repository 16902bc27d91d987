"""The pin of one axis's servo."""

import sys
import time

from machine import PWM, Pin
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from mw_device import Device

_HERTZ = const(50)
# Milliseconds between two changes of the pulse. On the first ESP32, a change waits, with
# interrupts off, until the one before it has reached the pin at the start of a frame.
_SETTLE = 1000 // _HERTZ - 2 if sys.platform == "esp32" else 0


class ServoPin:
    def __init__(self, device: "Device", axis: int, pin: "int | str") -> None:
        self._device, self._axis = device, axis
        self._pwm = PWM(Pin(pin), freq=_HERTZ, duty_ns=0)
        self._pulse, self._changed = 0, time.ticks_ms()

    def update(self) -> None:
        pulse = self._device.pulse(self._axis)
        if pulse != self._pulse:
            now = time.ticks_ms()
            if not 0 <= time.ticks_diff(now, self._changed) < _SETTLE:
                self._pulse, self._changed = pulse, now
                self._pwm.duty_ns(1000 * pulse)

    def release(self) -> None:
        self._pulse = 0
        self._pwm.duty_ns(0)
