"""The pins of one axis's motor or lines. An export with only servos leaves this module out."""

from machine import PWM, Pin
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mw_device import Device

# Generated from shared/ by tools/generate.py. Do not edit.
_NO_PIN = const(255)
_LEVEL_FULL = const(500)
_LEVEL_KEEP = const(-1)
_END_UP = const(1)
_END_DOWN = const(2)
_WIRING_DIRECTION = const(2)
_DRIVE_WIRING = const(0)
_DRIVE_FIRST_PIN = const(1)
_DRIVE_SECOND_PIN = const(2)
_DRIVE_UP_SWITCH = const(3)
_DRIVE_DOWN_SWITCH = const(4)
_DRIVE_SIZE = const(9)
# End of generated.
_HERTZ = const(20_000)  # too high to hear, and easy to filter


class DrivePins:
    def __init__(self, device: "Device", axis: int) -> None:
        self._device, self._axis = device, axis
        drive: Any = device.outputs[axis]
        self._drive, row = drive, device.settings[drive.row : drive.row + _DRIVE_SIZE]
        self._first = _pwm(row[_DRIVE_FIRST_PIN])
        self._directed = row[_DRIVE_WIRING] == _WIRING_DIRECTION
        second = row[_DRIVE_SECOND_PIN]
        self._second = Pin(second, Pin.OUT, value=0) if self._directed else _pwm(second)
        # A switch opens at its end, so a broken wire stops the motor too.
        ends = ((_END_UP, row[_DRIVE_UP_SWITCH]), (_END_DOWN, row[_DRIVE_DOWN_SWITCH]))
        self._switches = [(end, Pin(x, Pin.IN, Pin.PULL_UP)) for end, x in ends if x != _NO_PIN]
        self._pulse = 0

    def update(self) -> None:
        if not self._device.is_parked(self._axis):
            for end, switch in self._switches:
                self._drive.sense(end * switch.value())
        pulse = self._device.pulse(self._axis)
        if pulse != self._pulse:
            self._write(pulse)

    def release(self) -> None:
        """Lets a motor coast, and lowers both lines."""
        self._write(0)

    def _write(self, pulse: int) -> None:
        """The second pin goes first, so that a direction is set before its PWM begins."""
        self._pulse, second = pulse, self._drive.duty(pulse, 1)
        if not self._directed:
            self._second.duty_u16(second * 65535 // _LEVEL_FULL)
        elif second != _LEVEL_KEEP:
            self._second(second != 0)
        self._first.duty_u16(self._drive.duty(pulse, 0) * 65535 // _LEVEL_FULL)


def _pwm(pin: int) -> "Any":
    """Without a duty, an ESP32 would start at half of the full one."""
    return PWM(Pin(pin), freq=_HERTZ, duty_u16=0)
