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
_SPACE_FAR = const(536870911)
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
_PHASES_MARGIN = const(8)
_PHASES_LEAST_EFFORT = const(9)
_PHASES_FORGETTING = const(10)
_PHASES_CLASSES_AT = const(14)
_PHASES_PROGRESS_AT = const(16)
_PHASES_DISTANCES_AT = const(17)
_PHASES_COSTS_AT = const(18)
_PHASES_POINT_AT = const(19)
_PHASES_AVERAGE_AT = const(20)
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
    _step(plan, state)
    leader = _leading(plan, state, 0)
    rival = _leading(plan, state, leader)
    lead = _cheaper(state, costs + rival) - _cheaper(state, costs + leader) if rival else _SPACE_FAR
    _charge_unlike(plan, state, leader, _likeness(work, table, plan, leader, max(age - fill, 1)))
    state[progress + _PROGRESS_BEST] = less_the_least(state, costs, unlike + 1)
    _conclude(work, table, plan, state, nearest, lead)
    return state[progress + _PROGRESS_MOVING]


def _conclude(
    work: ptr16, table: ptr16, plan: ptr32, state: ptr32, nearest: int, lead: int
) -> None:
    """From the cheapest state to a movement or a reason, and to the background."""
    phases = plan[_PLAN_PHASES_AT]
    progress, unlike = plan[phases + _PHASES_PROGRESS_AT], plan[phases + _PHASES_UNLIKE]
    best, rest = state[progress + _PROGRESS_BEST], class_level(work, table, plan, plan[_PLAN_REST])
    level, label = max(state[progress + _PROGRESS_LEVEL] - rest, 0), _movement(table, plan, best)
    reason = _REASON_NONE
    if best == unlike:
        reason = _REASON_UNLIKE if nearest < unlike else _REASON_IGNORED
    elif label == _NO_CLASS:
        reason = _REASON_RESTING if _movement(table, plan, nearest) == label else _REASON_UNSURE
    elif label != state[progress + _PROGRESS_MOVING]:
        if lead < plan[phases + _PHASES_MARGIN]:
            reason = _REASON_UNSURE
        elif level < _least_level(plan, state, label, class_level(work, table, plan, label) - rest):
            reason = _REASON_WEAK
    state[progress + _PROGRESS_REASON] = reason
    state[progress + _PROGRESS_MOVING] = _NO_CLASS if reason else label
    if not reason:
        state[progress + _PROGRESS_LATEST] = label
    if best == 0 or reason == _REASON_IGNORED:
        state[progress + _PROGRESS_LATEST] = _NO_CLASS
    level *= 32 if reason == _REASON_IGNORED else 16 if reason else 8
    level -= state[progress + _PROGRESS_BACKGROUND]
    state[progress + _PROGRESS_BACKGROUND] += (level * plan[phases + _PHASES_FORGETTING] + 128) >> 8


def _cheaper(state: ptr32, onset: int) -> int:
    """Of an onset's word and its hold's."""
    return min(state[onset], state[onset + 1])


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
def _step(plan: ptr32, state: ptr32):
    """The Viterbi step, with the charges of all but "unlike".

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


@micropython.viper
def _leading(plan: ptr32, state: ptr32, but: int) -> int:
    """The onset of the movement with the cheapest path, leaving one out. 0 if none is left."""
    costs = plan[plan[_PLAN_PHASES_AT] + _PHASES_COSTS_AT]
    leader = 0
    least = _SPACE_FAR
    onset = _PHASE_ONSET
    while onset < plan[plan[_PLAN_PHASES_AT] + _PHASES_UNLIKE]:
        cost = state[costs + onset]
        if state[costs + onset + 1] < cost:
            cost = state[costs + onset + 1]
        if cost < least and onset != but:
            leader = onset
            least = cost
        onset += _PHASE_RELEASE
    return leader


def _charge_unlike(plan: ptr32, state: ptr32, leader: int, likeness: int) -> None:
    phases = plan[_PLAN_PHASES_AT]
    charges, unit = plan[phases + _PHASES_DISTANCES_AT], plan[phases + _PHASES_UNIT]
    unlike = plan[phases + _PHASES_UNLIKE]
    charge = _cheaper(state, charges + leader) + likeness
    for at in range(charges + unlike, charges + plan[phases + _PHASES_STATES]):
        charge = min(charge, state[at])
    state[plan[phases + _PHASES_COSTS_AT] + unlike] += min(charge, 2 * unit)


def _likeness(work: ptr16, table: ptr16, plan: ptr32, onset: int, windows: int) -> int:
    phases, whole = plan[_PLAN_PHASES_AT], plan[_PLAN_LANES_AT]
    _average(work, plan, _ONE_SMOOTHING // windows)
    away = min(
        distance(whole, onset, work, table, plan), distance(whole, onset + 1, work, table, plan)
    )
    limit = plan[phases + _PHASES_LIMIT] + plan[phases + _PHASES_ALLOWANCE] // windows
    room = min(max(log2(limit) - log2(away), -_ONE_LOG // 2), _ONE_LOG // 2)
    return room * plan[phases + _PHASES_UNIT] >> 8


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
    if label == state[progress + _PROGRESS_LATEST]:
        return least
    return least + (3 * min(state[progress + _PROGRESS_BACKGROUND] >> 4, onset) >> 2)
