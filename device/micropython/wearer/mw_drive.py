"""A DC motor, or two analogue lines, behind one axis's command. As mw_drive.c, which explains it.

An export whose outputs are all servos leaves this module out.
"""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from mw_command import Command

# Generated from shared/ by tools/generate.py. Do not edit.
_COMMAND_NO_GOAL = const(-1)
_LEVEL_FULL = const(500)
_LEVEL_STILL = const(1500)
_LEVEL_KEEP = const(-1)
_END_UP = const(1)
_END_DOWN = const(2)
_WIRING_BRAKE = const(1)
_WIRING_DIRECTION = const(2)
_SET_SIZE = const(27)
_AXIS_LOWEST = const(0)
_AXIS_DRIVE_AT = const(7)
_AXIS_SIZE = const(8)
_DRIVE_WIRING = const(0)
_DRIVE_PAUSE = const(5)
_DRIVE_LONGEST = const(6)
_DRIVE_RISE = const(7)
# End of generated.


def _end_ahead(speed: int) -> int:
    return _END_UP if speed > 0 else _END_DOWN if speed else 0


class Drive:
    """A motor or a pair of lines. `position` holds what mw_drive.c calls `run`."""

    def __init__(self, settings: "array[int]", axis: int) -> None:
        row = _SET_SIZE + axis * _AXIS_SIZE
        self._lowest = settings[row + _AXIS_LOWEST]
        row += settings[row + _AXIS_DRIVE_AT]
        self._wiring, self._pause = settings[row + _DRIVE_WIRING], settings[row + _DRIVE_PAUSE]
        self._longest, self._rise = settings[row + _DRIVE_LONGEST], settings[row + _DRIVE_RISE]
        self.row, self.position = row, 0
        self.halt()

    def halt(self) -> None:
        self._level = self._idle = self._ends = 0

    def way(self, command: "Command") -> int:
        """1 for up and -1 for down, or 0 if the command asks for nothing that it may do."""
        way = -1 if command.speed < 0 else 1
        if not command.speed or command.goal != _COMMAND_NO_GOAL:
            return 0
        if self._ends & _end_ahead(way):
            return 0
        return 0 if 0 < self._longest <= way * self.position else way

    def step(self, command: "Command", speed: int) -> None:
        way = self.way(command)
        turns = way * self.position < 0
        self._ends &= _end_ahead(command.speed)
        if not way or (turns and self._idle < self._pause):
            self._level, self._idle = 0, min(self._idle + 1, self._pause)
        else:
            self._level = way * min(self._lowest + (abs(speed) >> 8), abs(self._level) + self._rise)
            self.position = way if turns or not self._longest else self.position + way
            self._idle = 0

    def sense(self, ends: int) -> None:
        self._ends |= ends
        if ends & _end_ahead(self._level):
            self._level = 0

    def pulse(self) -> int:
        return _LEVEL_STILL + self._level

    def duty(self, pulse: int, pin: int) -> int:
        """The duty of pin 0 or 1 for this pulse, out of LEVEL_FULL. LEVEL_KEEP means no change."""
        level = pulse - _LEVEL_STILL if pulse else 0
        up, down = max(level, 0), max(-level, 0)
        if self._wiring == _WIRING_DIRECTION:
            if not pin:
                return up + down
            return _LEVEL_FULL if up else 0 if down else _LEVEL_KEEP
        if pulse and self._wiring == _WIRING_BRAKE:
            return _LEVEL_FULL - (up if pin else down)
        return down if pin else up
