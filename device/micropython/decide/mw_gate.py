"""The threshold gate, as mw_gate.c."""

# mypy: allow-untyped-defs, allow-incomplete-defs

import micropython
from micropython import const
from mw_reject import weigh_evidence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_NO_CLASS = const(255)
_REASON_RESTING = const(1)
_REASON_IGNORED = const(2)
_REASON_UNSURE = const(3)
_REASON_UNLIKE = const(4)
_LIKENESS_UNLIKE = const(0)
_LIKENESS_CLOSE = const(2)
_PLAN_CLASSES = const(18)
_PLAN_REST = const(23)
_PLAN_IGNORED = const(24)
_PLAN_ENTER = const(25)
_PLAN_HOLD = const(26)
_PLAN_DWELL = const(27)
_PLAN_VOTES = const(28)
_PLAN_REJECTION_AT = const(37)
_PLAN_SHARES_AT = const(48)
_PLAN_MEMORY_AT = const(49)
_STATE_RAW = const(1)
_STATE_DECISION = const(2)
_STATE_CONFIDENCE = const(3)
_STATE_PRIMED = const(8)
_GATE_HELD = const(0)
_GATE_CANDIDATE = const(1)
_GATE_STREAK = const(2)
_GATE_CURSOR = const(3)
_GATE_SIZE = const(4)
_REJECTION_EVIDENCE_AT = const(8)
_EVIDENCE_LEADER = const(2)
_EVIDENCE_CONFIDENCE = const(3)
_EVIDENCE_LIKENESS = const(4)
# End of generated.


def judge(work: ptr16, table: ptr16, plan: ptr32, state: ptr32) -> None:
    """The raw class and each class's share -> the decision in the state."""
    if plan[_PLAN_REJECTION_AT]:
        weigh_evidence(work, table, plan, state)
    _gate(plan, state)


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
    """Why the latest window gave no decision."""
    leader = state[plan[_PLAN_MEMORY_AT] + _GATE_CANDIDATE]
    confidence, likeness = state[_STATE_CONFIDENCE], _LIKENESS_CLOSE
    if plan[_PLAN_REJECTION_AT]:
        evidence = plan[plan[_PLAN_REJECTION_AT] + _REJECTION_EVIDENCE_AT]
        confidence = state[evidence + _EVIDENCE_CONFIDENCE]
        likeness = state[evidence + _EVIDENCE_LIKENESS]
    if confidence < plan[_PLAN_ENTER]:
        return _REASON_UNSURE
    if leader == plan[_PLAN_REST]:
        return _REASON_RESTING
    if leader >= plan[_PLAN_CLASSES] - plan[_PLAN_IGNORED]:
        return _REASON_IGNORED
    return _REASON_UNSURE if likeness == _LIKENESS_CLOSE else _REASON_UNLIKE
