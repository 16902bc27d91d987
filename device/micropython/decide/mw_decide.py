"""Votes -> class, confidence, decision and effort; a score -> an angle.

As mw_decide.c. A bundle holds only the gates that its model uses, so they are loaded on demand.
"""

import micropython
from micropython import const
from mw_predict import net, softmax, walk_trees

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_MAX_ANGLE = const(3600)
_ONE_SHARE = const(1000)
_NO_CLASS = const(255)
_PREDICTOR_NET = const(1)
_REASON_NONE = const(0)
_REASON_UNSURE = const(3)
_PLAN_CHANNELS = const(2)
_PLAN_WINDOW = const(3)
_PLAN_PREDICTOR = const(17)
_PLAN_CLASSES = const(18)
_PLAN_TREE_VOTES = const(21)
_PLAN_DWELL = const(27)
_PLAN_ANGLE_GAIN = const(29)
_PLAN_ANGLE_A1 = const(30)
_PLAN_ANGLE_A2 = const(31)
_PLAN_EFFORTS_AT = const(36)
_PLAN_PHASES_AT = const(38)
_PLAN_LEVELS_AT = const(42)
_PLAN_SCORES_AT = const(47)
_PLAN_SHARES_AT = const(48)
_PLAN_MEMORY_AT = const(49)
_EFFORT_LOW = const(0)
_EFFORT_SPAN = const(1)
_EFFORT_SIZE = const(2)
_STATE_RAW = const(1)
_STATE_DECISION = const(2)
_STATE_CONFIDENCE = const(3)
_STATE_EFFORT = const(4)
_STATE_ANGLE = const(5)
_STATE_PRIMED = const(8)
_ANGLE_LOWPASS_X1 = const(0)
_ANGLE_LOWPASS_X2 = const(1)
_ANGLE_LOWPASS_Y1 = const(2)
_ANGLE_LOWPASS_Y2 = const(3)
_ANGLE_LOWPASS_REMAINDER = const(4)
_PHASES_PROGRESS_AT = const(16)
_PROGRESS_LEVEL = const(0)
_PROGRESS_REASON = const(6)
# End of generated.


class Gates:
    """The modules of a model's gates. None for those that it lacks."""

    def __init__(self, plan: ptr32) -> None:
        self.space: Any = __import__("mw_space") if plan[_PLAN_PHASES_AT] else None
        self.phases: Any = __import__("mw_phases") if plan[_PLAN_PHASES_AT] else None
        self.threshold: Any = __import__("mw_gate") if plan[_PLAN_DWELL] else None


def decide(work: ptr16, table: ptr16, plan: ptr32, state: ptr32, sums: ptr32, gates: Gates) -> None:
    if plan[_PLAN_CLASSES]:
        _classify(work, table, plan, state, _begin(table, plan, state, sums), gates)
    elif plan[_PLAN_PREDICTOR] == _PREDICTOR_NET:
        net(work, table, plan, state)
        state[_STATE_ANGLE] = min(max(state[plan[_PLAN_SCORES_AT]], -_MAX_ANGLE), _MAX_ANGLE)
        if plan[_PLAN_ANGLE_GAIN]:
            _angle_lowpass(plan, state, state[_STATE_ANGLE])
    state[_STATE_PRIMED] = 1


def reason(plan: ptr32, state: ptr32, gates: Gates) -> int:
    """Why the latest window gave no decision, or 0 if it gave one."""
    if state[_STATE_DECISION] != _NO_CLASS:
        return _REASON_NONE
    if not state[_STATE_PRIMED]:
        return _REASON_UNSURE
    if not gates.phases:
        return gates.threshold.reason(plan, state)
    progress = plan[plan[_PLAN_PHASES_AT] + _PHASES_PROGRESS_AT]
    return state[progress + _PROGRESS_REASON] or _REASON_UNSURE


def _classify(
    work: ptr16, table: ptr16, plan: ptr32, state: ptr32, level: int, gates: Gates
) -> None:
    space, threshold, predicted = gates.space, gates.threshold, True
    if space:
        space.locate(work, table, plan, state)
        predicted = space.asks_predictor(work, plan)
    if not predicted:
        _share(plan, state, space.state_votes(table, plan, state))
    elif plan[_PLAN_PREDICTOR] == _PREDICTOR_NET:
        net(work, table, plan, state)
        _share(plan, state, softmax(table, plan, state))
    else:
        walk_trees(work, table, plan, state)
        _share(plan, state, plan[_PLAN_TREE_VOTES])
    if threshold:
        threshold.judge(work, table, plan, state)
    if space:
        # A model with both gates moves only while they agree.
        decision = gates.phases.follow(work, table, plan, state, predicted)
        if threshold and decision != state[_STATE_DECISION]:
            decision = _NO_CLASS
        state[_STATE_DECISION] = decision
        if decision != _NO_CLASS:
            level = space.level_as_trained(work, table, plan, decision, level)
    _effort(plan, state, level)


@micropython.viper
def _begin(table: ptr16, plan: ptr32, state: ptr32, sums: ptr32) -> int:
    """Clears the votes, and returns the sum of the channels' mean amplitudes."""
    for at in range(plan[_PLAN_SHARES_AT], plan[_PLAN_MEMORY_AT]):
        state[at] = 0
    level = 0
    for channel in range(plan[_PLAN_CHANNELS]):
        level += sums[3 * table[plan[_PLAN_LEVELS_AT] + channel]]
    level //= plan[_PLAN_WINDOW]
    if plan[_PLAN_PHASES_AT]:
        state[plan[plan[_PLAN_PHASES_AT] + _PHASES_PROGRESS_AT] + _PROGRESS_LEVEL] = level
    return level


@micropython.viper
def _share(plan: ptr32, state: ptr32, total: int):
    """Turns each class's votes into its share, and takes the first largest as the raw class."""
    shares = plan[_PLAN_SHARES_AT]
    most = -1
    for i in range(plan[_PLAN_CLASSES]):
        votes = state[shares + i]
        state[shares + i] = votes * _ONE_SHARE // total
        if votes > most:
            most = votes
            state[_STATE_RAW] = i
            state[_STATE_CONFIDENCE] = state[shares + i]


@micropython.viper
def _effort(plan: ptr32, state: ptr32, level: int):
    state[_STATE_EFFORT] = 0
    if state[_STATE_DECISION] != _NO_CLASS:
        at = plan[_PLAN_EFFORTS_AT] + state[_STATE_DECISION] * _EFFORT_SIZE
        span = plan[at + _EFFORT_SPAN]
        level -= plan[at + _EFFORT_LOW]
        if level > 0:
            state[_STATE_EFFORT] = (level if level < span else span) * _ONE_SHARE // span


@micropython.viper
def _angle_lowpass(plan: ptr32, state: ptr32, angle: int):
    """mw_decide.c gives the difference equation."""
    sign = 1
    sign <<= 31
    past = plan[_PLAN_MEMORY_AT]
    if state[_STATE_PRIMED] == 0:
        for i in range(_ANGLE_LOWPASS_REMAINDER):
            state[past + i] = angle
    x1 = (state[past + _ANGLE_LOWPASS_X1] ^ sign) - sign
    y1 = (state[past + _ANGLE_LOWPASS_Y1] ^ sign) - sign
    total = plan[_PLAN_ANGLE_GAIN] * (
        angle + 2 * x1 + (state[past + _ANGLE_LOWPASS_X2] ^ sign) - sign
    )
    total -= ((plan[_PLAN_ANGLE_A1] ^ sign) - sign) * y1
    total -= ((plan[_PLAN_ANGLE_A2] ^ sign) - sign) * (
        (state[past + _ANGLE_LOWPASS_Y2] ^ sign) - sign
    )
    total += state[past + _ANGLE_LOWPASS_REMAINDER]
    state[past + _ANGLE_LOWPASS_REMAINDER] = total & 0xFFFF
    total >>= 16
    if total > _MAX_ANGLE:
        total = _MAX_ANGLE
    elif total + _MAX_ANGLE < 0:
        total = 0 - _MAX_ANGLE
    state[past + _ANGLE_LOWPASS_X2] = x1
    state[past + _ANGLE_LOWPASS_X1] = angle
    state[past + _ANGLE_LOWPASS_Y2] = y1
    state[past + _ANGLE_LOWPASS_Y1] = total
    state[_STATE_ANGLE] = total
