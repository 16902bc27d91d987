"""Votes -> class, confidence, decision and effort; a score -> an angle.

As mw_decide.c and mw_gate.c.
"""

import micropython
from micropython import const
from mw_predict import net, softmax, walk_trees
from mw_reject import weigh_evidence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_MAX_ANGLE = const(3600)
_ONE_SHARE = const(1000)
_NO_CLASS = const(255)
_PREDICTOR_NET = const(1)
_REASON_NONE = const(0)
_REASON_RESTING = const(1)
_REASON_IGNORED = const(2)
_REASON_UNSURE = const(3)
_REASON_UNLIKE = const(4)
_LIKENESS_UNLIKE = const(0)
_LIKENESS_CLOSE = const(2)
_PLAN_CHANNELS = const(2)
_PLAN_WINDOW = const(3)
_PLAN_PREDICTOR = const(17)
_PLAN_CLASSES = const(18)
_PLAN_TREE_VOTES = const(21)
_PLAN_REST = const(23)
_PLAN_IGNORED = const(24)
_PLAN_ENTER = const(25)
_PLAN_HOLD = const(26)
_PLAN_DWELL = const(27)
_PLAN_VOTES = const(28)
_PLAN_ANGLE_GAIN = const(29)
_PLAN_ANGLE_A1 = const(30)
_PLAN_ANGLE_A2 = const(31)
_PLAN_EFFORTS_AT = const(36)
_PLAN_REJECTION_AT = const(37)
_PLAN_LEVELS_AT = const(41)
_PLAN_SCORES_AT = const(46)
_PLAN_SHARES_AT = const(47)
_PLAN_MEMORY_AT = const(48)
_EFFORT_LOW = const(0)
_EFFORT_SPAN = const(1)
_EFFORT_SIZE = const(2)
_STATE_RAW = const(1)
_STATE_DECISION = const(2)
_STATE_CONFIDENCE = const(3)
_STATE_EFFORT = const(4)
_STATE_ANGLE = const(5)
_STATE_PRIMED = const(8)
_GATE_HELD = const(0)
_GATE_CANDIDATE = const(1)
_GATE_STREAK = const(2)
_GATE_CURSOR = const(3)
_GATE_SIZE = const(4)
_ANGLE_LOWPASS_X1 = const(0)
_ANGLE_LOWPASS_X2 = const(1)
_ANGLE_LOWPASS_Y1 = const(2)
_ANGLE_LOWPASS_Y2 = const(3)
_ANGLE_LOWPASS_REMAINDER = const(4)
_REJECTION_EVIDENCE_AT = const(8)
_EVIDENCE_LEADER = const(2)
_EVIDENCE_CONFIDENCE = const(3)
_EVIDENCE_LIKENESS = const(4)
# End of generated.


def decide(work: ptr16, table: ptr16, plan: ptr32, state: ptr32, sums: ptr32) -> None:
    if plan[_PLAN_CLASSES]:
        _clear_votes(plan, state)
        if plan[_PLAN_PREDICTOR] == _PREDICTOR_NET:
            net(work, table, plan, state)
            _share(plan, state, softmax(table, plan, state))
        else:
            walk_trees(work, table, plan, state)
            _share(plan, state, plan[_PLAN_TREE_VOTES])
        if plan[_PLAN_REJECTION_AT]:
            weigh_evidence(work, table, plan, state)
        _gate(plan, state)
        _effort(table, plan, state, sums)
    elif plan[_PLAN_PREDICTOR] == _PREDICTOR_NET:
        net(work, table, plan, state)
        state[_STATE_ANGLE] = min(max(state[plan[_PLAN_SCORES_AT]], -_MAX_ANGLE), _MAX_ANGLE)
        if plan[_PLAN_ANGLE_GAIN]:
            _angle_lowpass(plan, state, state[_STATE_ANGLE])
    state[_STATE_PRIMED] = 1


@micropython.viper
def _clear_votes(plan: ptr32, state: ptr32):
    for at in range(plan[_PLAN_SHARES_AT], plan[_PLAN_MEMORY_AT]):
        state[at] = 0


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
def _gate(plan: ptr32, state: ptr32):
    gate = plan[_PLAN_MEMORY_AT]
    leader = state[_STATE_RAW]
    confidence = state[_STATE_CONFIDENCE]
    likeness = _LIKENESS_CLOSE
    votes = gate + _GATE_SIZE
    count = plan[_PLAN_VOTES]
    held = state[gate + _GATE_HELD]
    if state[_STATE_PRIMED] == 0:
        held = _NO_CLASS
        for i in range(count):
            state[votes + i] = _NO_CLASS
    if held != _NO_CLASS and state[plan[_PLAN_SHARES_AT] + held] < plan[_PLAN_HOLD]:
        held = _NO_CLASS
    if plan[_PLAN_REJECTION_AT]:
        evidence = plan[plan[_PLAN_REJECTION_AT] + _REJECTION_EVIDENCE_AT]
        leader = state[evidence + _EVIDENCE_LEADER]
        confidence = state[evidence + _EVIDENCE_CONFIDENCE]
        likeness = state[evidence + _EVIDENCE_LIKENESS]
        if leader != held or likeness == _LIKENESS_UNLIKE:
            held = _NO_CLASS
    if leader != state[gate + _GATE_CANDIDATE]:
        state[gate + _GATE_STREAK] = 0
    state[gate + _GATE_CANDIDATE] = leader
    if confidence < plan[_PLAN_ENTER]:
        state[gate + _GATE_STREAK] = 0
    elif state[gate + _GATE_STREAK] + 1 < plan[_PLAN_DWELL]:
        state[gate + _GATE_STREAK] += 1
    elif leader == plan[_PLAN_REST] or leader >= plan[_PLAN_CLASSES] - plan[_PLAN_IGNORED]:
        held = _NO_CLASS
    elif likeness == _LIKENESS_CLOSE:
        held = leader
    state[gate + _GATE_HELD] = held
    state[votes + state[gate + _GATE_CURSOR]] = held
    state[gate + _GATE_CURSOR] = (state[gate + _GATE_CURSOR] + 1) % count
    state[_STATE_DECISION] = _NO_CLASS
    for i in range(count):
        same = 0
        for j in range(count):
            if state[votes + j] == state[votes + i]:
                same += 1
        if 2 * same > count:
            state[_STATE_DECISION] = state[votes + i]


def reason(plan: ptr32, state: ptr32) -> int:
    """Why the latest window gave no decision, or 0 if it gave one."""
    if state[_STATE_DECISION] != _NO_CLASS:
        return _REASON_NONE
    leader = state[plan[_PLAN_MEMORY_AT] + _GATE_CANDIDATE]
    confidence, likeness = state[_STATE_CONFIDENCE], _LIKENESS_CLOSE
    if plan[_PLAN_REJECTION_AT]:
        evidence = plan[plan[_PLAN_REJECTION_AT] + _REJECTION_EVIDENCE_AT]
        confidence = state[evidence + _EVIDENCE_CONFIDENCE]
        likeness = state[evidence + _EVIDENCE_LIKENESS]
    if not state[_STATE_PRIMED] or confidence < plan[_PLAN_ENTER]:
        return _REASON_UNSURE
    if leader == plan[_PLAN_REST]:
        return _REASON_RESTING
    if leader >= plan[_PLAN_CLASSES] - plan[_PLAN_IGNORED]:
        return _REASON_IGNORED
    return _REASON_UNSURE if likeness == _LIKENESS_CLOSE else _REASON_UNLIKE


@micropython.viper
def _effort(table: ptr16, plan: ptr32, state: ptr32, sums: ptr32):
    state[_STATE_EFFORT] = 0
    if state[_STATE_DECISION] != _NO_CLASS:
        at = plan[_PLAN_EFFORTS_AT] + state[_STATE_DECISION] * _EFFORT_SIZE
        span = plan[at + _EFFORT_SPAN]
        level = 0
        for channel in range(plan[_PLAN_CHANNELS]):
            level += sums[3 * table[plan[_PLAN_LEVELS_AT] + channel]]
        level = level // plan[_PLAN_WINDOW] - plan[at + _EFFORT_LOW]
        if level > 0:
            state[_STATE_EFFORT] = (level if level < span else span) * _ONE_SHARE // span


@micropython.viper
def _angle_lowpass(plan: ptr32, state: ptr32, angle: int):
    """mw_gate.c gives the difference equation."""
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
