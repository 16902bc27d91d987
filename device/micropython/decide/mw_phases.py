"""The gate that follows each movement through its phases. mw_phases.c explains the rule."""

# mypy: allow-untyped-defs, allow-incomplete-defs

import micropython
from micropython import const
from mw_math import log2
from mw_space import asks_predictor, class_level, distance, less_the_least

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_ONE_LOG = const(512)
_ONE_SMOOTHING = const(256)
_NO_CLASS = const(255)
_PHASE_ONSET = const(1)
_PHASE_HOLD = const(2)
_PHASE_RELEASE = const(3)
_REASON_NONE = const(0)
_REASON_RESTING = const(1)
_REASON_IGNORED = const(2)
_REASON_UNSURE = const(3)
_REASON_UNLIKE = const(4)
_REASON_WEAK = const(5)
_PLAN_REST = const(23)
_PLAN_PHASES_AT = const(38)
_PLAN_SHARES_AT = const(48)
_PLAN_LANES_AT = const(53)
_STATE_PRIMED = const(8)
_PHASES_DIMENSIONS = const(0)
_PHASES_UNLIKE = const(1)
_PHASES_STATES = const(2)
_PHASES_UNIT = const(3)
_PHASES_FILL = const(4)
_PHASES_SPAN = const(5)
_PHASES_LIMIT = const(6)
_PHASES_ALLOWANCE = const(7)
_PHASES_LEAST_EFFORT = const(8)
_PHASES_FORGETTING = const(9)
_PHASES_CLASSES_AT = const(13)
_PHASES_PROGRESS_AT = const(15)
_PHASES_DISTANCES_AT = const(16)
_PHASES_COSTS_AT = const(17)
_PHASES_POINT_AT = const(18)
_PHASES_AVERAGE_AT = const(19)
_PROGRESS_LEVEL = const(0)
_PROGRESS_BACKGROUND = const(1)
_PROGRESS_AGE = const(2)
_PROGRESS_BEST = const(3)
_PROGRESS_MOVING = const(4)
_PROGRESS_LATEST = const(5)
_PROGRESS_REASON = const(6)
# End of generated.


def follow(work: ptr16, table: ptr16, plan: ptr32, state: ptr32) -> int:
    """Distances and shares -> the movement to let through, or no class."""
    phases = plan[_PLAN_PHASES_AT]
    progress, unlike = plan[phases + _PHASES_PROGRESS_AT], plan[phases + _PHASES_UNLIKE]
    costs, unit = plan[phases + _PHASES_COSTS_AT], plan[phases + _PHASES_UNIT]
    if asks_predictor(work, plan):
        _charge_shares(table, plan, state)
    nearest = less_the_least(
        state, plan[phases + _PHASES_DISTANCES_AT], plan[phases + _PHASES_STATES]
    )
    if not state[_STATE_PRIMED]:
        for at in range(costs + 1, costs + unlike + 1):
            state[at] = 3 * unit
        state[progress + _PROGRESS_MOVING] = state[progress + _PROGRESS_LATEST] = _NO_CLASS
    stirring, best = _movement(table, plan, nearest) != _NO_CLASS, state[progress + _PROGRESS_BEST]
    fill, age = plan[phases + _PHASES_FILL], 0
    if stirring or best == unlike or _movement(table, plan, best) != _NO_CLASS:
        age = min(state[progress + _PROGRESS_AGE] + 1, fill + plan[phases + _PHASES_SPAN])
    state[progress + _PROGRESS_AGE] = age
    leader = _step(plan, state)
    _charge_unlike(plan, state, leader, _too_far(work, table, plan, leader, max(age - fill, 1)))
    best = state[progress + _PROGRESS_BEST] = less_the_least(state, costs, unlike + 1)

    rest = class_level(work, table, plan, plan[_PLAN_REST])
    level, label = max(state[progress + _PROGRESS_LEVEL] - rest, 0), _movement(table, plan, best)
    if best == unlike:
        reason = _REASON_UNLIKE if nearest < unlike else _REASON_IGNORED
    elif label == _NO_CLASS:
        reason = _REASON_UNSURE if stirring else _REASON_RESTING
    elif level < _least_level(plan, state, label, class_level(work, table, plan, label) - rest):
        reason, label = _REASON_WEAK, _NO_CLASS
    else:
        reason, state[progress + _PROGRESS_LATEST] = _REASON_NONE, label
    if best == 0:
        state[progress + _PROGRESS_LATEST] = _NO_CLASS
    behind = level * 16 - state[progress + _PROGRESS_BACKGROUND]
    state[progress + _PROGRESS_BACKGROUND] += (
        behind * plan[phases + _PHASES_FORGETTING] + 128
    ) >> 8
    state[progress + _PROGRESS_REASON], state[progress + _PROGRESS_MOVING] = reason, label
    return label


def _movement(table: ptr16, plan: ptr32, number: int) -> int:
    """The class of a state that is an onset or a hold. No class for any other."""
    phases = plan[_PLAN_PHASES_AT]
    if number >= plan[phases + _PHASES_UNLIKE]:
        return _NO_CLASS
    label = table[plan[phases + _PHASES_CLASSES_AT] + number]
    return _NO_CLASS if label == plan[_PLAN_REST] else label


@micropython.viper
def _charge_shares(table: ptr16, plan: ptr32, state: ptr32):
    phases = plan[_PLAN_PHASES_AT]
    unit = plan[phases + _PHASES_UNIT]
    for i in range(plan[phases + _PHASES_STATES]):
        at = plan[phases + _PHASES_DISTANCES_AT] + i
        label = table[plan[phases + _PHASES_CLASSES_AT] + i]
        share = 0 if label == _NO_CLASS else state[plan[_PLAN_SHARES_AT] + label]
        if state[at] > 2 * unit:
            state[at] = 2 * unit
        state[at] += (10 * _ONE_LOG - int(log2(share))) * unit >> 11


@micropython.viper
def _step(plan: ptr32, state: ptr32) -> int:
    """The Viterbi step, with the charges of all but "unlike". Returns the leading onset.

    Every cost gains a unit, so that none is negative: viper may load a word without its sign.
    """
    phases = plan[_PLAN_PHASES_AT]
    unit = plan[phases + _PHASES_UNIT]
    rest = plan[phases + _PHASES_COSTS_AT]
    unlike = rest + plan[phases + _PHASES_UNLIKE]
    charges = plan[phases + _PHASES_DISTANCES_AT]
    start = state[rest] + unit if state[rest] < 2 * unit else 3 * unit
    if state[unlike] < start:
        start = state[unlike]
    if state[unlike] + unit < state[rest]:
        state[rest] = state[unlike] + unit
    state[unlike] = start + unit
    at = rest
    while at + _PHASE_RELEASE < unlike:
        moving = state[at + _PHASE_ONSET]
        if state[at + _PHASE_HOLD] < moving:
            moving = state[at + _PHASE_HOLD]
        if start < state[at + _PHASE_ONSET]:
            state[at + _PHASE_ONSET] = start
        state[at + _PHASE_HOLD] = moving if moving < start else start
        at += _PHASE_RELEASE
        if moving + unit < state[at]:
            state[at] = moving + unit
        if state[at] < state[rest]:
            state[rest] = state[at]
    for at in range(charges, charges + plan[phases + _PHASES_STATES]):
        if state[at] > 2 * unit:
            state[at] = 2 * unit
    for at in range(rest, unlike):
        state[at] += state[charges + at - rest] + unit
    leader = rest + _PHASE_ONSET
    least = state[leader]
    at = leader
    while at < unlike:
        moving = state[at] if state[at] < state[at + 1] else state[at + 1]
        if moving < least:
            leader = at
            least = moving
        at += _PHASE_RELEASE
    return leader - rest


def _charge_unlike(plan: ptr32, state: ptr32, leader: int, too_far: bool) -> None:
    phases = plan[_PLAN_PHASES_AT]
    charges, unit = plan[phases + _PHASES_DISTANCES_AT], plan[phases + _PHASES_UNIT]
    unlike = plan[phases + _PHASES_UNLIKE]
    charge = min(state[charges + leader], state[charges + leader + 1])
    charge += -unit if too_far else unit
    for at in range(charges + unlike, charges + plan[phases + _PHASES_STATES]):
        charge = min(charge, state[at])
    state[plan[phases + _PHASES_COSTS_AT] + unlike] += min(charge, 2 * unit)


def _too_far(work: ptr16, table: ptr16, plan: ptr32, onset: int, windows: int) -> bool:
    phases, whole = plan[_PLAN_PHASES_AT], plan[_PLAN_LANES_AT]
    _average(work, plan, _ONE_SMOOTHING // windows)
    away = min(
        distance(whole, onset, work, table, plan), distance(whole, onset + 1, work, table, plan)
    )
    return away > plan[phases + _PHASES_LIMIT] + plan[phases + _PHASES_ALLOWANCE] // windows


@micropython.viper
def _average(work: ptr16, plan: ptr32, rate: int):
    """Moves the average towards the point, and leaves it in the lanes in the point's form."""
    phases = plan[_PLAN_PHASES_AT]
    point = plan[phases + _PHASES_POINT_AT]
    average = plan[phases + _PHASES_AVERAGE_AT]
    whole = plan[_PLAN_LANES_AT]
    for i in range(plan[phases + _PHASES_DIMENSIONS]):
        eighths = work[average + i]
        eighths += ((((work[point + i] - 4096) << 3) - eighths) * rate + 128) >> 8
        work[average + i] = eighths
        work[whole + i] = (eighths >> 3) + 4096


def _least_level(plan: ptr32, state: ptr32, label: int, onset: int) -> int:
    """How far above rest's the level must be for this movement, whose onset's is given likewise."""
    phases = plan[_PLAN_PHASES_AT]
    progress = plan[phases + _PHASES_PROGRESS_AT]
    least = onset * plan[phases + _PHASES_LEAST_EFFORT] >> 8
    if least <= 0:
        return 0
    if label == state[progress + _PROGRESS_MOVING]:
        return least >> 2
    if label == state[progress + _PROGRESS_LATEST]:
        return least
    return least + min(3 * state[progress + _PROGRESS_BACKGROUND] >> 6, onset >> 1)
