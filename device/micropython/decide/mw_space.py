"""Where a window lies among the gate's states, as mw_space.c.

Like a net's activations, the point's coordinates are held plus 4096.
"""

# mypy: allow-untyped-defs, allow-incomplete-defs

import micropython
from micropython import const
from mw_math import exp2
from mw_predict import layer, normalise

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_ONE_LOG = const(512)
_ONE_SHARE = const(1000)
_NO_CLASS = const(255)
_PREDICTOR_NONE = const(0)
_SPACE_FAR = const(536870911)
_PLAN_PREDICTOR = const(17)
_PLAN_REST = const(23)
_PLAN_PHASES_AT = const(38)
_PLAN_SHARES_AT = const(48)
_PLAN_LANES_AT = const(53)
_PHASES_DIMENSIONS = const(0)
_PHASES_STATES = const(2)
_PHASES_NORMALISERS_AT = const(12)
_PHASES_MEANS_AT = const(13)
_PHASES_CLASSES_AT = const(14)
_PHASES_LEVELS_AT = const(15)
_PHASES_PROGRESS_AT = const(16)
_PHASES_DISTANCES_AT = const(17)
_PHASES_POINT_AT = const(19)
_PHASES_PLACEMENT_AT = const(21)
_PHASES_SIZE = const(22)
_PROGRESS_LEVEL = const(0)
_PLACEMENT_CALIBRATED = const(0)
_PLACEMENT_SIZE = const(1)
_SHIFT_LEVEL = const(0)
_SHIFT_SIZE = const(1)
# End of generated.


@micropython.viper
def measure(
    at: int, total: int, work: ptr16, table: ptr16, plan: ptr32, state: ptr32, states: int
) -> int:
    """The least squared distance from the point at `at` to `states` states, from number `total` on.

    The latest window's own distances are also kept, less that least. The inner loop reuses
    `at` and `total`, for their registers.
    """
    phases = plan[_PLAN_PHASES_AT]
    count = plan[phases + _PHASES_DIMENSIONS]
    point = at
    end = point + count
    shifts = plan[phases + _PHASES_PLACEMENT_AT] + _PLACEMENT_SIZE + _SHIFT_SIZE - point
    first = total
    kept = plan[phases + _PHASES_DISTANCES_AT] if at == plan[phases + _PHASES_POINT_AT] else 0
    least = _SPACE_FAR
    for number in range(first, first + states):
        label = table[plan[phases + _PHASES_CLASSES_AT] + number]
        total = 2 * _SPACE_FAR
        if label != _NO_CLASS:
            to_mean = plan[phases + _PHASES_MEANS_AT] + number * count - point
            to_shift = shifts + label * (_SHIFT_SIZE + count)
            total = 0
            at = point
            while end - at:
                # Viper loads a shift without its sign, and `^ 0x8000` makes that it plus 32768.
                away = work[at] - table[at + to_mean] - (work[at + to_shift] ^ 0x8000) + 0x7000
                total = away * away + total
                at += 1
            if total > _SPACE_FAR:
                total = _SPACE_FAR
        if total < least:
            least = total
        if kept:
            state[kept + number] = total
    if kept:
        for at in range(kept, kept + states):
            state[at] -= least
    return least


def locate(work: ptr16, table: ptr16, plan: ptr32, state: ptr32) -> None:
    """Features -> the point, and its distance from each state."""
    phases = plan[_PLAN_PHASES_AT]
    point = plan[phases + _PHASES_POINT_AT]
    normalise(plan[phases + _PHASES_NORMALISERS_AT], 0, work, table, plan)
    layer(plan[_PLAN_LANES_AT], phases + _PHASES_SIZE, work, table, plan, state, point)
    measure(point, 0, work, table, plan, state, plan[phases + _PHASES_STATES])


@micropython.viper
def state_votes(table: ptr16, plan: ptr32, state: ptr32) -> int:
    """Distances -> votes for each class, as an LDA's softmax. Returns their total."""
    phases = plan[_PLAN_PHASES_AT]
    total = 0
    for i in range(plan[phases + _PHASES_STATES]):
        logit = 13 * _ONE_LOG - (state[plan[phases + _PHASES_DISTANCES_AT] + i] >> 1)
        if logit >= 0:
            weight = int(exp2(logit))
            state[plan[_PLAN_SHARES_AT] + table[plan[phases + _PHASES_CLASSES_AT] + i]] += weight
            total += weight
    return total


@micropython.viper
def asks_predictor(work: ptr16, plan: ptr32) -> bool:
    """Whether the shares come from trees or a net."""
    calibrated = work[plan[plan[_PLAN_PHASES_AT] + _PHASES_PLACEMENT_AT] + _PLACEMENT_CALIBRATED]
    return plan[_PLAN_PREDICTOR] != _PREDICTOR_NONE and calibrated == 0


@micropython.viper
def class_level(work: ptr16, table: ptr16, plan: ptr32, label: int) -> int:
    """A class's level today: rest's own, or that of a movement's onset. 0 for no class."""
    if label == _NO_CLASS:
        return 0
    phases = plan[_PLAN_PHASES_AT]
    shift = plan[phases + _PHASES_PLACEMENT_AT] + _PLACEMENT_SIZE
    today = work[shift + label * (_SHIFT_SIZE + plan[phases + _PHASES_DIMENSIONS]) + _SHIFT_LEVEL]
    return today if today and today >> 15 == 0 else table[plan[phases + _PHASES_LEVELS_AT] + label]


@micropython.viper
def level_as_trained(work: ptr16, table: ptr16, plan: ptr32, label: int, level: int) -> int:
    """A level, as it would have been for this class on the day of training."""
    phases = plan[_PLAN_PHASES_AT]
    shift = plan[phases + _PHASES_PLACEMENT_AT] + _PLACEMENT_SIZE
    today = work[shift + label * (_SHIFT_SIZE + plan[phases + _PHASES_DIMENSIONS]) + _SHIFT_LEVEL]
    if today == 0 or today >> 15:
        return level
    return level * table[plan[phases + _PHASES_LEVELS_AT] + label] // today


def strength(work: ptr16, table: ptr16, plan: ptr32, state: ptr32, label: int) -> int:
    """The latest window's level: 0 at rest's or below, and 1000 at this movement's onset's."""
    rest = class_level(work, table, plan, plan[_PLAN_REST])
    level = state[plan[plan[_PLAN_PHASES_AT] + _PHASES_PROGRESS_AT] + _PROGRESS_LEVEL] - rest
    return max(level, 0) * _ONE_SHARE // max(class_level(work, table, plan, label) - rest, 1)
