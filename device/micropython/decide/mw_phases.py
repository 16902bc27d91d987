"""The gate that follows each movement through its phases. mw_phases.c explains the rule."""

# mypy: allow-untyped-defs, allow-incomplete-defs

import micropython
from micropython import const
from mw_math import log2
from mw_space import class_level, measure

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    ptr16: Any
    ptr32: Any  # both are also called, as casts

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


def follow(work: ptr16, table: ptr16, plan: ptr32, state: ptr32, predicted: bool) -> int:
    """Distances and shares -> the movement to let through, or no class."""
    if predicted:
        _charge_shares(table, plan, state)
    nearest = _stir(table, plan, state)
    leader = _step(plan, state)
    windows = _average(work, plan, state)
    away = measure(plan[_PLAN_LANES_AT], leader, work, table, plan, state, 2)
    _settle(plan, state, leader, away, windows)
    return _conclude(work, table, plan, state, nearest)


@micropython.viper
def _charge_shares(table: ptr16, plan: ptr32, state: ptr32):
    phases = plan[_PLAN_PHASES_AT]
    unit = plan[phases + _PHASES_UNIT]
    first = plan[phases + _PHASES_DISTANCES_AT]
    end = first + plan[phases + _PHASES_STATES]
    least = _SPACE_FAR
    for at in range(first, end):
        label = table[plan[phases + _PHASES_CLASSES_AT] + at - first]
        share = 0 if label == _NO_CLASS else state[plan[_PLAN_SHARES_AT] + label]
        if state[at] > 2 * unit:
            state[at] = 2 * unit
        state[at] += (10 * _ONE_LOG - int(log2(share))) * unit >> 11
        if state[at] < least:
            least = state[at]
    for at in range(first, end):
        state[at] -= least


@micropython.viper
def _stir(table: ptr16, plan: ptr32, state: ptr32) -> int:
    """Caps the charges and counts the contraction's age. Returns the nearest state."""
    phases = plan[_PLAN_PHASES_AT]
    progress = plan[phases + _PHASES_PROGRESS_AT]
    unit = plan[phases + _PHASES_UNIT]
    unlike = plan[phases + _PHASES_UNLIKE]
    first = plan[phases + _PHASES_DISTANCES_AT]
    nearest = 0
    at = first + plan[phases + _PHASES_STATES]
    while at > first:
        at -= 1
        if state[at] > 2 * unit:
            state[at] = 2 * unit
        elif state[at] == 0:
            nearest = at - first
    if state[_STATE_PRIMED] == 0:
        for i in range(unlike):
            state[plan[phases + _PHASES_COSTS_AT] + 1 + i] = 3 * unit
        state[progress + _PROGRESS_MOVING] = _NO_CLASS
        state[progress + _PROGRESS_LATEST] = _NO_CLASS
    best = state[progress + _PROGRESS_BEST]
    classes = plan[phases + _PHASES_CLASSES_AT]
    rest = plan[_PLAN_REST]
    age = state[progress + _PROGRESS_AGE]
    if best < unlike and table[classes + best] == rest:  # noqa: SIM102
        if nearest >= unlike or table[classes + nearest] == rest:
            age = -1
    if age < plan[phases + _PHASES_FILL] + plan[phases + _PHASES_SPAN]:
        age += 1
    state[progress + _PROGRESS_AGE] = age
    return nearest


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
    for at in range(rest, unlike):
        state[at] += state[charges + at - rest] + unit
    leader = 0
    least = _SPACE_FAR
    at = rest + _PHASE_ONSET
    while at < unlike:
        moving = state[at] if state[at] < state[at + 1] else state[at + 1]
        if moving < least:
            leader = at - rest
            least = moving
        at += _PHASE_RELEASE
    return leader


@micropython.viper
def _average(work: ptr16, plan: ptr32, state: ptr32) -> int:
    """Leaves the new average in the lanes, in the point's form. Returns its number of windows."""
    phases = plan[_PLAN_PHASES_AT]
    windows = (
        state[plan[phases + _PHASES_PROGRESS_AT] + _PROGRESS_AGE] - plan[phases + _PHASES_FILL]
    )
    if windows < 1:
        windows = 1
    rate = _ONE_SMOOTHING // windows
    point = plan[phases + _PHASES_POINT_AT]
    average = plan[phases + _PHASES_AVERAGE_AT]
    whole = plan[_PLAN_LANES_AT]
    for i in range(plan[phases + _PHASES_DIMENSIONS]):
        eighths = work[average + i]
        eighths += ((((work[point + i] - 4096) << 3) - eighths) * rate + 128) >> 8
        work[average + i] = eighths
        work[whole + i] = (eighths >> 3) + 4096
    return windows


@micropython.viper
def _settle(plan: ptr32, state: ptr32, leader: int, away: int, windows: int):
    """Charges "unlike" by how far `away` the average is, and finds the cheapest state."""
    phases = plan[_PLAN_PHASES_AT]
    unit = plan[phases + _PHASES_UNIT]
    unlike = plan[phases + _PHASES_UNLIKE]
    charges = plan[phases + _PHASES_DISTANCES_AT]
    costs = plan[phases + _PHASES_COSTS_AT]
    limit = plan[phases + _PHASES_LIMIT] + plan[phases + _PHASES_ALLOWANCE] // windows
    room = int(log2(limit)) - int(log2(away))
    if room > 256:
        room = 256
    elif room + 256 < 0:
        room = 0 - 256
    charge = state[charges + leader]
    if state[charges + leader + 1] < charge:
        charge = state[charges + leader + 1]
    charge += room * unit >> 8
    for at in range(charges + unlike, charges + plan[phases + _PHASES_STATES]):
        if state[at] < charge:
            charge = state[at]
    state[costs + unlike] += charge if charge < 2 * unit else 2 * unit
    best = costs
    for at in range(costs, costs + unlike + 1):
        if state[at] < state[best]:
            best = at
    least = state[best]
    for at in range(costs, costs + unlike + 1):
        state[at] -= least
    state[plan[phases + _PHASES_PROGRESS_AT] + _PROGRESS_BEST] = best - costs


@micropython.viper
def _conclude(work_array, table_array, plan_array, state: ptr32, nearest: int) -> int:
    """Turns the cheapest state into a movement or a reason, and updates the background."""
    table = ptr16(table_array)
    plan = ptr32(plan_array)
    phases = plan[_PLAN_PHASES_AT]
    progress = plan[phases + _PHASES_PROGRESS_AT]
    unlike = plan[phases + _PHASES_UNLIKE]
    classes = plan[phases + _PHASES_CLASSES_AT]
    best = state[progress + _PROGRESS_BEST]
    rest = plan[_PLAN_REST]
    resting = int(class_level(work_array, table_array, plan_array, rest))
    level = state[progress + _PROGRESS_LEVEL] - resting
    if level < 0:
        level = 0
    label = rest if best == unlike else table[classes + best]
    reason = _REASON_NONE
    if best == unlike:
        reason = _REASON_UNLIKE if nearest < unlike else _REASON_IGNORED
    elif label == rest:
        stirring = nearest < unlike and table[classes + nearest] != rest
        reason = _REASON_UNSURE if stirring else _REASON_RESTING
    elif label != state[progress + _PROGRESS_MOVING]:
        onset = int(class_level(work_array, table_array, plan_array, label)) - resting
        least = onset * plan[phases + _PHASES_LEAST_EFFORT] >> 8
        if least > 0 and label != state[progress + _PROGRESS_LATEST]:
            background = state[progress + _PROGRESS_BACKGROUND] >> 4
            least += 3 * (background if background < onset else onset) >> 2
        if level < least:
            reason = _REASON_WEAK
        for i in range(unlike):
            close = state[plan[phases + _PHASES_COSTS_AT] + i] < plan[phases + _PHASES_MARGIN]
            if close and table[classes + i] != rest and table[classes + i] != label:
                reason = _REASON_UNSURE
    if reason:
        label = _NO_CLASS
    state[progress + _PROGRESS_REASON] = reason
    state[progress + _PROGRESS_MOVING] = label
    if best == 0 or reason == _REASON_IGNORED or reason == _REASON_NONE:
        state[progress + _PROGRESS_LATEST] = label
    level *= 32 if reason == _REASON_IGNORED else 16 if reason else 8
    level -= state[progress + _PROGRESS_BACKGROUND]
    state[progress + _PROGRESS_BACKGROUND] += (level * plan[phases + _PHASES_FORGETTING] + 128) >> 8
    return label
