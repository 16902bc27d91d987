"""Commands -> a position within the travel. As mw_servo.c."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from mw_command import Command

# Generated from shared/ by tools/generate.py. Do not edit.
_COMMAND_NO_GOAL = const(-1)
_SET_SIZE = const(27)
_AXIS_LOWEST = const(0)
_AXIS_HIGHEST = const(1)
_AXIS_HOME = const(2)
_AXIS_SIZE = const(8)
# End of generated.


class Servo:
    """Its position is in 1/256 microseconds of pulse."""

    def __init__(self, settings: "array[int]", axis: int) -> None:
        row = _SET_SIZE + axis * _AXIS_SIZE
        self._lowest, self._highest = settings[row + _AXIS_LOWEST], settings[row + _AXIS_HIGHEST]
        self.position = settings[row + _AXIS_HOME]

    def halt(self) -> None:
        """A servo moves only in its steps."""

    def way(self, command: "Command") -> int:
        """How far the command could still take the servo."""
        if command.goal != _COMMAND_NO_GOAL:
            return command.goal - self.position
        return (self._lowest if command.speed < 0 else self._highest) - self.position

    def step(self, command: "Command", speed: int) -> None:
        if speed:
            way, speed = self.way(command), abs(speed)
            self.position += speed if way > speed else -speed if way < -speed else way

    def pulse(self) -> int:
        return (self.position + 128) >> 8
