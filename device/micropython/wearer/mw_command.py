"""Decisions -> a command for one axis. As mw_command.c, which explains it."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from mw_chain import Chain

# Generated from shared/ by tools/generate.py. Do not edit.
_ONE_SHARE = const(1000)
_NO_CLASS = const(255)
_REASON_RESTING = const(1)
_COMMAND_NO_GOAL = const(-1)
_COMMAND_REST_EFFORT = const(500)
_COMMAND_RAMP_DECAY = const(2)
_ACTION_STAY = const(0)
_ACTION_DOWN = const(2)
_ACTION_HOME = const(3)
_PLAN_REST = const(23)
_STATE_DECISION = const(2)
_STATE_EFFORT = const(4)
_SET_FOLLOWS = const(16)
_SET_ANGLE_FROM = const(17)
_SET_ANGLE_SLOPE = const(18)
_SET_RAMP = const(19)
_SET_SIZE = const(27)
_AXIS_LOWEST = const(0)
_AXIS_HIGHEST = const(1)
_AXIS_HOME = const(2)
_AXIS_SLOWEST = const(3)
_AXIS_FASTEST = const(4)
_AXIS_ACTIONS_AT = const(6)
_AXIS_SIZE = const(8)
# End of generated.


class Command:
    """A signed `speed`, or a `goal` and the speed at which to approach it."""

    def __init__(self, settings: "array[int]", axis: int) -> None:
        self._settings, self._row = settings, _SET_SIZE + axis * _AXIS_SIZE
        self.goal = self._heading = 0
        self.halt()

    def halt(self) -> None:
        self.speed = self._gathered = 0
        self.action = _ACTION_STAY

    def aim(self, chain: "Chain") -> None:
        settings, row = self._settings, self._row
        if settings[_SET_FOLLOWS]:
            lowest, highest = settings[row + _AXIS_LOWEST], settings[row + _AXIS_HIGHEST]
            moved = (chain.angle - settings[_SET_ANGLE_FROM]) * settings[_SET_ANGLE_SLOPE]
            self.goal = min(max(lowest + moved, lowest), highest)
            self.speed = settings[row + _AXIS_FASTEST]
            return
        actions, decision = settings[row + _AXIS_ACTIONS_AT], chain.state[_STATE_DECISION]
        action, effort, rest = _ACTION_STAY, chain.state[_STATE_EFFORT], chain.plan[_PLAN_REST]
        if decision != _NO_CLASS:
            action = settings[actions + decision]
        elif rest != _NO_CLASS and settings[actions + rest] and chain.reason == _REASON_RESTING:
            action, effort = settings[actions + rest], _COMMAND_REST_EFFORT
        self.act(action, effort)

    def act(self, action: int, effort: int) -> None:
        settings, row = self._settings, self._row
        self.action, self.speed = action, 0
        if action == _ACTION_STAY:
            return
        if action != self._heading:
            self._heading, self._gathered = action, 0
        self.goal = settings[row + _AXIS_HOME] if action == _ACTION_HOME else _COMMAND_NO_GOAL
        slowest = settings[row + _AXIS_SLOWEST]
        speed = slowest + (settings[row + _AXIS_FASTEST] - slowest) * effort // _ONE_SHARE
        self.speed = -speed if action == _ACTION_DOWN else speed

    def tick(self) -> int:
        """Advances the ramp by one tick, and returns that tick's speed."""
        speed, ramp = self.speed, self._settings[_SET_RAMP]
        if not speed:
            if self._gathered:
                self._gathered = max(self._gathered - _COMMAND_RAMP_DECAY, 0)
            return 0
        if self._gathered >= ramp:
            return speed
        self._gathered += 1
        size = abs(speed) * self._gathered // ramp  # rounded towards 0, as in C
        return size if speed > 0 else -size
