"""Keeps the wrist still for a contraction unlike any in training. mw_reject.c explains how.

The features' averages are held plus 16384, so that they load without a sign.
"""

# mypy: allow-untyped-defs, allow-incomplete-defs

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_ONE_SMOOTHING = const(256)
_NO_CLASS = const(255)
_REJECTION_LARGEST = const(16383)
_REJECTION_SHIFT = const(10)
_REJECTION_FARTHEST = const(1023)
_REJECTION_RESTING = const(950)
_LIKENESS_UNLIKE = const(0)
_LIKENESS_FAIR = const(1)
_LIKENESS_CLOSE = const(2)
_PLAN_FEATURES = const(16)
_PLAN_CLASSES = const(18)
_PLAN_REST = const(23)
_PLAN_IGNORED = const(24)
_PLAN_HOLD = const(26)
_PLAN_REJECTION_AT = const(37)
_PLAN_SHARES_AT = const(48)
_PLAN_FEATURES_AT = const(52)
_NORMALISER_CENTRE = const(0)
_NORMALISER_FACTOR = const(1)
_NORMALISER_SIZE = const(2)
_REJECTION_FILL = const(0)
_REJECTION_SPAN = const(1)
_REJECTION_LIMIT = const(2)
_REJECTION_ALLOWANCE = const(3)
_REJECTION_PARENTS = const(4)
_REJECTION_SCALES_AT = const(5)
_REJECTION_PARENTS_AT = const(6)
_REJECTION_RESIDUALS_AT = const(7)
_REJECTION_EVIDENCE_AT = const(8)
_RESIDUAL_CENTRE = const(0)
_RESIDUAL_WEIGHT = const(1)
_RESIDUAL_SIZE = const(2)
_EVIDENCE_AGE = const(0)
_EVIDENCE_DOUBT = const(1)
_EVIDENCE_LEADER = const(2)
_EVIDENCE_CONFIDENCE = const(3)
_EVIDENCE_LIKENESS = const(4)
_EVIDENCE_SIZE = const(5)
# End of generated.


def weigh_evidence(work: ptr16, table: ptr16, plan: ptr32, state: ptr32) -> None:
    design = plan[_PLAN_REJECTION_AT]
    evidence = plan[design + _REJECTION_EVIDENCE_AT]
    windows = _advance(plan, state, design, evidence)
    _follow_features(0, _ONE_SMOOTHING // windows, work, table, plan, state)
    leader, likeness = state[evidence + _EVIDENCE_LEADER], _LIKENESS_UNLIKE
    if leader != plan[_PLAN_REST] and leader < plan[_PLAN_CLASSES] - plan[_PLAN_IGNORED]:
        away = _distance(0, 0, table, state, plan, leader)
        limit = plan[design + _REJECTION_LIMIT] + plan[design + _REJECTION_ALLOWANCE] // windows
        if away < limit:
            likeness = _LIKENESS_CLOSE
        elif away < limit + (limit >> 1) + (limit >> 2):
            likeness = _LIKENESS_FAIR
    state[evidence + _EVIDENCE_LIKENESS] = likeness


@micropython.viper
def _advance(plan: ptr32, state: ptr32, design: int, evidence: int) -> int:
    """Averages the shares and finds their leader. Returns the number of windows in the averages."""
    shares = plan[_PLAN_SHARES_AT]
    rest = plan[_PLAN_REST]
    fill = plan[design + _REJECTION_FILL]
    age = state[evidence + _EVIDENCE_AGE]
    doubt = 0
    if state[shares + state[evidence + _EVIDENCE_LEADER]] < plan[_PLAN_HOLD]:
        doubt = state[evidence + _EVIDENCE_DOUBT] + 1
    if rest != _NO_CLASS and state[shares + rest] >= _REJECTION_RESTING:
        age = 0
        doubt = 0
    elif doubt > fill:
        age = fill + 1
        doubt = 0
    elif age < fill + plan[design + _REJECTION_SPAN]:
        age += 1
    state[evidence + _EVIDENCE_AGE] = age
    state[evidence + _EVIDENCE_DOUBT] = doubt
    windows = age - fill if age > fill else 1
    step = _ONE_SMOOTHING // windows
    most = -1
    for i in range(plan[_PLAN_CLASSES]):
        support = state[evidence + _EVIDENCE_SIZE + i]
        support += ((state[shares + i] - support) * step + 128) >> 8
        state[evidence + _EVIDENCE_SIZE + i] = support
        if support > most:
            most = support
            state[evidence + _EVIDENCE_LEADER] = i
    state[evidence + _EVIDENCE_CONFIDENCE] = most
    return windows


@micropython.viper
def _follow_features(scale: int, z: int, work: ptr16, table: ptr16, plan: ptr32, state: ptr32):
    """Moves each feature's running average towards its latest value, by the step passed in `z`.

    Viper keeps its first variables in registers. So `scale` and `z` are arguments, and are reused.
    """
    step = z
    design = plan[_PLAN_REJECTION_AT]
    scale = plan[design + _REJECTION_SCALES_AT]
    average = plan[design + _REJECTION_EVIDENCE_AT] + _EVIDENCE_SIZE + plan[_PLAN_CLASSES]
    first = plan[_PLAN_FEATURES_AT]
    for at in range(first, first + plan[_PLAN_FEATURES]):
        z = work[at] ^ 0x8000
        z -= table[scale + _NORMALISER_CENTRE] ^ 0x8000
        z = (table[scale + _NORMALISER_FACTOR] * z) >> 4
        if (_REJECTION_LARGEST - z | z + _REJECTION_LARGEST) >> 31:
            z = _REJECTION_LARGEST if z > 0 else 0 - _REJECTION_LARGEST
        before = state[average]
        state[average] = (((z + 16384 - before) * step + 128) >> 8) + before
        scale += _NORMALISER_SIZE
        average += 1


@micropython.viper
def _distance(at: int, total: int, table: ptr16, state: ptr32, plan: ptr32, label: int) -> int:
    """`at` and `total` are arguments only to be in registers."""
    design = plan[_PLAN_REJECTION_AT]
    features = plan[_PLAN_FEATURES]
    parents = plan[design + _REJECTION_PARENTS]
    averages = plan[design + _REJECTION_EVIDENCE_AT] + _EVIDENCE_SIZE + plan[_PLAN_CLASSES]
    if label > plan[_PLAN_REST]:
        label -= 1  # the rest class has no rows
    at = plan[design + _REJECTION_RESIDUALS_AT] + label * features * (_RESIDUAL_SIZE + parents)
    apart = plan[design + _REJECTION_PARENTS_AT] - at  # from a weight to its parent's number
    squares = 0
    for own in range(averages, averages + features):
        centre = (table[at + _RESIDUAL_CENTRE] ^ 0x8000) - 0x8000
        total = ((table[at + _RESIDUAL_WEIGHT] ^ 0x8000) - 0x8000) * (state[own] - 16384)
        at += _RESIDUAL_SIZE
        apart -= _RESIDUAL_SIZE
        end = at + parents
        while end - at:
            parent = state[table[at + apart] + averages] - 16384
            total += ((table[at] ^ 0x8000) - 0x8000) * parent
            at += 1
        total = (total >> _REJECTION_SHIFT) - centre
        if (_REJECTION_FARTHEST - total | total + _REJECTION_FARTHEST) >> 31:
            total = _REJECTION_FARTHEST
        squares = total * total + squares
    return squares
